import express, { type Application } from 'express';
import { settingsOfApp, type Settings, type User } from '../../core';
import { configure } from '../../main';
import { isRecord } from '../../query';

/** A request for a test. Every part is optional. */
export interface TestRequest {
  /** Defaults to GET, or to POST if there is a `body`. */
  readonly method?: string;
  /** The path and the query. The default is `/`. */
  readonly url?: string;
  /** The route parameters, for a view that is called without a route. */
  readonly params?: Readonly<Record<string, string | number>>;
  readonly headers?: Readonly<Record<string, string>>;
  /** An object or an array is sent as JSON, and `URLSearchParams` and `FormData` as forms. */
  readonly body?: string | object;
  /** The signed-in user, regardless of the app's sessions and authenticators. Null means anonymous. */
  readonly user?: User | null | undefined;
  /** For a standalone view: the app whose settings and named routes it uses. `settings` overrides those. */
  readonly app?: Application;
  readonly settings?: Settings;
}

export function appOf({ app, settings = {} }: TestRequest): Application {
  const own = express();
  configure(own, { ...(app && settingsOfApp(app)), ...settings });
  // Avoids `use`, which would run the app's routes and give the app a parent.
  if (app) Object.assign(own, { parent: app, locals: app.locals }).set('view engine', app.get('view engine'));
  return own;
}

export function paramsOf({ params = {} }: TestRequest): Record<string, string> {
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, String(value)]));
}

/** Converts a test request to options for `fetch`. */
export function fetchOptions({
  body,
  headers,
  method = body === undefined ? 'GET' : 'POST',
}: TestRequest): RequestInit {
  const isNative = [URLSearchParams, FormData, Blob].some((Class) => body instanceof Class);
  const isData = !isNative && (isRecord(body) || Array.isArray(body));
  const all = new Headers(headers);
  if (isData && !all.has('Content-Type')) all.set('Content-Type', 'application/json');
  return {
    method: method.toUpperCase(),
    headers: all,
    body: isData ? JSON.stringify(body) : (body as RequestInit['body']),
  };
}
