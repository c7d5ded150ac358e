import {
  checkPolicy,
  contextOf,
  isSafe,
  POLICY_NAMES,
  stepsOf,
  VIEW_STEPS,
  type Renderer,
  type Steps,
} from '../../../core';
import { ImproperlyConfigured, suggestion } from '../../../query';
import { Serializer } from '../serializers/serializer';
import { actionsOf, declaredAction, settingsOfAction } from './action';
import { cureOfActionOption } from './action-options';
import { apiRequestOf, JSON_RENDERER } from './api-request';
import type { ActionMap, APIView } from './api-view';

export interface ApiSteps<V extends APIView = APIView> extends Steps<V> {
  /** The renderers of a view that sets none. */
  defaultRenderers(view: V): readonly Renderer[];
  /** Calls the handler once the body has been read, in a transaction if it needs one. */
  callHandler(view: V, handler: (...args: unknown[]) => Promise<unknown>): Promise<unknown>;
}

export const API_STEPS: ApiSteps = {
  ...VIEW_STEPS,

  verify: verifyActions,

  begin(view) {
    const method = view.request.method.toLowerCase();
    apiRequestOf(view).enterAction(view.actions?.[(method === 'head' ? 'get' : method) as keyof ActionMap]);
    apiRequestOf(view).determineVersion();
    contextOf(view).response.set('Allow', view['allowedMethods']().join(', '));
  },

  defaults: (view) => contextOf(view).settings,

  defaultRenderers: (view) => contextOf(view).settings.renderers ?? [JSON_RENDERER],

  handlerName: (view, method) =>
    view.actions && method !== 'options'
      ? view.actions[method as keyof ActionMap]
      : VIEW_STEPS.handlerName(view, method),

  isRouted: (view, name) =>
    declaredAction(view, name) !== undefined || Object.values(view.actions ?? {}).includes(name),

  readInput: (view) => apiRequestOf(view).loadData(),

  async runHandler(view, handler) {
    apiRequestOf(view).requireVersion();
    // The body is read before any transaction opens, so that a slow client holds no lock.
    if (!isSafe(view.request)) await apiRequestOf(view).loadData();
    const result = await stepsOf<ApiSteps>(view).callHandler(view, async (...args) => {
      const returned = await handler(...args);
      return returned instanceof Serializer ? returned.data : returned;
    });
    return apiRequestOf(view).replyOf(result);
  },

  callHandler: (view, handler) =>
    view.atomic && !isSafe(view.request) ? view.database.transaction(handler) : handler(),
};

/** Rejects an action that has no method, or that is given a setting that the view does not have. */
function verifyActions(view: APIView): void {
  const className = view.constructor.name;
  const declared = actionsOf(Object.getPrototypeOf(view) as object);
  for (const name of new Set([
    ...Object.values(view.actions ?? {}),
    ...Object.keys(view.perAction ?? {}),
    ...declared.keys(),
  ])) {
    if (typeof Reflect.get(view, name) !== 'function') {
      const known = ['list', 'create', 'retrieve', 'update', 'partialUpdate', 'destroy', ...declared.keys()];
      throw new ImproperlyConfigured(`${className} has no action "${name}".`, { cure: suggestion(name, known) });
    }
    const settings = settingsOfAction(view, name) ?? {};
    const stray = Object.entries<unknown>(settings).find(
      ([setting, value]) => !Object.hasOwn(view, setting) || value === undefined,
    )?.[0];
    if (stray)
      throw new ImproperlyConfigured(`${className}.${name} is given "${stray}", which is no setting or has no value.`, {
        cure: cureOfActionOption(stray, Object.keys(view)),
      });
    for (const policy of POLICY_NAMES) checkPolicy({ constructor: view.constructor, ...settings }, policy);
  }
  if (view.perAction && !view.actions)
    throw new ImproperlyConfigured(`${className} has \`perAction\`, which only a viewset reads.`);
}
