import type { Form, Page, Paginator } from 'express-cbv';

/** What Express adds to a context, the view itself, and what Django adds later. */
const NOT_FACTS = new Set(['view', 'settings', 'cache', '_locals', 'messages']);

/** Express's `view` class. In place of a template, it prints the facts of the context as JSON. */
export class Probe {
  constructor(readonly path: string) {}

  render(context: object, done: (error: null, page: string) => void): void {
    const facts = Object.entries(context).filter(([key]) => !NOT_FACTS.has(key));
    done(
      null,
      JSON.stringify({
        template: this.path,
        context: Object.fromEntries(facts.map(([key, value]) => [key, fact(key, value)])),
      }),
    );
  }
}

function fact(key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (key === 'paginator') {
    const { count, numPages, perPage } = value as Paginator<unknown>;
    return { count, numPages, perPage };
  }
  if (key === 'pageObj') {
    const { number, hasNext, hasPrevious, startIndex, endIndex } = value as Page<unknown>;
    return { number, hasNext, hasPrevious, startIndex, endIndex };
  }
  if (key === 'form') {
    const { boundFields, errors } = value as Form;
    return { fields: boundFields.map(({ name }) => name), errors: Object.keys(errors).sort() };
  }
  if (Array.isArray(value)) return value.map((item) => fact('', item));
  return 'id' in value ? value.id : value;
}
