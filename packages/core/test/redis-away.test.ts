import { randomUUID } from 'node:crypto';
import KeyvRedis, { createClient } from '@keyv/redis';
import { AddressRateThrottle, json, redisCounters, View } from 'express-cbv';
import { Redis } from 'ioredis';
import { Keyv } from 'keyv';
import { serve } from './support/app';
import { startProxy } from './support/proxy';

const { TEST_REDIS_URL } = process.env;

class Hello extends View {
  get() {
    return json({});
  }
}

(TEST_REDIS_URL ? describe : describe.skip).each(['down', 'silent'] as const)('while Redis is %s', (state) => {
  it.each(['ioredis', 'redis'])('throttles count in the process, and views are not cached (%s)', async (library) => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => undefined);
    const proxy = await startProxy(TEST_REDIS_URL!);
    const client: any =
      library === 'ioredis' ? new Redis(proxy.url, { lazyConnect: true }) : createClient({ url: proxy.url });
    const forCache = createClient({ url: proxy.url });
    for (const one of [client, forCache]) await one.on('error', () => undefined).connect();
    const prefix = randomUUID();
    const cache = new Keyv(new KeyvRedis(forCache), { namespace: prefix });
    const app = serve(
      (root) =>
        root
          .get('/throttled', Hello.asView({ throttles: [new AddressRateThrottle('2/minute')] }))
          .get('/cached', Hello.asView({ cacheTimeout: 60 })),
      { counters: redisCounters(client, { prefix }), cache },
    );
    try {
      proxy.become(state);
      const statuses = [];
      for (const path of ['/throttled', '/throttled', '/throttled', '/cached'])
        statuses.push((await app.get(path)).status);
      expect(statuses).toEqual([200, 200, 429, 200]);
    } finally {
      if (library === 'ioredis') client.disconnect();
      else client.destroy();
      forCache.destroy();
      proxy.close();
      logged.mockRestore();
    }
  });
});

(TEST_REDIS_URL ? it : it.skip)('connects a lazy client of ioredis, and shares its first counts', async () => {
  const clients = [1, 2].map(() => new Redis(TEST_REDIS_URL!, { lazyConnect: true }));
  const prefix = randomUUID();
  const both = clients.map((client) => redisCounters(client, { prefix }));
  const waits = await Promise.all([...both, ...both].map((counters) => counters.count('key', 3, 5)));
  for (const client of clients) client.disconnect();
  expect(waits.filter((wait) => wait === undefined)).toHaveLength(3);
});

(TEST_REDIS_URL ? it : it.skip)('caches in Redis for a time that is no whole number of milliseconds', async () => {
  const cache = new Keyv(new KeyvRedis(TEST_REDIS_URL), { namespace: randomUUID() });
  let runs = 0;
  class Counted extends View {
    get() {
      return json(++runs);
    }
  }
  const app = serve((root) => root.get('/', Counted.asView({ cacheTimeout: 100 / 3 })), { cache });
  const bodies = [(await app.get('/')).body, (await app.get('/')).body];
  await cache.disconnect();
  expect(bodies).toEqual([1, 1]);
});
