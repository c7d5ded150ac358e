import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes, type RateLimiterAbstract } from 'rate-limiter-flexible';
import { ImproperlyConfigured } from '../../../query';
import { CircuitBreaker } from '../circuit-breaker';

/** Where throttles count requests. */
export interface Counters {
  /** Counts one request. It gives the seconds to wait when that is more than `limit` in a window of `seconds`. */
  count(key: string, limit: number, seconds: number): Promise<number | undefined>;
}

interface Window {
  readonly points: number;
  readonly duration: number;
}

/** Counters in this process. Each app has its own by default. */
export function memoryCounters(): Counters {
  return countersOf((window) => new RateLimiterMemory(window));
}

/**
 * Counters that every process on one Redis shares. `client` is from ioredis or redis.
 * While Redis is away, or takes over a second, each process counts for itself.
 */
export function redisCounters(client: object, { prefix = 'express-cbv' } = {}): Counters {
  if (typeof client !== 'object' || !('multi' in Object(client)))
    throw new ImproperlyConfigured('redisCounters() takes a client of ioredis or redis, such as `new Redis(url)`.');
  const own = memoryCounters();
  const breaker = new CircuitBreaker('Redis has failed. While it does, this process counts throttles for itself.');
  const shared = countersOf(
    (window) =>
      new RateLimiterRedis({
        ...window,
        storeClient: client,
        keyPrefix: `${prefix}:throttle`,
        useRedisPackage: !('defineCommand' in client),
        rejectIfRedisNotReady: true,
      }),
  );
  return {
    count: (...request) =>
      breaker.ask(
        () => shared.count(...request),
        () => own.count(...request),
      ),
  };
}

function countersOf(makeLimiter: (window: Window) => RateLimiterAbstract): Counters {
  const limiters = new Map<string, RateLimiterAbstract>();
  return {
    async count(key, points, duration) {
      const rate = `${String(points)}/${String(duration)}`;
      const limiter = limiters.get(rate) ?? makeLimiter({ points, duration });
      limiters.set(rate, limiter);
      try {
        await limiter.consume(`${rate}:${key}`);
        return undefined;
      } catch (refusal) {
        if (refusal instanceof RateLimiterRes) return Math.max(1, Math.ceil(refusal.msBeforeNext / 1000));
        throw refusal;
      }
    },
  };
}
