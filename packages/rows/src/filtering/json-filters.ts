// A URL has only text, while JSON tells 3 from "3". So a filter on JSON finds either.
import { Q, SEPARATOR, toValue } from '../../../query';
import type { Filter } from './describe-filters';

/** The condition of `filter` for `value`, or `undefined` if the type of the values that it looks at is known. */
export function lookupsInJson({ field, key, lookup, path }: Filter, value: unknown): object | undefined {
  if (path.field?.type !== 'json' || path.field.items) return undefined;
  const texts = [value].flat() as string[];
  const having = (operator: string, some: string[]): object => ({
    [field + SEPARATOR + operator]: some.flatMap(readingsOf),
  });
  if (lookup === 'overlap') return having(lookup, texts);
  if (path.rest.length === 0)
    return lookup === 'contains' ? Q.and(...texts.map((text) => having('overlap', [text]))) : undefined;
  if (lookup === 'exact' || lookup === 'in') return having('in', texts);
  const numbers = texts.map((text) => toValue('float', text));
  if (!/^([gl]te?|range)$/.test(lookup) || numbers.includes(undefined)) return undefined;
  return { [key]: lookup === 'range' ? numbers : numbers[0] };
}

function readingsOf(text: string): unknown[] {
  return [text, text === 'true' || text === 'false' ? text === 'true' : (toValue('float', text) ?? [])].flat();
}
