import type { Awaitable } from './awaitable';
import { chunkByKeys } from './bulk';
import { resolveIncludes, type Includes } from './includes';
import { serializeKey } from './keys';
import { isNullish, readMember, writeMember } from './model';
import { modelOf } from './narrowing';
import { inTurns } from './next-turn';
import type { QuerySet } from './query-set';

/** Loads the relations in `names` that `rows` are missing, with one read for many rows. */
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

  const load = async (): Promise<void> => {
    const copies = new Map<string, unknown>();
    for await (const some of inTurns(chunkByKeys(table.include(...names), lacking)))
      for (const copy of await some.toArray()) copies.set(serializeKey(keyOf(copy)), copy);
    for (const row of lacking) copyMissing(row, copies.get(serializeKey(keyOf(row))), includes);
  };
  return load();
}

function copyMissing(row: unknown, copy: unknown, includes: Includes): void {
  for (const [relation, below] of includes)
    if (copy && !isLoaded(row, new Map([[relation, below]]))) writeMember(row, relation, readMember(copy, relation));
}

function isLoaded(row: unknown, includes: Includes): boolean {
  for (const relation of includes.keys()) {
    const held = readMember(row, relation);
    const below = includes.get(relation);
    if (held === undefined) return false;
    if (isNullish(held) || !below?.size) continue;
    if (!(Array.isArray(held) ? held : [held]).every((related) => isLoaded(related, below))) return false;
  }
  return true;
}
