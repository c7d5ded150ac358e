import { rulesIn, type Permission } from '../../core';
import { ImproperlyConfigured } from '../../query';

const warned = new Set<string>();

/** Warns, once per view, about an object permission that a list does not check. */
export function warnOfUnscoped(viewName: string, permissions: readonly Permission[] = []): void {
  const warning = warned.has(viewName) ? undefined : unscopedWarning(viewName, permissions);
  if (!warning) return;
  warned.add(viewName);
  process.emitWarning(warning.message, { code: 'EXPRESS_CBV_UNSCOPED_LIST' });
}

export function unscopedWarning(
  viewName: string,
  permissions: readonly Permission[],
): ImproperlyConfigured | undefined {
  if (!rulesIn(permissions).some((rule) => 'hasObjectPermission' in rule && !rule.scope)) return undefined;
  return new ImproperlyConfigured(
    `${viewName} lists rows, and one of its permissions has hasObjectPermission() but no scope(), so the list ` +
      'shows rows that the permission refuses.',
    { cure: 'Give it a scope. If all may be listed, use `scope: (rows) => rows`.' },
  );
}
