// Hands rows to the ORM in batches that are within every database's limits.
import { chunk, chunkWithin, inTurns, type Key } from '../../../query';
import type { SqlField } from '../storage';
import { valuesIn } from '../tables/rows';
import type { Orm, RowUpdate, RowWrite } from './orm';
import type { StoredModel } from './stored-model';

export const MAX_ROWS_PER_STATEMENT = 1000;
/** SQLite allows 32,766 parameters, and PostgreSQL and MySQL twice as many. */
const MAX_PARAMETERS = 30_000;
/** MySQL limits the size of a statement. */
const MAX_CHARACTERS = 1_000_000;

/** Inserts `rows`. Returns their keys, in order, if `wantsKeys` is set. */
export async function insertRows(
  orm: Orm,
  model: StoredModel,
  rows: readonly RowWrite[],
  wantsKeys: boolean,
): Promise<Key[]> {
  const keys: Key[] = [];
  for await (const batch of withinLimits(rows, () => model.fields.length + model.relations.length)) {
    const countsKeys = wantsKeys && hasCountedKeys(orm, model, batch);
    const { rows: inserted = [] } = await orm.insert(model, batch, wantsKeys && !countsKeys ? 'keys' : 'nothing');
    if (countsKeys) keys.push(...(await lastInsertedKeys(orm, model, batch.length)));
    else if (wantsKeys) keys.push(...inserted.map((row) => valuesIn(row, model.key)));
  }
  return keys;
}

/** Returns the number of rows that the database has changed. */
export async function updateRows(orm: Orm, model: StoredModel, rows: readonly RowUpdate[]): Promise<number> {
  // Each value comes with a test of the key, which takes up to two parameters for each of its columns.
  const parametersOf = ({ values }: RowWrite): number => (values.size + 1) * (2 * model.key.length + 1);
  let count = 0;
  for await (const batch of withinLimits(rows, parametersOf)) count += (await orm.update(model, batch, false)).count;
  return count;
}

export async function deleteRows(
  orm: Orm,
  model: StoredModel,
  by: readonly SqlField[],
  keys: readonly Key[],
): Promise<number> {
  let count = 0;
  // The database would delete the rows of one statement in key order, and so a parent before its child.
  const isOneByOne =
    orm.dialect.checksEachRow && model.relations.some(({ isOwning, target }) => isOwning && target === model);
  for await (const batch of inTurns(chunk(keys, isOneByOne ? 1 : MAX_ROWS_PER_STATEMENT)))
    count += await orm.delete(model, by, batch);
  return count;
}

function withinLimits<Row extends RowWrite>(
  rows: readonly Row[],
  parametersOf: (row: Row) => number,
): AsyncIterable<Row[]> {
  const charactersOf = ({ values }: Row): number => sizeOf([...values.values()]);
  return inTurns(
    chunkWithin(
      rows,
      [MAX_ROWS_PER_STATEMENT, () => 1],
      [MAX_PARAMETERS, parametersOf],
      [MAX_CHARACTERS, charactersOf],
    ),
  );
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return Object.values(value).reduce<number>((size, item) => size + 16 + sizeOf(item), 0);
}

/** MySQL returns no keys from an insert, but numbers the rows of one statement in even steps. */
function hasCountedKeys(orm: Orm, model: StoredModel, rows: readonly RowWrite[]): boolean {
  const [key, other] = model.key;
  if (!orm.dialect.lastInsert || !key?.isAutoIncrement || other) return false;
  return rows.length > 1 && !orm.hasListeners(model, 'insert') && rows.every(({ values }) => !values.has(key));
}

async function lastInsertedKeys({ dialect, run }: Orm, { key: [key] }: StoredModel, count: number): Promise<Key[]> {
  const [first = 0n, step = 1n] =
    (await run(dialect.lastInsert ?? '', []))[0]?.map((text) => BigInt(String(text))) ?? [];
  const convert = key?.type === 'bigint' ? String : Number;
  return Array.from({ length: count }, (_item, index) => [convert(first + BigInt(index) * step)]);
}
