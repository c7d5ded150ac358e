import {
  modelOf,
  readMember,
  resolveIncludes,
  spellKey,
  writeMember,
  type Includes,
  type QuerySet,
} from '../../../query';

/** Gives `rows` those of the relations in `names` that they lack, in one read for all of them. */
export async function loadRelations(
  table: QuerySet<unknown>,
  rows: readonly unknown[],
  names: readonly string[],
  origin: string,
): Promise<void> {
  const model = modelOf(table);
  const includes = resolveIncludes(model, names, origin);
  const keyOf = (row: unknown): unknown[] => model.key.map((field) => readMember(row, field));
  const lacking = rows.filter(
    (row) => !isLoaded(row, includes) && model.key.length > 0 && !keyOf(row).includes(undefined),
  );
  if (lacking.length === 0) return;

  const doubles = await table
    .filter({ pk__in: lacking })
    .include(...names)
    .toArray();
  const byKey = new Map(doubles.map((double) => [spellKey(keyOf(double)), double]));
  for (const row of lacking) {
    const double = byKey.get(spellKey(keyOf(row)));
    for (const [relation, below] of includes) {
      if (!double || isLoaded(row, new Map([[relation, below]]))) continue;
      writeMember(row, relation, readMember(double, relation));
    }
  }
}

function isLoaded(row: unknown, includes: Includes): boolean {
  for (const [relation, below] of includes) {
    const held = readMember(row, relation);
    if (held === undefined || ![held ?? []].flat().every((related) => isLoaded(related, below))) return false;
  }
  return true;
}
