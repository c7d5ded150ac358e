import { ImproperlyConfigured } from '../../../query';
import { failAtStartup } from '../class-check/startup-errors';
import type { ViewDefinition } from '../view-definition';

interface NamedRoute {
  readonly path: string;
  /** The view that the route leads to, unless its handler is a plain function. */
  readonly view: ViewDefinition | undefined;
}

/** The named routes of one router or app, with those of the routers that are mounted in it. */
export class RouteNames {
  readonly #routes = new Map<string, NamedRoute>();
  readonly #mounted: { prefix: string; names: RouteNames }[] = [];

  add(name: string, path: string, view?: ViewDefinition): void {
    const taken = this.#routes.get(name)?.path;
    if (taken === undefined) this.#routes.set(name, { path, view });
    else
      failAtStartup(
        new ImproperlyConfigured(`The routes ${taken} and ${path} are both named "${name}".`, {
          cure: 'Rename one.',
          code: 'duplicate-route-name',
        }),
        view?.className,
      );
  }

  mount(prefix: unknown, names: RouteNames): void {
    const [first] = [prefix].flat();
    if (typeof first === 'string') this.#mounted.push({ prefix: first.replace(/\/$/, ''), names });
  }

  /** Returns the routes named `name`, in this router and those mounted in it. */
  routesNamed(name: string): NamedRoute[] {
    const own = this.#routes.get(name);
    const below = this.#mounted.flatMap(({ prefix, names }) =>
      names.routesNamed(name).map(({ path, view }) => ({ path: joinPaths(prefix, path), view })),
    );
    return own === undefined ? below : [own, ...below];
  }

  all(): string[] {
    return [...this.#routes.keys(), ...this.#mounted.flatMap(({ names }) => names.all())];
  }
}

/** The root of a router that is mounted at `/shop` is `/shop`. */
export function joinPaths(prefix: string, path: string): string {
  return prefix !== '' && path === '/' ? prefix : prefix + path;
}
