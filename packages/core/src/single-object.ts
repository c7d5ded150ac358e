// How a view finds one row. Pages and APIs share this, and have no common ancestor to hold it.
import { andThen, DoesNotExist, ImproperlyConfigured, lockRows, type Awaitable, type QuerySet } from '../../query';
import { NotFound } from './errors';
import { isSafe } from './methods';
import { viewInternals, type View } from './view';

type GetObject<T> = (queryset?: QuerySet<T>) => Awaitable<T | null | undefined>;

/**
 * The one row of `rows` that matches, within the scopes of the permissions and passed by their object checks.
 * For a write it is locked first, so that what has been checked still holds when it is written.
 */
export function findObject<T>(view: View, rows: QuerySet<T>, lookups: Record<string, string>): Awaitable<T> {
  const access = viewInternals.accessOf(view);
  const check = (object: unknown): Awaitable<T> => andThen(access.checkObject(object, rows), () => object as T);
  const refuse = (error: unknown): never => {
    throw error instanceof DoesNotExist ? access.outOfScope(new NotFound(undefined, { cause: error })) : error;
  };
  return andThen(access.narrow<unknown>(rows), (reachable) => {
    const matching = reachable.filter(lookups);
    return andThen(isSafe(view.request) ? undefined : lockRows(matching), () => matching.get().then(check, refuse));
  });
}

/** `getObject` as the outside sees it: whatever an override returns has been checked, and null is 404. */
export function guarded<T>(
  view: View,
  getObject: GetObject<T>,
  readRows: () => Awaitable<QuerySet<T>>,
): (queryset?: QuerySet<T>) => Promise<T> {
  return async (queryset) => {
    const rows = queryset ?? (await readRows());
    const object = await getObject(rows);
    if (object === null || object === undefined) throw new NotFound();
    return andThen(viewInternals.accessOf(view).check(object, rows), () => object);
  };
}

/** A view that writes rows must say who may. */
export function requirePermissions(view: View): void {
  if (viewInternals.accessOf(view).permissions.length > 0) return;
  throw noPermissions(view.constructor.name);
}

export function noPermissions(viewName: string): ImproperlyConfigured {
  return new ImproperlyConfigured(`${viewName} writes, and states no permissions.`, {
    cure: 'Set `permissions`, to [AllowAny] if anyone may.',
  });
}
