// As in DRF, the source of a read-only field may be a method of the row.
import { sampleOf, type RowClass } from '../../../fields';
import { isRecord, isThenable } from '../../../query';

/** The method called `name` that the rows of `rowClass` have. A getter is not called: it may throw on an empty row. */
export function methodOf(rowClass: RowClass | undefined, name: string): { readonly length: number } | undefined {
  let holder: object | null = sampleOf(rowClass);
  while (holder && !Object.hasOwn(holder, name)) holder = Object.getPrototypeOf(holder) as object | null;
  const value: unknown = holder && Object.getOwnPropertyDescriptor(holder, name)?.value;
  return typeof value === 'function' ? value : undefined;
}

/** Follows `words` from `value`, and calls each method on the way. It returns a promise if one of them does. */
export function callAlong(value: unknown, words: readonly string[], index = 0): unknown {
  const word = words[index];
  if (word === undefined) return value;
  if (index > 0 && isThenable(value)) return Promise.resolve(value).then((settled) => callAlong(settled, words, index));
  const member = isRecord(value) ? value[word] : undefined;
  return callAlong(typeof member === 'function' ? member.call(value) : member, words, index + 1);
}
