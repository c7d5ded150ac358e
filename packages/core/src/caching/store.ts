import { Keyv } from 'keyv';
import { LRUCache } from 'lru-cache';
import { memoizeWeak } from '../../../query';
import { CircuitBreaker } from '../circuit-breaker';

/** The part of Keyv that is used. */
export interface CacheStore {
  get(key: string): Promise<unknown>;
  set(key: string, value: unknown, milliseconds: number): Promise<unknown>;
}

const MEMORY_CHARACTERS = 32 * 1024 * 1024;

/** Keyv's own memory has no bound, and every new query is a new key. */
export function memoryStore(): CacheStore {
  const entries = new LRUCache<string, string>({
    maxSize: MEMORY_CHARACTERS,
    sizeCalculation: (value, key) => value.length + key.length,
  });
  const store = {
    get: (key: string) => entries.get(key),
    set: (key: string, value: string) => entries.set(key, value),
    delete: (key: string) => entries.delete(key),
    clear: entries.clear.bind(entries),
  };
  return new Keyv({ store });
}

/** The same store, for which being away or slow is a miss. */
export const forgiving = memoizeWeak((store: CacheStore): CacheStore => {
  const breaker = new CircuitBreaker('The cache of replies has failed. While it does, nothing is cached.');
  const orNothing = (attempt: () => Promise<unknown>): Promise<unknown> => breaker.ask(attempt, () => undefined);
  return {
    get: (key) => orNothing(() => store.get(key)),
    set: (...entry) => orNothing(() => store.set(...entry)),
  };
});
