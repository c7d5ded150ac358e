import type { Application, Response } from 'express';
import { View } from '../../core';
import { exposeGetters } from './expose-getters';
import { OBJECT_OPTION_NAMES, OPTION_NAMES, withVariables, type ExpressViewClass } from './view-engines';

/** The variables passed to a template. */
export type Context = Record<string, unknown>;

/** What `asData` was given, by request. The context cannot hold a mark, since an override copies it. */
const markedData = new WeakMap<object, Context>();

/**
 * Returns `entries`, and keeps them from acting as options of the view engine. Use it for each entry of a context
 * that the app did not write itself, such as a route parameter, or a row under the name of its model.
 */
export function asData<Entries extends Context>(view: View, entries: Entries): Entries {
  markedData.set(view.request, { ...markedData.get(view.request), ...entries });
  return entries;
}

/** Renders through `response.render`, so that locals and middleware for layouts apply. */
export async function renderTemplate(response: Response, name: string, context: Context): Promise<string> {
  for (const value of Object.values(context)) if (value instanceof View) exposeGetters(value);

  const clashes = Object.keys(context).filter((key) => OPTION_NAMES.has(key) && isData(key, context, response));
  if (clashes.length === 0) return render(response, name, { ...context });

  const options = Object.fromEntries(Object.entries(context).filter(([key]) => !clashes.includes(key)));
  const variables = Object.fromEntries(clashes.map((key) => [key, context[key]]));
  // `response.render` finds its app on the request. Nothing else lets us act between Express and the engine without
  // changing the app for other requests.
  const { req: request } = response;
  const { app } = request;
  const ownApp = Object.getOwnPropertyDescriptor(request, 'app');
  Object.defineProperty(request, 'app', { value: appThatAdds(variables, app, response), configurable: true });
  try {
    return await render(response, name, options);
  } finally {
    if (ownApp) Object.defineProperty(request, 'app', ownApp);
    else Reflect.deleteProperty(request, 'app');
  }
}

/** Whether an entry that is named like an option was not meant as one. */
function isData(name: string, context: Context, response: Response): boolean {
  const value = context[name];
  if (value === undefined) return false;
  if (value === markedData.get(response.req)?.[name]) return true;
  if (typeof value !== 'object' || value === null) return false;
  return value === context.object || value === context.objectList || !OBJECT_OPTION_NAMES.has(name);
}

/** Returns a stand-in for `app`, whose views add `variables` after Express has read its own options. */
function appThatAdds(variables: Context, app: Application, response: Response): Application {
  const { body: _body, ...forLayout } = variables;
  const localBody: unknown = response.locals.body ?? app.locals.body;
  class ViewWithVariables extends (app.get('view') as ExpressViewClass) {
    override render(options: Context, done: unknown): void {
      // express-ejs-layouts renders the layout in a second call, with the page in `body`.
      const isLayout = options.body !== undefined && options.body !== localBody;
      super.render(withVariables(this, options, isLayout ? forLayout : variables), done);
    }
  }
  const settings: unknown = Object.create(app.settings as object, { view: { value: ViewWithVariables } });
  // These views hold the data of one request, so they must stay out of the app's cache.
  return Object.create(app, { settings: { value: settings }, cache: { value: {} } }) as Application;
}

function render(response: Response, name: string, options: Context): Promise<string> {
  return new Promise((resolve, reject) => {
    response.render(name, options, (error: Error | null, html) => {
      if (error) reject(error);
      else resolve(html);
    });
  });
}
