// The steps that put a view's hooks under its `RowAccess`.
import { contextOf, overridesAny, type Reply } from '../../core';
import { andThen, QuerySet } from '../../query';
import { rowAccessOf, type GetObject } from './row-access';
import type { RowView } from './settings';
import { asQuerySet } from './view-queryset';

/**
 * Replaces `getObject` on the instance with one whose result is checked, and in a write locked.
 *
 * The library could check the row after each of its own calls, but an app's
 * handler or action calls `this.getObject()` too, reaches the app's own override, and is promised a checked row.
 */
export function guardGetObject<T>(view: RowView<T>, afterwards?: (object: T) => Promise<T>): void {
  const hooks = view as unknown as { getObject: GetObject<T> };
  const getObject = hooks.getObject.bind(view);
  const access = rowAccessOf(view);
  const guarded: GetObject<T> = (queryset) => {
    const found = access.findWith(getObject, queryset);
    return afterwards ? found.then(afterwards) : found;
  };
  // V8 allocates a function that is assigned straight to a property in old space, which would keep each request alive.
  hooks.getObject = guarded;
}

/** If the app has scopes, applies them to what an override of `getQueryset` returns. A handler may call that itself. */
export function guardGetQueryset<T>(view: RowView<T>): void {
  if (!contextOf(view).settings.scopes || !overridesAny(view, ['getQueryset'])) return;
  const hooks = view as unknown as { getQueryset(...args: unknown[]): unknown };
  const getQueryset = hooks.getQueryset.bind(view);
  const scoped = (rows: unknown): unknown =>
    rows instanceof QuerySet ? asQuerySet(view, rows, 'getQueryset()') : rows;
  const guarded = (...args: unknown[]): unknown => andThen(getQueryset(...args), scoped);
  hooks.getQueryset = guarded;
}

/** The `runDispatch` step of a view that writes rows. It checks the writes that no transaction of the view covers. */
export function guardDispatch(view: RowView, dispatch: () => Promise<Reply>): Promise<Reply> {
  return rowAccessOf(view).write(dispatch, { atomic: false });
}
