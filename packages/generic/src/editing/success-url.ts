import { contextOf, originOf, type View } from '../../../core';
import { isDate } from '../../../query';

/** A placeholder origin for this site, used to resolve a URL as a browser would. */
const HERE = 'http://here.invalid';

/** Whether `url` is on this site, on the origin of `ownUrl`, or on a trusted origin. */
export function isTrustedUrl(url: string, view: View, ownUrl?: string): boolean {
  const originIn = (text: string): string => (URL.canParse(text, HERE) ? new URL(text, HERE).origin : 'null');
  const origin = originIn(url);
  if (origin === HERE) return !URL.canParse(url) && !/^\s*[/\\]\s*[/\\]/.test(url);
  const { trustedOrigins = [] } = contextOf(view).settings;
  return origin !== 'null' && [originOf(view.request), originIn(ownUrl ?? ''), ...trustedOrigins].includes(origin);
}

/** Returns the scalar properties of `sources` as strings. Later sources win, and `pk` is an alias of `id`. */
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
