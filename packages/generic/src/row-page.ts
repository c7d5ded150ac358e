// What all pages that have rows share. They have no common ancestor that handles rows.
import { rowAccessOf, type RowSteps, type RowView } from '../../rows';
import { contextNameOf } from './model-names';
import { asData, type Context } from './render-template';

export const ROW_PAGE_STEPS: Pick<RowSteps<RowView>, 'showsParents' | 'belowParents' | 'transact'> = {
  showsParents: true,
  belowParents: (view, queryset) => rowAccessOf(view).belowParents(queryset),
  transact(view, handler) {
    // As in an API's action, the app's own handler may archive a row, but not give it away.
    rowAccessOf(view).allowLeavingScope();
    return rowAccessOf(view).write(handler, { atomic: true });
  },
};

/** The parents that the route names, for the context. Each has the name of its relation or, if that is to-many, its model. */
export function parentsOf<T>(view: RowView<T>): Context {
  const { parents } = rowAccessOf(view);
  if (parents.length === 0) return {};
  const entries = parents.map(
    ({ relation: { name, many, target }, row }) => [many ? contextNameOf(target.name ?? name) : name, row] as const,
  );
  return asData(view, Object.fromEntries(entries));
}
