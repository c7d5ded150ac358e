import type { Application } from 'express';
import {
  handlerOf,
  isApp,
  joinPaths,
  layersOf,
  mountedIn,
  nameOfRoute,
  RoutePath,
  settingsOfApp,
  ViewDefinition,
  type Layer,
  type Settings,
} from '../../core';
import { ImproperlyConfigured } from '../../query';
import { callHook } from './mock-request';
import { mountPathsOf } from './mount-paths';

/** One path of an app, and its handler. */
export interface Route {
  /** Includes the mount paths of its routers. */
  readonly path: string;
  /** In upper case. A non-view handler that accepts any method has `ALL`. */
  readonly methods: readonly string[];
  readonly name?: string;
  /** Undefined if the handler is not a view. */
  readonly definition?: ViewDefinition;
  /** The parameters that reach the view, unless a regular expression hides them. */
  readonly params?: readonly string[];
  /** The innermost app. `settings` are the settings that apply there. */
  readonly app: Application;
  readonly settings: Settings;
}

export interface ViewRoute extends Route {
  readonly definition: ViewDefinition;
}

/** The routes of `app` and of the routers and apps in it, in the order in which they are tried. */
export function routesIn(app: Application): Route[] {
  if (!isApp(app)) throw new ImproperlyConfigured('Pass the Express app, as `express()` gives it.');
  return walk(app, { path: '', methods: [], params: [], app, settings: {} }, []);
}

export function viewRoutesIn(app: Application): ViewRoute[] {
  return routesIn(app).filter((route): route is ViewRoute => route.definition !== undefined);
}

/** Returns the methods of `route` except HEAD and OPTIONS, unless it has no others. */
export function mainMethods({ methods }: Route): string[] {
  const main = methods.filter((method) => method !== 'HEAD' && method !== 'OPTIONS');
  return main.length > 0 ? main : [...methods];
}

function walk(router: object, outer: Route, entered: readonly object[]): Route[] {
  const place = {
    ...outer,
    ...(isApp(router) && { app: router, settings: { ...outer.settings, ...settingsOfApp(router) } }),
    params: (router as { mergeParams?: boolean }).mergeParams ? outer.params : [],
  };
  return (layersOf(router) ?? []).flatMap((layer) => {
    const { route } = layer;
    if (route)
      return [route.path].flat().flatMap((path) => routesOn(route.stack, below(place, path), nameOfRoute(route)));
    const inner = mountedIn(layer);
    if (entered.includes(inner) || !(ViewDefinition.of(inner) ?? layersOf(inner))) return [];
    return mountPathsOf(layer).flatMap((path) => {
      const mount = below(place, typeof path === 'string' ? path.replace(/\/$/, '') : path);
      return ViewDefinition.of(inner) ? routesOn([layer], mount, undefined) : walk(inner, mount, [...entered, router]);
    });
  });
}

/** Returns a route for each view in the stack, and one for the methods that only other handlers serve. */
function routesOn(stack: readonly Layer[], place: Route, name: string | undefined): Route[] {
  const route = { ...place, path: place.path || '/', name };
  const methodsOf = (layers: readonly Layer[]): string[] => [
    ...new Set(layers.map(({ method = 'all' }) => method.toUpperCase())),
  ];
  const views = [...new Set(stack.flatMap((layer) => ViewDefinition.of(handlerOf(layer)) ?? []))].map((definition) => {
    const mounted = methodsOf(stack.filter((layer) => ViewDefinition.of(handlerOf(layer)) === definition));
    const isMounted = (method: string): boolean =>
      ['ALL', method === 'HEAD' ? 'GET' : method].some((candidate) => mounted.includes(candidate));
    return {
      ...route,
      definition,
      methods: (callHook(definition.sample, 'allowedMethods') as string[]).filter(isMounted),
    };
  });
  const ofViews = methodsOf(stack.filter((layer) => ViewDefinition.of(handlerOf(layer))));
  const others = methodsOf(stack).filter((method) => !ofViews.includes(method) && !(method === 'ALL' && views[0]));
  // `app.all` adds a layer for every method that Node.js knows.
  const methods = others.includes('MKCOL') && others.includes('GET') ? ['ALL'] : others;
  return others.length > 0 ? [...views, { ...route, methods }] : views;
}

function below(place: Route, path: unknown): Route {
  const names = path === '' ? [] : RoutePath.from(path)?.names;
  return {
    ...place,
    path: joinPaths(place.path, String(path)),
    params: place.params && names && [...place.params, ...names],
  };
}
