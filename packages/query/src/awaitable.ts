/** A value, or a promise of one. */
export type Awaitable<T> = T | PromiseLike<T>;

/** For loops over rows or fields, where awaiting every plain value would be measurably slower. */
export function isThenable<T>(value: Awaitable<T>): value is PromiseLike<T> {
  return typeof value === 'object' && typeof (value as Partial<PromiseLike<T>> | null)?.then === 'function';
}
