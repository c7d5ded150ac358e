// Going on from a value that may be a promise. Each `await` costs a turn of the queue, and more inside a transaction.

/** A value, or a promise of one. */
export type Awaitable<T> = T | PromiseLike<T>;

export function isThenable<T>(value: Awaitable<T>): value is PromiseLike<T> {
  return typeof value === 'object' && typeof (value as Partial<PromiseLike<T>> | null)?.then === 'function';
}

/** `next` of `value`: at once, unless that is a promise. As with `await`, what a foreign `then` returns is not trusted. */
export function andThen<T, Result>(value: Awaitable<T>, next: (value: T) => Awaitable<Result>): Awaitable<Result> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** As `Promise.all`, and with no promise unless one of `values` is. */
export function awaitAll<T>(values: readonly Awaitable<T>[]): Awaitable<T[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as T[]);
}

/** Calls `step` for each item, and waits for one that gives a promise before the next. */
export function eachInTurn<Item>(
  items: readonly Item[],
  step: (item: Item, index: number) => unknown,
  start = 0,
): Awaitable<unknown> {
  for (let index = start; index < items.length; index++) {
    const result = step(items[index] as Item, index);
    if (!isThenable(result)) continue;
    return index + 1 < items.length ? Promise.resolve(result).then(() => eachInTurn(items, step, index + 1)) : result;
  }
  return undefined;
}

/** What `work` gives. What it throws becomes a rejection, as in an async function. */
export function rejecting<Result>(work: () => Awaitable<Result>): Awaitable<Result> {
  try {
    return work();
  } catch (error) {
    // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- It is passed on as it was thrown.
    return Promise.reject(error);
  }
}

/** The first result of `step` that is not undefined. Each item waits for the one before, if that gives a promise. */
export function firstInTurn<Item, Result>(
  items: readonly Item[],
  step: (item: Item) => Awaitable<Result | undefined>,
  start = 0,
): Awaitable<Result | undefined> {
  for (let index = start; index < items.length; index++) {
    const result = step(items[index] as Item);
    if (isThenable(result))
      return Promise.resolve(result).then((found) => found ?? firstInTurn(items, step, index + 1));
    if (result !== undefined) return result;
  }
  return undefined;
}
