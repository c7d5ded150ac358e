// Lets other requests run during long work. Awaiting a synchronous driver, or a hook that needs no I/O, does not.
import { setImmediate } from 'node:timers/promises';
import { isThenable, type Awaitable } from './awaitable';

/** Resolves once the event loop has run. It is taken at load time, so that an app's fake timers do not hold it up. */
export const nextTurn: () => Promise<void> = setImmediate;

const MAX_BUSY_MILLISECONDS = 20;

/** When long work began or went on in this turn of the event loop. */
let busySince: number | undefined;

/** Await this in each round of a long loop. */
export function pauseIfBusy(): Promise<void> | undefined {
  if (busySince === undefined) startClock();
  else if (performance.now() - busySince >= MAX_BUSY_MILLISECONDS) return nextTurn().then(startClock);
  return undefined;
}

function startClock(): void {
  busySince = performance.now();
  void nextTurn().then(() => (busySince = undefined));
}

/** For a `for await` loop, which then pauses between `items` if it has been busy. */
export function inTurns<Item>(items: readonly Item[]): AsyncIterable<Item> {
  let index = 0;
  const step = (): IteratorResult<Item, undefined> =>
    index < items.length ? { done: false, value: items[index++] as Item } : { done: true, value: undefined };
  // A generator would make several promises for each item.
  const next = (): Promise<IteratorResult<Item, undefined>> => pauseIfBusy()?.then(step) ?? Promise.resolve(step());
  return { [Symbol.asyncIterator]: () => ({ next }) };
}

/** Maps `items` one after another. */
export async function mapInTurns<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Awaitable<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    const pause = pauseIfBusy();
    if (pause) await pause;
    const result = map(item);
    results.push(isThenable(result) ? await result : result);
  }
  return results;
}
