import { modelOf, QuerySet } from '../../query';
import { defaultQueryset, type RowView } from '../../rows';
import { callHook, tryOrUndefined } from './mock-request';

/** A mock signed-in user, for hooks that read the user. */
export const SOMEONE = Object.freeze({ id: 0 });

/** Returns a sample view's rows, from its settings or else from its `getQueryset`. */
export function sampleRows(view: RowView): Promise<QuerySet<unknown> | undefined> {
  return tryOrUndefined(async () => {
    const given = (view.queryset ?? view.model) ? defaultQueryset(view) : await callHook(view, 'getQueryset');
    const rows = Array.isArray(given) ? QuerySet.from(given) : (given as QuerySet<unknown>);
    modelOf(rows);
    return rows;
  });
}
