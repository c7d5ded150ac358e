import { splitUrl } from '../urls';

const SECRET_NAME = /token|secret|pass|pwd|key|auth(?!or(?!iz))|sig|code|session|credential|jwt|otp/i;
const SQL_WORD = /"[^"]*"|`[^`]*`|\$\d+|('(?:[^']|'')*'|\b\d+(?:\.\d+)?(?:e[+-]?\d+)?\b)/g;
const LONGEST = 4000;

/** `url` without the values of parameters whose names suggest a secret. */
export function withoutSecrets(url: string, params: Readonly<Record<string, string>>): string {
  const [path, query] = splitUrl(url);
  const secrets = Object.entries(params).flatMap(([name, value]) => (SECRET_NAME.test(name) ? value.split('/') : []));
  const segments = path.split('/').map((segment) => {
    const text = new URLSearchParams(`text=${segment.replace(/[+&]/g, encodeURIComponent)}`).get('text') ?? '';
    return secrets.some((secret) => secret !== '' && text.includes(secret)) ? '…' : segment;
  });
  const pairs = query.split('&').map((pair) => {
    const [name = ''] = new URLSearchParams(pair).keys();
    return SECRET_NAME.test(name) ? pair.replace(/=.*/, '=…') : pair;
  });
  return (segments.join('/') + (query && `?${pairs.join('&')}`)).slice(0, LONGEST);
}

/** Parameters are never recorded, but an ORM or an app may write a value into the SQL itself. */
export function withoutValues(sql: string): string {
  const bare = sql.replace(SQL_WORD, (word, literal?: string) => (literal === undefined ? word : '?'));
  return bare.length > LONGEST ? `${bare.slice(0, LONGEST)}…` : bare;
}
