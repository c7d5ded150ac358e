import { contextOf, type View, type ViewDefinition } from '../../../core';
import { allSteps, flowOf } from '../../../introspection';
import { memoizeWeak } from '../../../query';

const flowsOf = memoizeWeak<ViewDefinition, Map<string, ReadonlySet<string>>>(() => new Map());

/** The names of the hooks that `view` may run for its request, such as `update` and `getObject`. */
export function hooksRunBy(view: View): ReadonlySet<string> {
  const { definition, request } = contextOf(view);
  const flows = flowsOf(definition);
  const hooks =
    flows.get(request.method) ?? new Set(allSteps(flowOf(definition, request.method)).map(({ name }) => name));
  flows.set(request.method, hooks);
  return hooks;
}
