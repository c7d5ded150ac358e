// What the library's other packages need of querysets, beyond what apps do.
import { AnnotatedSource } from './annotated-source';
import { ImproperlyConfigured } from './errors';
import type { Model, Relation } from './model';
import { Q } from './q';
import { internals, type QuerySet } from './query-set';
import { amended, isSliced, resolveQuery } from './query-state';
import type { Source } from './source';

export function modelOf(queryset: QuerySet<unknown>): Model {
  return internals.sourceOf(queryset)().model;
}

/** All the rows of a source. `source` is called each time that they are needed, and so may wait for a connection. */
export function querySetOf<T>(source: () => Source<T>): QuerySet<T> {
  return internals.make(source);
}

/** `table`, with the annotations of `rows` if those are of the same model. */
export function withAnnotationsOf(table: QuerySet<unknown>, rows: QuerySet<unknown> | undefined): QuerySet<unknown> {
  const isAnnotated = rows && internals.sourceOf(rows)() instanceof AnnotatedSource;
  return isAnnotated && modelOf(rows).name === modelOf(table).name ? tableOf(rows) : table;
}

/** Whether `rows` are of the model of `table`, in its database or in another. A plain array is in none. */
export function isStoredLike(table: QuerySet<unknown>, rows: QuerySet<unknown>): boolean {
  const { rollsBack, model } = internals.sourceOf(rows)();
  const { name, rowClass } = modelOf(table);
  return rollsBack && model.name === name && model.rowClass === rowClass;
}

/** Every row of the source of `queryset`. */
export function allRowsOf<T>(queryset: QuerySet<T>): QuerySet<T> {
  return internals.make(internals.sourceOf(queryset));
}

/** Every row of the model of `queryset`, or of the model that `relations` lead to. */
export function tableOf(queryset: QuerySet<unknown>, ...relations: readonly Relation[]): QuerySet<unknown> {
  const source = internals.sourceOf(queryset);
  return internals.make(() => relations.reduce((rows, relation) => rows.table(relation), source().table()));
}

/** Runs `work` in a transaction of the database of `queryset`. */
export function atomically<Result>(queryset: QuerySet<unknown>, work: () => Promise<Result>): Promise<Result> {
  return internals.sourceOf(queryset)().transaction(work);
}

/** Keeps others from writing the rows of `queryset` until the caller's transaction ends, if it is in one. */
export function lockRows(queryset: QuerySet<unknown>): Promise<void> {
  const source = internals.sourceOf(queryset)();
  return source.lock(resolveQuery(source, internals.stateOf(queryset)).where);
}

/** The conditions that `narrowed` has gained since it was `all`. `origin` names the function that made it. */
export function conditionOf(narrowed: QuerySet<unknown>, all: QuerySet<unknown>, origin: string): Q<unknown> {
  const state = internals.stateOf(narrowed);
  if (internals.sourceOf(narrowed) === internals.sourceOf(all) && !isSliced(state)) return Q.and(...state.conditions);
  throw new ImproperlyConfigured(`${origin} must return the queryset that it is given, filtered and not sliced.`);
}

/** As `orderBy`. An error says that `origin` gave the names. */
export function orderFrom<T>(queryset: QuerySet<T>, ordering: readonly string[], origin: string): QuerySet<T> {
  const state = internals.stateOf((queryset as QuerySet<unknown>).orderBy(...ordering));
  return internals.make(internals.sourceOf(queryset), amended(state, { orderedBy: origin }));
}

/** Adds a condition beneath any slice: the first five rows become the first five that meet it. */
export function narrow<T>(queryset: QuerySet<T>, condition: Q<unknown>): QuerySet<T> {
  const state = internals.stateOf(queryset);
  return internals.make(internals.sourceOf(queryset), amended(state, { conditions: [...state.conditions, condition] }));
}

/** Whether `row` is one of the rows of an unsliced `queryset`. Rows with no key are told apart by identity. */
export async function contains(queryset: QuerySet<unknown>, row: unknown): Promise<boolean> {
  if (modelOf(queryset).key.length > 0) return queryset.filter({ pk: row }).exists();
  return (await queryset.toArray()).includes(row);
}
