import type { Express } from 'express';
import type { Settings } from 'express-cbv';
import { serve } from '../../../core/test/support/app';

/** In place of a template, prints the form of the context, its errors, and what a browser would send back untouched. */
class FormPrinter {
  constructor(readonly path: string) {}

  render({ form, filterForm = form, messages, objectList, sortLinks }: any, done: (error: null, text: string) => void) {
    const fields: any[] = filterForm?.boundFields ?? [];
    const sent = [
      ...fields.flatMap(({ name, values }) => values.map((value: string) => [name, value.replaceAll('\n', '\r\n')])),
      ...Object.entries(filterForm?.hidden ?? {}),
    ];
    done(
      null,
      JSON.stringify({ html: String(filterForm), errors: filterForm?.errors, sent, messages, objectList, sortLinks }),
    );
  }
}

export function serveForms(mount: (app: Express) => unknown, settings?: Settings) {
  return serve((app) => {
    app.set('view', FormPrinter).use((_request, response, next) => {
      response.type('json');
      next();
    });
    mount(app);
  }, settings);
}

/** A body of `pairs`, with `changes` in place of those of their names. */
export function bodyOf(pairs: [string, string][], changes: Record<string, string> = {}) {
  return new URLSearchParams([...pairs.filter(([name]) => !(name in changes)), ...Object.entries(changes)]).toString();
}
