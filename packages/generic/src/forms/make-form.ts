import { rulesOf } from '../../../fields';
import { ImproperlyConfigured } from '../../../query';
import { Form, type FormOptions } from './form';

/** A subclass of `Form`, or a class with class-validator decorators. */
export type FormClass<T> = (new (options: never) => Form<T>) | (new () => T & object);

/** Creates a form from a `formClass`, or else from the `fields` in `options`. */
export function makeForm<T>(Class: FormClass<T> | undefined, options: FormOptions<T>): Form<T> {
  if (Class && (Class === Form || Class.prototype instanceof Form)) return new (Class as typeof Form<T>)(options);
  const dataClass = Class as FormOptions<T>['dataClass'];
  if (options.fields ?? options.queryset ?? rulesOf(dataClass).size > 0) return new Form({ ...options, dataClass });
  throw new ImproperlyConfigured(`${options.view?.constructor.name ?? 'The view'} has no form.`, {
    cure: 'Set `fields`, or `formClass` to a Form or a class with decorators.',
  });
}
