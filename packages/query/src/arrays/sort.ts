import type { Value } from '../condition';
import type { Includes } from '../includes';
import { isRecord } from '../model';
import { totalOrdering, type OrderTerm } from '../ordering';
import type { Visibility } from '../scopes/scopes';
import { compareValues } from './compare';
import { holderOf, relatedRows, valueAt } from './evaluate';

/** The sort is stable. */
export function sortRows<T>(rows: readonly T[], terms: readonly OrderTerm[], visibility?: Visibility): T[] {
  const keyed = rows.map((row) => ({
    row,
    values: sortValues(row, terms, visibility),
  }));
  return keyed.sort((a, b) => compareRows(terms, a.values, b.values)).map(({ row }) => row);
}

/** Returns `row` with its included rows sorted by key. Copies it if the order changes, since the app owns the array. */
export function sortIncluded<T>(row: T, includes: Includes): T {
  if (!isRecord(row)) return row;
  const changed: Record<string, unknown> = {};
  for (const [relation, inner] of includes) {
    const current = relatedRows(row, relation);
    const sorted = sortRows(current, totalOrdering(relation.target, [])).map((related) => sortIncluded(related, inner));
    if (sorted.some((related, index) => related !== current[index]))
      changed[relation.name] = relation.many ? sorted : sorted[0];
  }
  if (Object.keys(changed).length === 0) return row;
  return Object.assign(Object.create(Object.getPrototypeOf(row) as object | null) as object, row, changed);
}

export function sortValues(row: unknown, terms: readonly OrderTerm[], visibility?: Visibility): (Value | undefined)[] {
  return terms.map((term) => valueAt(holderOf(row, term, visibility), term.field));
}

export function compareRows(terms: readonly OrderTerm[], as: (Value | undefined)[], bs: (Value | undefined)[]): number {
  for (const [index, { field, descending }] of terms.entries()) {
    const [a, b] = [as[index], bs[index]];
    const nullsLast = Number(a === undefined) - Number(b === undefined);
    const difference = a === undefined || b === undefined ? nullsLast : compareValues(field.type, a, b);
    if (difference !== 0) return descending ? -difference : difference;
  }
  return 0;
}
