import type { Application } from 'express';
import { ImproperlyConfigured, isRecord, suggestion, type Database } from '../../query';
import { checkPermissionList, type Permission } from './permissions/permission';

/** What all the views of an app share. */
export interface Settings {
  /** Where `model` and `this.objects()` find rows. */
  readonly database?: Database;
  /** Where a refused visitor is sent to sign in: a URL, or the name of a route. */
  readonly loginUrl?: string;
  /** The permissions of views that state none. */
  readonly permissions?: readonly Permission[];
  /** Other sites whose pages may send unsafe requests, such as `https://admin.example.com`. */
  readonly trustedOrigins?: readonly string[];
}

const CHECKS: Record<keyof Settings, (value: unknown, where: string) => void> = {
  database: (value, where) => {
    if (isRecord(value) && typeof value.objects === 'function') return;
    throw new ImproperlyConfigured(`${where} must come from an adapter, as in \`typeorm(dataSource)\`.`);
  },
  loginUrl: (value, where) => {
    if (typeof value !== 'string') throw new ImproperlyConfigured(`${where} must be a URL or the name of a route.`);
  },
  permissions: checkPermissionList,
  trustedOrigins: (value, where) => {
    const isOrigin = (item: unknown): boolean =>
      typeof item === 'string' && URL.canParse(item) && new URL(item).origin === item;
    if (Array.isArray(value) && value.every(isOrigin)) return;
    throw new ImproperlyConfigured(`${where} must list origins with no path, such as ['https://example.com'].`);
  },
};

const KEY = 'express-cbv settings';

/**
 * Gives the views of `app` their settings. A mounted sub-app inherits those that it does not give itself.
 *
 * @example configure(app, { database: typeorm(dataSource), loginUrl: '/login' })
 */
export function configure(app: Application, settings: Settings): void {
  if (typeof (app as Partial<Application> | undefined)?.engine !== 'function') {
    throw new ImproperlyConfigured('configure() takes the Express app first, then the settings.');
  }
  for (const [name, value] of Object.entries(settings)) {
    if (!Object.hasOwn(CHECKS, name)) {
      const cure = suggestion(name, Object.keys(CHECKS)) || ` It takes: ${Object.keys(CHECKS).join(', ')}.`;
      throw new ImproperlyConfigured(`configure() has no setting "${name}".${cure}`);
    }
    CHECKS[name as keyof Settings](value, `The "${name}" of configure()`);
  }
  app.set(KEY, { ...ownSettings(app), ...settings });
}

export function settingsOf(app: Application): Settings {
  const parent = parentOf(app);
  return parent ? { ...settingsOf(parent), ...ownSettings(app) } : (ownSettings(app) ?? {});
}

/** The app that `app` is mounted in. */
export function parentOf(app: Application): Application | undefined {
  return (app as { parent?: Application }).parent;
}

function ownSettings(app: Application): Settings | undefined {
  const all = app.settings as Record<string, Settings>;
  return Object.hasOwn(all, KEY) ? all[KEY] : undefined;
}
