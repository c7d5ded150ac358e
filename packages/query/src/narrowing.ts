// Queryset operations for the library's other packages. They are not for apps.
import { isDeepStrictEqual } from 'node:util';
import type { Condition } from './condition';
import { ImproperlyConfigured } from './errors';
import { baseModelOf, isSameModel, type Model, type Relation } from './model';
import type { ChoicesOf } from './ordering';
import { readRelated } from './prefetch';
import { Q } from './q';
import { internals, selectAmong, type QuerySet } from './query-set';
import { withChanges, INITIAL_STATE, isSliced, resolveQuery } from './query-state';
import { storedSourceOf } from './scopes/scoped-source';
import type { Source } from './source';
import { originalSourceOf, usingCondition } from './subqueries';
import { writerOf } from './write-interceptor';

export function sourceOf<T>(queryset: QuerySet<T>): Source<T> {
  return internals.sourceOf(queryset)();
}

export function modelOf(queryset: QuerySet<unknown>): Model {
  return sourceOf(queryset).model;
}

/** The model of `queryset`, without its annotations. */
export function storedModelOf(queryset: QuerySet<unknown>): Model {
  return storedSourceOf(sourceOf(queryset)).model;
}

/** Whether `queryset` may leave out some rows of its table. */
export function isNarrowed(queryset: QuerySet<unknown>): boolean {
  const source = sourceOf(queryset);
  return internals.stateOf(queryset).conditions.length > 0 || source.table() !== source;
}

/** Returns a queryset that passes the rows it reads to `onRead`. So does any queryset derived from it. */
export function observeReads<T>(queryset: QuerySet<T>, onRead: (rows: readonly unknown[]) => void): QuerySet<T> {
  return internals.make(internals.sourceOf(queryset), withChanges(internals.stateOf(queryset), { onRead }));
}

/** The rows of `source` that meet `where`. */
export async function rowsWhere<T>(source: Source<T>, where: Condition): Promise<T[]> {
  return source.read({ ...resolveQuery(source, INITIAL_STATE), where });
}

/** Creates a queryset of all rows of a source. `source` is called lazily on each use, so the ORM can connect later. */
export function querySetOf<T>(source: () => Source<T>): QuerySet<T> {
  return internals.make(source);
}

/** `table`, with the annotations of `rows` if those are of the same model. */
export function withAnnotationsOf(table: QuerySet<unknown>, rows: QuerySet<unknown> | undefined): QuerySet<unknown> {
  const isAnnotated = rows && isAnnotatedModel(modelOf(rows));
  return isAnnotated && isSameModel(modelOf(rows), modelOf(table)) ? tableOf(rows) : table;
}

function isAnnotatedModel(model: Model): boolean {
  return baseModelOf(model) !== model;
}

/** Returns a queryset that sorts each field that has choices by their order. */
export function withChoiceOrder<T>(queryset: QuerySet<T>, choicesOf: ChoicesOf): QuerySet<T> {
  const state = internals.stateOf(queryset);
  return state.choicesOf ? queryset : internals.make(internals.sourceOf(queryset), withChanges(state, { choicesOf }));
}

/** What an app's `select` makes of the rows that `relation` leads to from `table`. `origin` names it in errors. */
export function selectRelated(
  table: QuerySet<unknown>,
  relation: Relation,
  select: (rows: QuerySet<unknown>) => unknown,
  origin: string,
): QuerySet<unknown> {
  return selectAmong(sourceOf(table).table(relation), internals.stateOf(table), select, origin);
}

/** For each of `parents`, which are rows of `model`: those of `related` that `relation` leads to. */
export function relatedRowsOf(
  model: Model,
  relation: Relation,
  parents: readonly unknown[],
  related: QuerySet<unknown>,
): Promise<unknown[][]> {
  const source = sourceOf(related);
  return readRelated(model, relation, parents, [source, resolveQuery(source, internals.stateOf(related))]);
}

/** Whether `rows` have the same model as `table`, in any database. False for a plain array. */
export function isStoredLike(table: QuerySet<unknown>, rows: QuerySet<unknown>): boolean {
  const { rollsBack, model } = sourceOf(rows);
  return rollsBack && isSameModel(modelOf(table), model);
}

/** Every row of the source of `queryset`. */
export function allRowsOf<T>(queryset: QuerySet<T>): QuerySet<T> {
  return internals.make(internals.sourceOf(queryset));
}

export function withoutSlice<T>(queryset: QuerySet<T>): QuerySet<T> {
  const state = withChanges(internals.stateOf(queryset), { offset: 0, limit: undefined });
  return internals.make(internals.sourceOf(queryset), state);
}

/** Whether two querysets are sure to have the same rows. */
export function isSameQuery(one: QuerySet<unknown>, other: QuerySet<unknown>): boolean {
  return sourceOf(one) === sourceOf(other) && isDeepStrictEqual(internals.stateOf(one), internals.stateOf(other));
}

/** Every row of the model of `queryset`, or of the model that `relations` lead to. */
export function tableOf(queryset: QuerySet<unknown>, ...relations: readonly Relation[]): QuerySet<unknown> {
  const source = internals.sourceOf(queryset);
  return internals.make(() => {
    let rows = source().table();
    for (const relation of relations) rows = rows.table(relation);
    return rows;
  });
}

/** Runs `work` in a transaction of the database of `queryset`. */
export function atomically<Result>(queryset: QuerySet<unknown>, work: () => Promise<Result>): Promise<Result> {
  return writerOf(sourceOf(queryset)).transaction(work);
}

/** Locks the rows of `queryset` against other writers until the caller's transaction ends, if it is in one. */
export function lockRows(queryset: QuerySet<unknown>): Promise<void> {
  const source = sourceOf(queryset);
  return source.lock(resolveQuery(source, internals.stateOf(queryset)).where);
}

/** Returns the conditions that were added to `all` to make `narrowed`. `origin` names the function that did it. */
export function conditionOf(narrowed: QuerySet<unknown>, all: QuerySet<unknown>, origin: string): Q<unknown> {
  const state = internals.stateOf(narrowed);
  const [own, given] = [narrowed, all].map((rows) => originalSourceOf(internals.sourceOf(rows)));
  if (own === given && !isSliced(state)) return Q.and(...state.conditions);
  throw new ImproperlyConfigured(`${origin} must return the queryset that it is given, filtered and not sliced.`);
}

/** Like `orderBy`, but errors name `origin` as the source of the ordering. */
export function orderFrom<T>(queryset: QuerySet<T>, ordering: readonly string[], origin: string): QuerySet<T> {
  const state = internals.stateOf((queryset as QuerySet<unknown>).orderBy(...ordering));
  return internals.make(internals.sourceOf(queryset), withChanges(state, { orderedBy: origin }));
}

/** Adds a condition before any slice: the first five rows become the first five that meet it. */
export function narrow<T>(queryset: QuerySet<T>, condition: Q<unknown>): QuerySet<T> {
  const state = internals.stateOf(queryset);
  const narrowed = withChanges(state, { conditions: [...state.conditions, condition] });
  return internals.make(...usingCondition(internals.sourceOf(queryset), narrowed, condition));
}

/** Whether `row` is in an unsliced `queryset`. Rows with no key are compared by identity. */
export async function contains(queryset: QuerySet<unknown>, row: unknown): Promise<boolean> {
  if (modelOf(queryset).key.length > 0) return queryset.filter({ pk: row }).exists();
  return (await queryset.toArray()).includes(row);
}
