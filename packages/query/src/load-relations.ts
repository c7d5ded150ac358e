import type { Awaitable } from './awaitable';
import { resolveIncludes, type Includes } from './includes';
import { serializeKey } from './keys';
import { isNullish, readMember, writeMember } from './model';
import { modelOf } from './narrowing';
import type { QuerySet } from './query-set';

/** Loads the relations in `names` that `rows` are missing, with one read for all rows. */
export function loadRelations(
  table: QuerySet<unknown>,
  rows: readonly unknown[],
  names: readonly string[],
  origin: string,
): Awaitable<void> {
  const model = modelOf(table);
  const includes = resolveIncludes(model, names, origin);
  const keyOf = (row: unknown): unknown[] => model.key.map((field) => readMember(row, field));
  const lacking = rows.filter(
    (row) => !isLoaded(row, includes) && model.key.length > 0 && !keyOf(row).includes(undefined),
  );
  if (lacking.length === 0) return undefined;

  const reading = table
    .filter({ pk__in: lacking })
    .include(...names)
    .toArray();
  return reading.then((copies) => {
    const byKey = new Map(copies.map((copy) => [serializeKey(keyOf(copy)), copy]));
    for (const row of lacking) copyMissing(row, byKey.get(serializeKey(keyOf(row))), includes);
  });
}

function copyMissing(row: unknown, copy: unknown, includes: Includes): void {
  for (const [relation, below] of includes)
    if (copy && !isLoaded(row, new Map([[relation, below]]))) writeMember(row, relation, readMember(copy, relation));
}

function isLoaded(row: unknown, includes: Includes): boolean {
  for (const relation of includes.keys()) {
    const [held, below] = [readMember(row, relation), includes.get(relation)];
    if (held === undefined) return false;
    if (isNullish(held) || !below?.size) continue;
    if (!(Array.isArray(held) ? held : [held]).every((related) => isLoaded(related, below))) return false;
  }
  return true;
}
