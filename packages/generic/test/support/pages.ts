import type { Express } from 'express';
import type { Settings } from 'express-cbv';
import { serve } from '../../../core/test/support/app';

export { as } from '../../../core/test/support/app';

/** In place of a template, prints its name and its context. */
class Printer {
  constructor(readonly path: string) {}

  render(
    { view, settings: _settings, cache: _cache, _locals, ...context }: any,
    done: (error: null, text: string) => void,
  ) {
    done(null, JSON.stringify({ template: this.path, view: view?.constructor.name, ...context }));
  }
}

/** An app whose pages are JSON. */
export function servePages(mount: (app: Express) => unknown, settings?: Settings) {
  return serve((app) => {
    app.set('view', Printer).use((_request, response, next) => {
      response.type('json');
      next();
    });
    mount(app);
  }, settings);
}
