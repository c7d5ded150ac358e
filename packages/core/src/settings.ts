import type { Application, Request } from 'express';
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

const byApp = new WeakMap<Application, Settings>();
const byRequest = new WeakMap<object, Settings | undefined>();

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
  if (!byApp.has(app)) followRequests(app);
  byApp.set(app, { ...byApp.get(app), ...settings });
}

/** The settings of the apps that `request` is within, those of an inner one first. */
export function settingsOf(request: Request): Settings {
  return byRequest.get(request) ?? byApp.get(request.app) ?? {};
}

type Handle = (request: object, response: object, next?: (error?: unknown) => void) => void;

/** `request.app` would not do: an app that a router mounts has no parent, and stays there once it has been left. */
function followRequests(app: Application): void {
  const handle = (Reflect.get(app, 'handle') as Handle).bind(app);
  const follow: Handle = (request, response, next) => {
    const outer = byRequest.get(request);
    byRequest.set(request, outer ? { ...outer, ...byApp.get(app) } : byApp.get(app));
    const leave = (error?: unknown): void => {
      byRequest.set(request, outer);
      next?.(error);
    };
    handle(request, response, next && leave);
  };
  Object.assign(app, { handle: follow });
}
