import { ImproperlyConfigured } from '../../../query';
import { failAtStartup } from '../class-check/startup-errors';

/** The named routes of one router or app, with those of the routers that are mounted in it. */
export class RouteNames {
  readonly #paths = new Map<string, string>();
  readonly #mounted: { prefix: string; names: RouteNames }[] = [];

  add(name: string, path: string, viewName?: string): void {
    const taken = this.#paths.get(name);
    if (taken === undefined) this.#paths.set(name, path);
    else
      failAtStartup(
        new ImproperlyConfigured(`The routes ${taken} and ${path} are both named "${name}".`, {
          cure: 'Rename one.',
          code: 'duplicate-route-name',
        }),
        viewName,
      );
  }

  mount(prefix: unknown, names: RouteNames): void {
    const [first] = [prefix].flat();
    if (typeof first === 'string') this.#mounted.push({ prefix: first.replace(/\/$/, ''), names });
  }

  /** Returns the paths named `name`, in this router and those mounted in it. */
  pathsOf(name: string): string[] {
    const own = this.#paths.get(name);
    const below = this.#mounted.flatMap(({ prefix, names }) =>
      names.pathsOf(name).map((path) => joinPaths(prefix, path)),
    );
    return own === undefined ? below : [own, ...below];
  }

  all(): string[] {
    return [...this.#paths.keys(), ...this.#mounted.flatMap(({ names }) => names.all())];
  }
}

/** The root of a router that is mounted at `/shop` is `/shop`. */
export function joinPaths(prefix: string, path: string): string {
  return prefix !== '' && path === '/' ? prefix : prefix + path;
}
