/** A value, or a promise of one. */
export type Awaitable<T> = T | PromiseLike<T>;

/** For loops over rows or fields, where awaiting every plain value would be measurably slower. */
export function isThenable<T>(value: Awaitable<T>): value is PromiseLike<T> {
  return typeof value === 'object' && typeof (value as Partial<PromiseLike<T>> | null)?.then === 'function';
}

/** Calls `next` with `value`: at once, unless that is a promise. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Maps `items` one after another, and makes no promise unless `map` does. */
export function mapInOrder<T, Result>(
  items: readonly T[],
  map: (item: T) => Awaitable<Result>,
  results: Result[] = [],
): Awaitable<Result[]> {
  while (results.length < items.length) {
    const result = map(items[results.length] as T);
    if (isThenable(result)) return andThen(result, (done) => mapInOrder(items, map, [...results, done]));
    results.push(result);
  }
  return results;
}
