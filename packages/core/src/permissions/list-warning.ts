import { Combination, type Permission } from './permission';

const warned = new Set<string>();

/** Warns, once for each view, of an object check that a list would leave out. */
export function warnOfUnscoped(viewName: string, permissions: readonly Permission[] = []): void {
  for (const permission of permissions) {
    if (permission instanceof Combination) warnOfUnscoped(viewName, permission.parts);
    else if ('hasObjectPermission' in permission && !permission.scope && !warned.has(viewName)) {
      warned.add(viewName);
      process.emitWarning(
        `${viewName} lists rows, and one of its permissions has hasObjectPermission() but no scope(), so the list ` +
          'shows rows that the permission refuses. Give it a scope. If all may be listed, use `scope: (rows) => rows`.',
        { code: 'EXPRESS_CBV_UNSCOPED_LIST' },
      );
    }
  }
}
