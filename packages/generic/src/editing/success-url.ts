import { contextOf, originOf, type View } from '../../../core';
import { isDate } from '../../../query';

/** Stands for this site while a URL is read as a browser would read it. */
const HERE = 'http://here.invalid';

/** Whether `url` stays on the site, or goes where the app's own settings say: to `ownUrl`, or to a trusted origin. */
export function isTrustedUrl(url: string, view: View, ownUrl?: string): boolean {
  const originIn = (text: string): string => (URL.canParse(text, HERE) ? new URL(text, HERE).origin : 'null');
  const origin = originIn(url);
  if (origin === HERE) return !URL.canParse(url) && !/^\s*[/\\]\s*[/\\]/.test(url);
  const { trustedOrigins = [] } = contextOf(view).settings;
  return origin !== 'null' && [originOf(view.request), originIn(ownUrl ?? ''), ...trustedOrigins].includes(origin);
}

/** The properties of each of `sources` that can stand in a text. Later ones win, and `pk` is `id`. */
export function placeholdersOf(...sources: unknown[]): Record<string, string> {
  const entries = sources
    .flatMap((source) => Object.entries(source ?? {}))
    .map(([name, value]): [string, unknown] => [
      name,
      isDate(value) ? value.toISOString() : value === null ? '' : value,
    ]);
  const plain = entries.filter(([, value]) => /^(string|number|bigint|boolean)$/.test(typeof value));
  const values = Object.fromEntries(plain.map(([name, value]) => [name, String(value)]));
  return { ...values, ...('id' in values && { pk: values.id }) };
}
