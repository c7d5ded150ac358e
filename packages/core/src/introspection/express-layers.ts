// Express has no public way to list its routes. All that is known of its inside is in this file.
import type { Application } from 'express';

export interface Layer {
  readonly name: string;
  readonly handle: (request: object, response: object, next: () => void) => void;
  /** In the stack of a route: the one method that it is for. */
  readonly method?: string;
  readonly route?: { readonly path: unknown; readonly stack: readonly Layer[] };
  /** From router 2.3 on. */
  readonly rawPath?: unknown;
  /** In Express 5. */
  readonly matchers?: readonly ((path: string) => { params: object } | false)[];
  /** In Express 4. */
  readonly regexp?: RegExp;
  readonly keys?: readonly { name: string | number }[];
}

const GROUP = /\((?!\?)(?:\\.|\[(?:\\.|[^\]])*\]|\([^()]*\)|[^()])*\)/g;

const mountedRouters = new WeakMap<Layer, object>();

export function isApp(value: unknown): value is Application {
  return typeof value === 'function' && 'engine' in value && 'handle' in value;
}

/** The layers of an app or a router, and nothing for other middleware. */
export function layersOf(handler: object): readonly Layer[] | undefined {
  const router: unknown = isApp(handler)
    ? Reflect.get(handler, 'lazyrouter' in handler ? '_router' : 'router')
    : handler;
  const { stack } = Object(router) as { stack?: unknown };
  return Array.isArray(stack) ? (stack as Layer[]) : undefined;
}

/** Notes that the latest layer of `app` stands for `router`. */
export function noteMount(app: Application, router: object): void {
  const layer = layersOf(app)?.at(-1);
  if (layer) mountedRouters.set(layer, router);
}

/** The middleware, router or app that `use` was given. */
export function mountedIn(layer: Layer): object {
  return mountedRouters.get(layer) ?? (layer.name === 'mounted_app' ? subAppOf(layer) : undefined) ?? layer.handle;
}

/** The paths that `use` was given. Where Express has kept only a pattern, they are read back from it. */
export function mountPathsOf({ rawPath, matchers, regexp, keys = [] }: Layer): unknown[] {
  if (rawPath !== undefined) return [rawPath].flat();
  const names = keys.map(({ name }) => String(name));
  return regexp ? pathsOf(regexp, names) : (matchers ?? []).flatMap(pathsOfMatcher);
}

/** Express keeps a sub-app in a closure. It gives itself away by becoming the prototype of a request, before any middleware. */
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
  layer.handle(request, Object.assign(Object.create(null) as object, { setHeader: ignore }), ignore);
  return app;
}

/** The pattern is in a closure too. For the length of one call, every pattern matches, and this one is seen. */
function pathsOfMatcher(matcher: NonNullable<Layer['matchers']>[number]): unknown[] {
  const exec = Object.getOwnPropertyDescriptor(RegExp.prototype, 'exec') ?? {};
  const seen: RegExp[] = [];
  let match;
  try {
    RegExp.prototype.exec = function (this: RegExp) {
      Object.defineProperty(RegExp.prototype, 'exec', exec);
      seen.push(this);
      return new RegExp(`${this.source}|`).exec('')?.fill('value') ?? null;
    };
    match = matcher('');
  } finally {
    Object.defineProperty(RegExp.prototype, 'exec', exec);
  }
  return seen.flatMap((pattern) => pathsOf(pattern, match ? Object.keys(match.params) : []));
}

function pathsOf(pattern: RegExp, names: readonly string[]): unknown[] {
  let index = 0;
  const paths = pattern.source
    .replace(GROUP, () => `:${names[index++ % names.length] ?? ''}`)
    .replace(/\(\?=\\\/\|\$\)|\(\?:\\\/\$\)\?|\\\/\?/g, '')
    .replace(/\(\?:|(?<!\\)[)^]/g, '')
    .split('|');
  const isPlain = paths.every((path) => /^(\\[^\w]|:\w+\??|[^\\[\]{}()*+?.$])*$/.test(path));
  return isPlain ? paths.map((path) => path.replace(/\\(.)/g, '$1')) : [pattern];
}
