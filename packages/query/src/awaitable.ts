// Going on from a value that may be a promise. Each `await` costs a turn of the queue, and more inside a transaction.

export type Awaitable<T> = T | PromiseLike<T>;

export function isThenable<T>(value: Awaitable<T>): value is PromiseLike<T> {
  return typeof (value as Partial<PromiseLike<T>> | undefined)?.then === 'function';
}

/** `next` of `value`: at once, unless that is a promise. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return isThenable(value) ? value.then(next) : next(value);
}

/** As `Promise.all`, and with no promise unless one of `values` is. */
export function allOf<T>(values: readonly Awaitable<T>[]): Awaitable<T[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as T[]);
}
