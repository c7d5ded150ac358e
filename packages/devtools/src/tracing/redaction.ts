import { unescape } from 'node:querystring';
import { splitUrl } from '../../../core';

const SECRET_NAME = /token|secret|pass|pwd|key|auth(?!or(?!iz))|sig|code|session|credential|jwt|otp/i;
const SQL_WORD =
  /"[^"]*"|`[^`]*`|\$\d+|(\/\*[^]*?\*\/|--.*|\$\$[^]*?\$\$|'(?:[^']|'')*'|\b\d+(?:\.\d+)?(?:e[+-]?\d+)?\b)/g;
const MAX_LENGTH = 4000;

/** Redacts parameter values whose names suggest a secret, or that are URLs and so may contain one. */
export function withoutSecrets(url: string, params: Readonly<Record<string, string>>): string {
  const [path, query] = splitUrl(url);
  const secrets = Object.entries(params).flatMap(([name, value]) => (SECRET_NAME.test(name) ? value.split('/') : []));
  const isSecret = (segment: string): boolean =>
    secrets.some((secret) => secret !== '' && (segment.includes(secret) || unescape(segment).includes(secret)));
  const pairs = query.split('&').map((pair) => {
    const [[name, value] = ['', '']] = new URLSearchParams(pair);
    return SECRET_NAME.test(name) || /[/?]/.test(value) ? pair.replace(/=.*/, '=…') : pair;
  });
  const shown = path.split('/').map((segment) => (isSecret(segment) ? '…' : segment));
  return (shown.join('/') + (query && `?${pairs.join('&')}`)).slice(0, MAX_LENGTH);
}

/** Redacts SQL literals. Parameters are never recorded, but an ORM or an app may inline a value. */
export function withoutValues(sql: string): string {
  const bare = sql.replace(SQL_WORD, (word, literal?: string) => (literal === undefined ? word : '?'));
  return bare.length > MAX_LENGTH ? `${bare.slice(0, MAX_LENGTH)}…` : bare;
}
