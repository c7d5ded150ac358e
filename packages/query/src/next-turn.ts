// Lets other requests run during long work. Awaiting a synchronous driver, or a hook that needs no I/O, does not.
import { setImmediate } from 'node:timers/promises';
import type { Awaitable } from './awaitable';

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

export async function* inTurns<Item>(items: readonly Item[]): AsyncGenerator<Item> {
  for (const item of items) {
    await pauseIfBusy();
    yield item;
  }
}

/** Maps `items` one after another. */
export async function mapInTurns<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Awaitable<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for await (const item of inTurns(items)) results.push(await map(item));
  return results;
}
