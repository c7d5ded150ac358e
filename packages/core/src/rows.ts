// Where the views that show rows get them. Pages and APIs share this, and have no common ancestor to hold it.
import {
  classNameOf,
  DoesNotExist,
  ImproperlyConfigured,
  internals,
  modelOf,
  nameOfReference,
  orderFrom,
  QuerySet,
  resolveIncludes,
  type CheckedConditions,
  type ConditionHints,
  type ModelReference,
} from '../../query';
import { NotFound } from './errors';
import type { View } from './view';

/** What `queryset` and `getQueryset` may give. */
export type Rows<T> = QuerySet<T> | readonly T[];

export interface RowSettings<T> extends View {
  readonly model?: ModelReference<T>;
  readonly queryset?: Rows<T>;
  readonly include: readonly string[];
}

const withoutRows = new WeakSet<QuerySet<unknown>>();

/** `queryset`, else all of `model`. With neither it fails when read, since a view may find its object another way. */
export function defaultQueryset<T>(view: RowSettings<T>): QuerySet<T> {
  if (view.queryset) return asQuerySet(view, view.queryset, 'queryset');
  if (view.model) return view.database.objects(view.model);
  const missing = internals.make<T>(() => {
    throw new ImproperlyConfigured(`${view.constructor.name} has no rows to show.`, {
      cure: 'Set `model` or `queryset`, or override `getQueryset()`.',
    });
  });
  withoutRows.add(missing);
  return missing;
}

/** Whether `queryset` is not the stand-in of a view that has neither `model` nor `queryset`. */
export function hasRows<T>(queryset: QuerySet<T> | undefined): queryset is QuerySet<T> {
  return queryset !== undefined && !withoutRows.has(queryset);
}

/** `queryset` in the order of a view's `ordering`, if it has one. That may name an annotation which is added later. */
export function ordered<T>(
  view: View,
  queryset: QuerySet<T>,
  ordering: string | readonly string[] | null | undefined,
): QuerySet<T> {
  const names = namesIn(ordering);
  return names.length === 0 ? queryset : orderFrom(queryset, names, `${view.constructor.name}.ordering`);
}

/** What `getQueryset` gave, as a queryset that loads the view's `include`. */
export function withIncludes<T>(view: RowSettings<T>, rows: Rows<T>): QuerySet<T> {
  const queryset = asQuerySet(view, rows, 'getQueryset()');
  const names = namesIn(view.include);
  if (names.length === 0) return queryset;
  resolveIncludes(modelOf(queryset), names, `${view.constructor.name}.include`);
  return (queryset as QuerySet<unknown>).include(...names) as QuerySet<T>;
}

/** The name of the model that the view shows: that of its rows, else of `model`, else the class of `object`. */
export function modelNameOf<T>(
  view: RowSettings<T>,
  queryset: QuerySet<T> | undefined,
  object?: T,
): string | undefined {
  const { model } = view;
  const ofRows = hasRows(queryset) ? modelOf(queryset).name : undefined;
  return ofRows ?? nameOfReference(model) ?? classNameOf(object);
}

/**
 * The one row that meets the conditions. When there is none, the request ends in 404.
 *
 * @example const publisher = await getObjectOr404(this.objects(Publisher), { slug: this.params.slug });
 */
export async function getObjectOr404<T, const Given extends ConditionHints<T>>(
  rows: Rows<T>,
  ...conditions: CheckedConditions<T, Given>
): Promise<T> {
  const queryset: unknown = Array.isArray(rows) ? QuerySet.from(rows) : rows;
  if (!(queryset instanceof QuerySet)) {
    throw new ImproperlyConfigured('getObjectOr404() takes a queryset or an array.', {
      cure: 'For a model, pass `this.objects(Model)`.',
    });
  }
  try {
    return (await (queryset as QuerySet<unknown>).get(...(conditions as readonly object[]))) as T;
  } catch (error) {
    throw error instanceof DoesNotExist ? new NotFound(undefined, { cause: error }) : error;
  }
}

function namesIn(setting: string | readonly string[] | null | undefined): string[] {
  return ((Array.isArray(setting) ? setting : [setting]) as string[]).filter(Boolean);
}

function asQuerySet<T>(view: View, rows: Rows<T>, origin: string): QuerySet<T> {
  if (rows instanceof QuerySet) return rows;
  if (Array.isArray(rows)) return QuerySet.from(rows as readonly T[]);
  throw new ImproperlyConfigured(`${view.constructor.name}.${origin} must give a QuerySet or an array.`, {
    cure: 'Return one, and wrap a query builder in `database.from()`.',
  });
}
