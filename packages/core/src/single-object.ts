// How a view finds one row. Pages and APIs share this, and have no common ancestor to hold it.
import { ImproperlyConfigured, lockRows, type Awaitable, type QuerySet } from '../../query';
import { NotFound } from './errors';
import { isSafe } from './origin';
import { getObjectOr404 } from './rows';
import { viewInternals, type View } from './view';

type GetObject<T> = (queryset?: QuerySet<T>) => Awaitable<T | null | undefined>;

/**
 * The one row of `rows` that matches, within the scopes of the permissions and passed by their object checks.
 * For a write it is locked first, so that what has been checked still holds when it is written.
 */
export async function findObject<T>(view: View, rows: QuerySet<T>, lookups: Record<string, string>): Promise<T> {
  const access = viewInternals.accessOf(view);
  const matching = ((await access.narrow(rows)) as QuerySet<unknown>).filter(lookups);
  if (!isSafe(view.request)) await lockRows(matching);
  const object = (await getObjectOr404(matching).catch((error: unknown) => {
    throw error instanceof NotFound ? access.outOfScope(error) : error;
  })) as T;
  await access.checkObject(object, rows);
  return object;
}

/** `getObject` as the outside sees it: whatever an override returns has been checked, and null is 404. */
export function guarded<T>(view: View, getObject: GetObject<T>, readRows: () => Promise<QuerySet<T>>): GetObject<T> {
  return async (queryset) => {
    const rows = queryset ?? (await readRows());
    const object = await getObject(rows);
    if (object === null || object === undefined) throw new NotFound();
    await viewInternals.accessOf(view).check(object, rows);
    return object;
  };
}

/** A view that writes rows must say who may. */
export function requirePermissions(view: View): void {
  if (viewInternals.accessOf(view).permissions.length > 0) return;
  throw new ImproperlyConfigured(noPermissions(view.constructor.name));
}

export function noPermissions(viewName: string): string {
  return `${viewName} writes, and states no permissions. Set \`permissions\`, to [AllowAny] if anyone may.`;
}
