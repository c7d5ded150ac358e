// Locks the row that an app's own `getObject` returns. The override has read it already, without a lock.
import {
  isThenable,
  lockRows,
  readMember,
  serializeKey,
  serializeKeyOf,
  sourceOf,
  tableOf,
  writeMember,
  type Field,
  type QuerySet,
  type Relation,
} from '../../query';
import { identityOfRow, isRowOf } from './row-set';

/**
 * Locks `object`, and returns it as it is stored now. If another request changed it before the lock was taken,
 * `findAgain` runs the override once more, so that the override's own conditions and changes still hold.
 */
export async function lockOwnRow<T>(rows: QuerySet<T>, object: T, findAgain: () => Promise<T>): Promise<T> {
  const table = tableOf(rows);
  const { model, inTransaction } = sourceOf(table);
  if (inTransaction === false || model.key.length === 0 || !isRowOf(model, object)) return object;

  const matching = table.filter({ pk: object });
  await lockRows(matching);
  const loaded = model
    .memberNames()
    .flatMap((name) => model.member(name) ?? [])
    .filter((member) => isLoaded(readMember(object, member)));
  const stored = await matching
    .include(...loaded.filter(({ kind }) => kind === 'relation').map(({ name }) => name))
    .first();
  const stale = loaded.filter(
    (member) => isLoaded(readMember(stored, member)) && contentOf(stored, member) !== contentOf(object, member),
  );
  if (stale.length === 0) return object;

  const again = await findAgain();
  // An override that keeps its row, or returns `this.user`, does not read it again.
  if (again === object)
    for (const member of stale) if (member.kind === 'field') writeMember(object, member, readMember(stored, member));
  const isOther = isRowOf(model, again) && identityOfRow(model, again) !== identityOfRow(model, object);
  return isOther ? lockOwnRow(rows, again, findAgain) : again;
}

/** A lazy relation is a promise until it is awaited. */
function isLoaded(value: unknown): boolean {
  return value !== undefined && !isThenable(value);
}

/** A field's value, or the keys of a relation's rows, as comparable text. */
function contentOf(row: unknown, member: Field | Relation): string {
  const value = readMember(row, member);
  if (member.kind === 'field') return serializeKeyOf([member], [value]);
  const { key } = member.target;
  const keys = [value ?? []].flat().map((related) => serializeKey(key.map((field) => readMember(related, field))));
  return keys.sort().join();
}
