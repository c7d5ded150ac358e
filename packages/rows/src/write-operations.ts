// Describes each write method of a source in the terms that `WriteGuard` checks.
import {
  asPk,
  groupBy,
  identityOfRow,
  linkChanges,
  querySetOf,
  rowKeyRequiredBy,
  rowsWhere,
  type Changes,
  type Condition,
  type Relation,
  type Source,
  type Writer,
} from '../../query';

/** One call of a source's write methods. A row in it is an object, or its key as `pk` takes it. */
export interface Operation<T, Result> {
  /** What it sets, for each of its parts. */
  readonly changes: readonly Changes[];
  /** The stored rows that it will change or delete. A key that `isKnown` accepts is not looked up. */
  affected(isKnown: (pk: unknown) => boolean): Promise<readonly unknown[]>;
  /** `isChecked` says that `written` will be asked. */
  run(source: Source<T>, isChecked: boolean): Promise<Result>;
  /** The rows that are stored afterwards. */
  written(result: Result, affected: readonly unknown[]): readonly unknown[];
}

/** A `Writer` that hands each write of `source` to `perform`. */
export function describingWriter<T>(
  source: Source<T>,
  perform: <Result>(operation: Operation<T, Result>) => Promise<Result>,
  transaction: Writer['transaction'],
): Writer<T> {
  const matching = (where: Condition) => (isKnown: (pk: unknown) => boolean) => {
    const key = rowKeyRequiredBy(source.model, where);
    return key && isKnown(asPk(key)) ? Promise.resolve([asPk(key)]) : rowsWhere(source, where);
  };
  return {
    create: (changes, include, hints) =>
      perform({
        changes: [changes],
        affected: () => Promise.resolve([]),
        run: (to) => to.create(changes, include, hints),
        written: (row) => [row],
      }),
    update: (where, changes, hints) =>
      perform({
        changes: [changes],
        affected: matching(where),
        run: (to) => to.update(where, changes, hints),
        written: (_count, rows) => rows,
      }),
    delete: (where, hints) =>
      perform({ changes: [], affected: matching(where), run: (to) => to.delete(where, hints), written: () => [] }),
    saveAll: (writes, wantsKeys) =>
      perform({
        changes: writes.map(({ changes }) => changes),
        affected: () => Promise.resolve(writes.flatMap(({ key }) => (key ? [asPk(key)] : []))),
        run: (to, isChecked) => to.saveAll(writes, wantsKeys || isChecked),
        written: (keys) => keys.map(asPk),
      }),
    transaction,
  };
}

/** The relations that `changes` set, and whose foreign key is in the related rows. Setting one writes those rows. */
export function reverseRelationsIn(changes: readonly Changes[]): Relation[] {
  return [...new Set(changes.flatMap(({ relations }) => [...relations.keys()]))].filter(
    ({ backReference }) => backReference,
  );
}

/** The related rows that `operation` will take from their parent, or give to one. */
export async function relinkedRows<T>(
  source: Source<T>,
  operation: Operation<T, unknown>,
  relation: Relation,
): Promise<unknown[]> {
  const { target, backReference = '' } = relation;
  const parents = await operation.affected(() => source.model.key.length > 0);
  const held = await querySetOf(() => source.table(relation))
    .filter({ [`${backReference}__in`]: parents })
    .toArray();
  const identityOf = (row: unknown): unknown => identityOfRow(target, row);
  return groupBy(operation.changes, ({ edits }) => edits?.get(relation)).flatMap((alike) => {
    const given = alike.flatMap(({ relations }) => relations.get(relation) ?? []).map(asPk);
    return linkChanges(held, given, alike[0].edits?.get(relation), identityOf).flat();
  });
}

/** The members to which `changes` give a value, and not null. */
export function assignedBy(changes: readonly Changes[]): string[] {
  return changes.flatMap(({ fields, relations }) => [
    ...[...fields].filter(([, value]) => value !== null).map(([{ name }]) => name),
    ...[...relations].filter(([, keys]) => keys.length > 0).map(([{ name }]) => name),
  ]);
}
