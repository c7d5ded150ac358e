// Express has no public API for listing routes. This file reads its internals.
import type { Application } from 'express';

export interface Layer {
  readonly name: string;
  readonly handle: (request: object, response: object, next: () => void) => void;
  /** For a layer in a route's stack: the HTTP method it handles. */
  readonly method?: string;
  readonly route?: { readonly path: unknown; readonly stack: readonly Layer[] };
  /** From router 2.3 on. */
  readonly rawPath?: unknown;
  /** In Express 5. */
  readonly matchers?: readonly ((path: string) => { path: string; params: object } | false)[];
  readonly slash?: boolean;
  /** In Express 4. */
  readonly regexp?: RegExp;
  readonly keys?: readonly { name: string | number }[];
}

const mountedRouters = new WeakMap<Layer, object>();

export function isApp(value: unknown): value is Application {
  return typeof value === 'function' && 'engine' in value && 'handle' in value;
}

/** Returns the layers of an app or a router, or `undefined` for other middleware. */
export function layersOf(handler: object): readonly Layer[] | undefined {
  const router: unknown = isApp(handler)
    ? Reflect.get(handler, 'lazyrouter' in handler ? '_router' : 'router')
    : handler;
  const { stack } = Object(router) as { stack?: unknown };
  return Array.isArray(stack) ? (stack as Layer[]) : undefined;
}

/** The handler that the app has given Express. OpenTelemetry and Sentry wrap it, and keep it as `__original`. */
export function handlerOf({ handle }: Layer): Layer['handle'] {
  let handler = handle;
  while (Object.hasOwn(handler, '__original')) handler = Reflect.get(handler, '__original') as Layer['handle'];
  return handler;
}

/** Records that the latest layer of `app` wraps `router`. */
export function noteMount(app: Application, router: object): void {
  const layer = layersOf(app)?.at(-1);
  if (layer) mountedRouters.set(layer, router);
}

/** Returns the middleware, router or app that was passed to `use`. */
export function mountedIn(layer: Layer): object {
  const inner = mountedRouters.get(layer) ?? (isSubApp(layer) ? subAppOf(layer) : undefined);
  if (inner) mountedRouters.set(layer, inner);
  return inner ?? handlerOf(layer);
}

/** A minifier renames Express's `mounted_app`, and keeps the names of the properties that it uses. */
const MINIFIED_MOUNT =
  /^function[ \w$]*\(\w+,\w+,\w+\)\{\w+ (\w+)=\w+\.app;[\w$]+\.handle\(.*,\1\.request\).*,\1\.response\)/;

function isSubApp(layer: Layer): boolean {
  return layer.name === 'mounted_app' || MINIFIED_MOUNT.test(Function.prototype.toString.call(handlerOf(layer)));
}

/** Express keeps a sub-app in a closure. A dummy request reveals it, since the app sets its prototype before any middleware runs. */
function subAppOf(layer: Layer): Application | undefined {
  let app: Application | undefined;
  const request = new Proxy<Record<string, unknown>>(
    { url: '/', method: 'GET', headers: {}, app: { request: {}, response: {} } },
    {
      setPrototypeOf(target, prototype: { app?: Application }) {
        app ??= prototype.app;
        // A request with no URL is not routed.
        return Reflect.deleteProperty(target, 'url');
      },
    },
  );
  const ignore = (): undefined => undefined;
  handlerOf(layer)(request, Object.assign(Object.create(null) as object, { setHeader: ignore }), ignore);
  return app;
}

/**
 * The names of the parameters in the mount paths that led from `app` to `route`, whether or not the routers pass
 * them on. `baseUrl` is the part of the URL that those paths matched.
 */
export function mountParamsOf(app: Application, baseUrl: string, route: unknown): string[] {
  // Middleware may hide a router. If the route is not found, assume it is behind a middleware that matched.
  const ofMiddleware: string[] = [];
  const search = (router: object, path: string, outer: string[]): string[] | undefined => {
    for (const layer of layersOf(router) ?? []) {
      if (layer.route && layer.route === route && path === '') return outer;
      const match = layer.route ? undefined : matchMount(layer, path || '/');
      if (!match) continue;
      const [inner, names] = [mountedIn(layer), [...outer, ...match.names]];
      if (!layersOf(inner)) ofMiddleware.push(...names);
      const found = search(inner, path.slice(match.path.replace(/\/$/, '').length), names);
      if (found) return found;
    }
    return undefined;
  };
  return search(app, baseUrl, []) ?? ofMiddleware;
}

/** Matches as `layer.match` does, without storing the result in the layer. */
function matchMount(
  { slash, matchers = [], regexp, keys = [] }: Layer,
  path: string,
): { path: string; names: string[] } | undefined {
  if (slash) return { path: '', names: [] };
  const groups = regexp?.exec(path);
  if (groups)
    return { path: groups[0], names: keys.filter((_key, index) => groups[index + 1]).map(({ name }) => String(name)) };
  const match = matchers.map((matcher) => matcher(path)).find(Boolean);
  return match ? { path: match.path, names: Object.keys(match.params) } : undefined;
}
