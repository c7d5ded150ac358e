// What DRF's routers take, and ours would drop.
import { ImproperlyConfigured } from '../../../query';
import { lettersOf } from './members';
import { failAtStartup } from './startup-errors';

/** DRF's `basename` in the options of `register`, where it may be passed by name or by position. */
export function basenameIn(options: object | string): string | undefined {
  if (typeof options === 'string') return options;
  const [, basename] = Object.entries(options).find(([name]) => lettersOf(name) === 'basename') ?? [];
  return typeof basename === 'string' ? basename : undefined;
}

/** Rejects `trailingSlash: false`. With true, it asks for what happens anyway. */
export function checkRouterOptions(options: object = {}): void {
  const [given] = Object.entries(options).find(([name, value]) => lettersOf(name) === 'trailingslash' && !value) ?? [];
  if (given === undefined) return;
  const error = new ImproperlyConfigured(`viewRouter() would ignore "${given}".`, {
    cure: 'Remove it: the last slash is optional in a request.',
    code: 'ignored-name',
  });
  failAtStartup(error);
}
