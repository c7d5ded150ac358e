import { Keyv } from 'keyv';
import { LRUCache } from 'lru-cache';
import { memoizeWeak } from '../../../query';
import { CircuitBreaker } from '../circuit-breaker';

/** The part of Keyv's interface that the cache uses. */
export interface CacheStore {
  get(key: string): Promise<unknown>;
  set(key: string, value: unknown, milliseconds: number): Promise<unknown>;
}

const MEMORY_CHARACTERS = 32 * 1024 * 1024;

/** Uses an LRU cache, because Keyv's default store is unbounded and every new query string adds a key. */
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

/** Wraps a store so that a failure or a timeout counts as a cache miss. */
export const failSafe = memoizeWeak((store: CacheStore): CacheStore => {
  const breaker = new CircuitBreaker('The cache of replies has failed. While it does, nothing is cached.');
  const orMiss = (attempt: () => Promise<unknown>): Promise<unknown> => breaker.ask(attempt, () => undefined);
  return {
    get: (key) => orMiss(() => store.get(key)),
    set: (...entry) => orMiss(() => store.set(...entry)),
  };
});
