// Locks the rows of a write, and reads what the write needs to know about them.
import {
  and,
  chunk,
  ImproperlyConfigured,
  inTurns,
  keysAre,
  readMember,
  rowKeyRequiredBy,
  type Condition,
  type Key,
  type Model,
} from '../../../query';
import type { SqlField } from '../storage';
import { identityIn, queryWhere, type Values } from '../tables/rows';
import type { TableSource } from '../tables/table-source';
import { MAX_ROWS_PER_STATEMENT } from './batches';

export type LockPurpose = 'update' | 'delete';

/** The columns that a write needs of each row, beside its key. */
export interface Needed {
  /** Read with our own SQL, since an ORM may not have join columns in its rows. */
  readonly joins: readonly SqlField[];
  /** Read from the ORM's rows. One that the ORM hides or replaces is undefined. */
  readonly compared: readonly SqlField[];
}

/** The keys of the rows that may match `where`, in their order. */
export async function keysMatching(source: TableSource, where: Condition): Promise<Key[]> {
  const key = rowKeyRequiredBy(source.model, where);
  return key ? [key] : source.keys(where);
}

/** Yields the rows of `keys` in batches. Each is locked before `where` is tested again, so no concurrent change is lost. */
export async function* lockedRows(
  source: TableSource,
  keys: readonly Key[],
  where: Condition,
  purpose: LockPurpose,
  needed: Needed,
): AsyncGenerator<Values[]> {
  const { model } = source;
  // A list of keys is not tested again. PostgreSQL would search its index for each pair of values from the two lists.
  const isByKey = isKeyList(model, where);
  for await (const some of inTurns(chunk(keys, MAX_ROWS_PER_STATEMENT))) {
    const byKey = keysAre(model, some, 'A write');
    await requireDistinctKeys(source, byKey);
    const matching = isByKey ? byKey : and([byKey, where]);
    const atOnce = purpose === 'update' ? await lockInRead(source, matching, needed) : undefined;
    // A row may be missing because the statement has waited for it, and then tested a policy against older rows.
    yield atOnce?.length === some.length ? atOnce : await lockThenRead(source, matching, purpose, needed);
  }
}

/** Locks and reads in one statement. Returns undefined where that cannot be done. */
function lockInRead(source: TableSource, where: Condition, { joins, compared }: Needed): Promise<Values[]> | undefined {
  const { model } = source;
  if (source.hidesRows || compared.length === 0 || !joins.every((field) => model.key.includes(field))) return undefined;
  const fields = [...model.key, ...compared];
  return source.readLocked(queryWhere(model, where))?.then((rows) => rows.map((row) => valuesOfRow(row, fields)));
}

async function lockThenRead(
  source: TableSource,
  where: Condition,
  purpose: LockPurpose,
  needed: Needed,
): Promise<Values[]> {
  const { key } = source.model;
  let locked = await source.lockRows(where, purpose);
  const rows = await readValues(source, where, needed);
  // A lock that has waited tests the row against the rows that it was related to before.
  if (locked && locked.length < rows.length) locked = await source.lockRows(where, purpose);
  // A lock leaves out the rows that a policy does not let this user update.
  const allowed = purpose === 'update' && locked && locked.length < rows.length ? byIdentity(locked, key) : null;
  return allowed ? rows.filter((row) => allowed.has(identityIn(row, key))) : rows;
}

export function isKeyList({ key }: Model, where: Condition): boolean {
  return where.kind === 'in' && key.some((field) => field === where.field);
}

/** The value that `row`, one of the ORM's, has for `field`. */
export function valueOfRow(row: unknown, field: SqlField): unknown {
  return field.isMasked ? undefined : readMember(row, field);
}

function valuesOfRow(row: unknown, fields: readonly SqlField[]): Values {
  return new Map(fields.map((field) => [field, valueOfRow(row, field)]));
}

async function readValues(source: TableSource, where: Condition, { joins, compared }: Needed): Promise<Values[]> {
  const { key } = source.model;
  if (compared.length === 0) return source.values([...key, ...joins], where);
  const rows = (await source.storedRows(where)).map((row) => valuesOfRow(row, [...key, ...compared]));
  if (joins.every((field) => key.includes(field))) return rows;
  const others = byIdentity(await source.values([...key, ...joins], where), key);
  return rows.map((row) => new Map([...(others.get(identityIn(row, key)) ?? []), ...row]));
}

/** A `Date` finds every row of its millisecond, so a write by such a key could reach a row that it is not meant for. */
export function hasExactKey({ key }: Model): boolean {
  return !key.some(({ type }) => type === 'instant');
}

async function requireDistinctKeys(source: TableSource, byKey: Condition): Promise<void> {
  const { key, name } = source.model;
  if (hasExactKey(source.model)) return;
  const rows = await source.everyRow().values(key, byKey);
  if (byIdentity(rows, key).size === rows.length) return;
  throw new ImproperlyConfigured(`Two rows of ${name} differ only in a key that is finer than a millisecond.`, {
    cure: 'Give the column a precision of 3.',
  });
}

function byIdentity(rows: readonly Values[], key: readonly SqlField[]): Map<string, Values> {
  return new Map(rows.map((row) => [identityIn(row, key), row]));
}
