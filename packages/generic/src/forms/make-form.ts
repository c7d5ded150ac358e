import { isSchema, rulesOf, type SchemaFor } from '../../../fields';
import { ImproperlyConfigured } from '../../../query';
import { Form, type FormOptions } from './form';

/** A subclass of `Form`, a class with class-validator decorators, or a Standard Schema. */
export type FormClass<T> = (new (options: never) => Form<T>) | (new () => T & object) | SchemaFor<T>;

/** Creates a form from a `formClass`, or else from the `fields` in `options`. */
export function makeForm<T>(Class: FormClass<T> | undefined, options: FormOptions<T>): Form<T> {
  if (isSchema(Class)) return new Form({ ...options, dataClass: Class });
  if (Class && (Class === Form || Class.prototype instanceof Form)) return new (Class as typeof Form<T>)(options);
  const dataClass = Class as (new () => T & object) | undefined;
  if (options.fields ?? options.queryset ?? rulesOf(dataClass).size > 0) return new Form({ ...options, dataClass });
  throw new ImproperlyConfigured(`${options.view?.constructor.name ?? 'The view'} has no form.`, {
    cure: 'Set `fields`, or `formClass` to a Form, a class with decorators or a schema.',
  });
}
