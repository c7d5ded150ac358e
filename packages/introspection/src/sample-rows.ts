import { modelOf, QuerySet } from '../../query';
import { defaultQueryset, type RowView } from '../../rows';
import { callHook, tryOrUndefined } from './mock-request';

/** Stands for whoever has signed in, where a hook reads the user. */
export const SOMEONE = Object.freeze({ id: 0 });

/** Rows of the model that a sample view shows: those of its settings, else those that its `getQueryset` gives. */
export function sampleRows(view: RowView): Promise<QuerySet<unknown> | undefined> {
  return tryOrUndefined(async () => {
    const given = (view.queryset ?? view.model) ? defaultQueryset(view) : await callHook(view, 'getQueryset');
    const rows = Array.isArray(given) ? QuerySet.from(given) : (given as QuerySet<unknown>);
    modelOf(rows);
    return rows;
  });
}
