import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes, type RateLimiterAbstract } from 'rate-limiter-flexible';
import { ImproperlyConfigured } from '../../../query';
import { CircuitBreaker } from '../circuit-breaker';

/** The store in which throttles count requests. */
export interface Counters {
  /** Counts one request. Returns the seconds to wait if it exceeds `limit` requests in a window of `seconds`. */
  count(key: string, limit: number, seconds: number): Promise<number | undefined>;
}

interface Window {
  readonly points: number;
  readonly duration: number;
}

/** Creates counters in this process's memory. By default, each app has its own. */
export function memoryCounters(): Counters {
  return countersOf((window) => new RateLimiterMemory(window));
}

/**
 * Creates counters in Redis, shared by all processes. `client` is an ioredis or redis client.
 * If Redis is unavailable or takes over a second, each process falls back to its own counters.
 */
export function redisCounters(client: object, { prefix = 'express-cbv' } = {}): Counters {
  if (typeof client !== 'object' || !('multi' in Object(client)))
    throw new ImproperlyConfigured('redisCounters() takes a client of ioredis or redis, such as `new Redis(url)`.');
  const fallback = memoryCounters();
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
  const connect = lazyConnector(client);
  return {
    count: (...request) =>
      breaker.ask(
        () => connect().then(() => shared.count(...request)),
        () => fallback.count(...request),
      ),
  };
}

/** With `lazyConnect`, ioredis connects at its first command. The limiter sends none until the client is ready. */
function lazyConnector(client: { status?: string; connect?(): Promise<unknown> }): () => Promise<unknown> {
  let connecting: Promise<unknown> = Promise.resolve();
  return () => {
    if (client.status === 'wait') connecting = client.connect?.().catch(() => undefined) ?? connecting;
    return connecting;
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
      } catch (rejection) {
        if (rejection instanceof RateLimiterRes) return Math.max(1, Math.ceil(rejection.msBeforeNext / 1000));
        throw rejection;
      }
    },
  };
}
