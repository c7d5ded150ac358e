// Applies the scopes of models to rows that a hook has read by itself, as through the ORM.
import { appScopesOf, contextOf, inScopes, scopesOf } from '../../core';
import {
  ArraySource,
  internals,
  isUnscoped,
  keepVisible,
  modelOf,
  QuerySet,
  scopesOn,
  sourceOf,
  storedSourceOf,
  type ModelReference,
} from '../../query';
import { isRowOf } from './row-set';
import type { RowView } from './settings';
import { hasRows } from './view-queryset';

/** Returns `rows` without the hidden rows of the model of `own`, and without links to any. Anything else in it stays. */
export async function visibleAmong<T>(view: RowView<T>, rows: T[], own: QuerySet<T> | undefined): Promise<T[]> {
  const table = scopesOf(view) && tableFor(view, rows, own);
  if (!table) return rows;
  return keepVisible(table, rows, (row) => isRowOf(modelOf(table), row));
}

/** As `visibleAmong`, for a queryset over an array of rows that were read from the database. */
export async function visibleArray<T>(
  view: RowView<T>,
  queryset: QuerySet<T>,
  own?: QuerySet<T>,
): Promise<QuerySet<T>> {
  const source = scopesOf(view) && hasRows(queryset) ? sourceOf(queryset) : undefined;
  // An array of `memory()` is scoped like a table.
  if (!(source instanceof ArraySource)) return queryset;
  const rows = source.model.rows as T[];
  const visible = await visibleAmong(view, rows, own);
  if (visible.length === rows.length && visible.every((row, index) => row === rows[index])) return queryset;
  const kept = QuerySet.from(visible, { name: source.model.name, ...source.model.description });
  return internals.make(internals.sourceOf(kept), internals.stateOf(queryset));
}

/** The scoped table that `rows` are from: the view's own, or else that of its `model` or of their class. */
function tableFor<T>(
  view: RowView<T>,
  rows: readonly T[],
  own: QuerySet<T> | undefined,
): QuerySet<unknown> | undefined {
  if (hasRows(own)) {
    const source = sourceOf(own);
    if (isUnscoped(source)) return undefined;
    if (scopesOn(own) ?? !(storedSourceOf(source) instanceof ArraySource)) return own;
  }
  const isClassOfRows = (model: ModelReference<unknown>): boolean =>
    typeof model === 'function' && rows[0] instanceof model;
  const models = appScopesOf(contextOf(view).settings)?.all.map(({ model }) => model);
  const model = models?.find(isClassOfRows) ?? view.model;
  return model && inScopes(view, view.database.objects(model));
}
