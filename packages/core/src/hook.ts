import { ImproperlyConfigured } from '../../query';

/**
 * The result of a hook that is synchronous in the library and may be asynchronous in an app.
 *
 * Such a hook is declared twice, with a type parameter `O` that nobody passes. A call leaves it `never` and gets `Own`,
 * so `super.getQueryset().filter(…)` needs no `await`. An override of two overloads is checked with the parameter
 * erased, and may return `Allowed`. Both overloads must be in the class, because an interface has no protected members.
 */
export type HookResult<O, Own, Allowed> = [O] extends [never] ? Own : Allowed;

/** Returns the result of a hook that must be synchronous, and rejects a promise with a clear error. */
export function synchronous<Result>(result: Result, owner: object, hook: string): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new ImproperlyConfigured(`${owner.constructor.name}.${hook}() cannot be async.`, {
    cure: 'Await what it needs in `setup()` or `dispatch()`.',
  });
}
