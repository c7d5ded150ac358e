import { ImproperlyConfigured } from '../../query';

/**
 * The result of a hook that is synchronous in the library and may be asynchronous in an app.
 *
 * Such a hook is declared twice, with a type parameter that nobody passes. A call leaves it `never` and gets `Own`,
 * so `super.getQueryset().filter(…)` needs no `await`. An override of two overloads is checked with the parameter
 * erased, and may return `Allowed`.
 */
export type HookResult<Override, Own, Allowed> = [Override] extends [never] ? Own : Allowed;

/** What a hook gave that one of the library's synchronous hooks has called. */
export function synchronous<Result>(result: Result, owner: object, hook: string): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new ImproperlyConfigured(`${owner.constructor.name}.${hook}() cannot be async.`, {
    cure: 'Await what it needs in `setup()` or `dispatch()`.',
  });
}

/** A test of whether an object has the library's own method `name`, which no subclass or patch has replaced. */
export function ownMethodsOf(prototype: object): (object: object, name: string) => boolean {
  const methods = new Map(
    Object.entries(Object.getOwnPropertyDescriptors(prototype)).map(([name, { value }]) => [name, value as unknown]),
  );
  return (object, name) => (object as Record<string, unknown>)[name] === methods.get(name);
}
