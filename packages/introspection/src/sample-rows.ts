import { overridesAny } from '../../core';
import { internals, modelOf, QuerySet, withAnnotationsOf } from '../../query';
import { defaultQueryset, type RowView } from '../../rows';
import { callHook, tryOrUndefined } from './mock-request';

/** A mock signed-in user, for hooks that read the user. */
export const SOMEONE = Object.freeze({ id: 0 });

/** Returns a sample view's rows, from its settings or else from its `getQueryset`. They have the annotations of that. */
export async function sampleRows(view: RowView): Promise<QuerySet<unknown> | undefined> {
  const ofHook = (): Promise<QuerySet<unknown> | undefined> => rowsFrom(() => callHook(view, 'getQueryset'));
  if (!(view.queryset ?? view.model)) return ofHook();
  const rows = await rowsFrom(() => defaultQueryset(view));
  if (!rows || !overridesAny(view, ['getQueryset'])) return rows;
  return internals.make(internals.sourceOf(withAnnotationsOf(rows, await ofHook())), internals.stateOf(rows));
}

function rowsFrom(get: () => unknown): Promise<QuerySet<unknown> | undefined> {
  return tryOrUndefined(async () => {
    const given = await get();
    const rows = Array.isArray(given) ? QuerySet.from(given) : (given as QuerySet<unknown>);
    modelOf(rows);
    return rows;
  });
}
