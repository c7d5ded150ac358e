import { defineSteps, isOn, type ViewSetRoutes, type ViewSetSteps } from '../../../core';
import { ImproperlyConfigured, nameOfReference, suggestion } from '../../../query';
import { warnOfUnscoped } from '../../../rows';
import { actionsOf } from './action';
import { API_STEPS, type ApiSteps } from './api-steps';
import { APIView, type ActionMap } from './api-view';
import { GENERIC_API_STEPS, GenericAPIView } from './generic-api-view';

const ON_LIST: ActionMap = { get: 'list', post: 'create' };
const ON_DETAIL: ActionMap = { get: 'retrieve', put: 'update', patch: 'partialUpdate', delete: 'destroy' };
const STANDARD_ACTIONS = Object.freeze([...Object.values(ON_LIST), ...Object.values(ON_DETAIL)]);

/** A group of actions with no model: `list`, `create`, `retrieve`, `update`, `partialUpdate`, `destroy` and its own. */
export class ViewSet extends APIView {
  /** The route parameter of the detail routes. */
  lookupUrlKwarg = 'pk';

  /** Exists only in the types, for `register`. */
  declare static readonly _isViewSet: true;
}

/** A group of actions on rows. It has routes for the standard actions that it lists, and for its own. */
export class GenericViewSet<T = unknown> extends GenericAPIView<T> {
  /** The standard actions that get a route. The default is those that the class has overridden. */
  standardActions?: readonly string[];

  /** Exists only in the types, for `register`. */
  declare static readonly _isViewSet: true;
}

/** Lists rows, and shows one. */
export class ReadOnlyModelViewSet<T = unknown> extends GenericViewSet<T> {
  override standardActions: readonly string[] = ['list', 'retrieve'];
}

/**
 * Lists, creates, shows, changes and deletes rows.
 *
 * @example app.use('/api', viewRouter().register('books', Books))
 */
export class ModelViewSet<T = unknown> extends GenericViewSet<T> {
  override standardActions: readonly string[] = STANDARD_ACTIONS;
}

const VIEW_SET_STEPS: ApiSteps & ViewSetSteps = {
  ...API_STEPS,
  routes: routesFor,
  verify(view) {
    requireActions(view);
    API_STEPS.verify(view);
  },
};

const GENERIC_VIEW_SET_STEPS: ApiSteps<GenericViewSet> & ViewSetSteps = {
  ...GENERIC_API_STEPS,
  routes: routesFor,
  verify(view) {
    VIEW_SET_STEPS.verify(view);
    if (view.actions?.get === 'list')
      warnOfUnscoped(view.constructor.name, view.perAction?.list?.permissions ?? view.permissions);
  },
};

defineSteps(ViewSet, VIEW_SET_STEPS);
defineSteps(GenericViewSet, GENERIC_VIEW_SET_STEPS);

function requireActions({ actions, constructor: { name } }: APIView): void {
  if (actions) return;
  throw new ImproperlyConfigured(`${name} is a viewset.`, {
    cure: `Pass it to \`register\`, or name its actions: \`${name}.asView({ get: 'list' })\`.`,
  });
}

/** List routes come first, so that a list action's path is not mistaken for a row's key. */
function routesFor(Class: typeof APIView, overrides: object, constructorArguments: unknown[]): ViewSetRoutes {
  const Constructor = Class as unknown as typeof APIView & (new (...args: unknown[]) => APIView);
  const sample: APIView & Partial<GenericViewSet> = Object.assign(new Constructor(...constructorArguments), overrides);
  const routed = routedActions(sample);
  const detail = `/:${sample.lookupUrlKwarg ?? sample.lookupField ?? 'pk'}/`;
  const standard = (map: ActionMap): [string, string][] =>
    Object.entries(map).filter(([, name]) => routed.includes(name));

  const onList = {
    ...ON_LIST,
    ...(isOn(sample.allowBulkUpdate) && { patch: ON_DETAIL.patch }),
    ...(isOn(sample.allowBulkDestroy) && { delete: ON_DETAIL.delete }),
  };

  const paths = new Map<string, { suffix: string; actions: [string, string][] }>([
    ['/', { suffix: 'list', actions: standard(onList) }],
  ]);
  for (const [name, { detail: isDetail, methods = ['get'], urlPath = name, urlName }] of actionsOf(Class.prototype)) {
    const path = `${isDetail ? detail : '/'}${urlPath}/`;
    const { suffix = urlName ?? name.replace(/[A-Z]/g, '-$&').toLowerCase(), actions = [] } = paths.get(path) ?? {};
    paths.set(path, {
      suffix,
      actions: [...actions, ...methods.map((method): [string, string] => [method.toLowerCase(), name])],
    });
  }
  paths.set(detail, { suffix: 'detail', actions: standard(ON_DETAIL) });

  const routes = [...paths]
    .filter(([, { actions }]) => actions.length > 0)
    .sort(([a], [b]) => Number(a.startsWith(detail)) - Number(b.startsWith(detail)))
    .map(([path, { suffix, actions }]) => {
      const settings = { ...overrides, actions: Object.fromEntries(actions) };
      return { path, suffix, handler: Constructor.asView<APIView, unknown[]>(settings, ...constructorArguments) };
    });
  if (routes.length === 0)
    throw new ImproperlyConfigured(`${Class.name} has no actions.`, { cure: 'Add one, or set `standardActions`.' });
  const { model } = sample;
  return { name: nameOfReference(model)?.toLowerCase(), routes };
}

function routedActions(sample: APIView & Partial<GenericViewSet>): readonly string[] {
  const { standardActions } = sample;
  const stray = standardActions?.find((name) => !STANDARD_ACTIONS.includes(name));
  if (stray)
    throw new ImproperlyConfigured(`${sample.constructor.name}.standardActions names "${stray}".`, {
      cure: suggestion(stray, STANDARD_ACTIONS),
    });
  const isOwn = (name: string): boolean =>
    ![undefined, Reflect.get(GenericAPIView.prototype, name)].includes(Reflect.get(sample, name));
  return standardActions ?? STANDARD_ACTIONS.filter(isOwn);
}
