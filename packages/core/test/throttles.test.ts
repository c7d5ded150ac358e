import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import {
  AddressRateThrottle,
  AnonRateThrottle,
  json,
  redisCounters,
  ScopedRateThrottle,
  UserRateThrottle,
  View,
} from 'express-cbv';
import { as, serve } from './support/app';

class Limited extends View {
  get() {
    return json('ok');
  }
}
const limited = (throttle: unknown, settings = {}) =>
  serve((app) => app.all('/', Limited.asView({ throttles: [throttle as any] })), settings);

async function statuses(app: ReturnType<typeof serve>, ...headers: object[]) {
  const seen = [];
  for (const set of headers) seen.push((await app.get('/').set({ ...set })).status);
  return seen;
}

describe('a throttle', () => {
  const [one, two] = [as({ id: 1 }), as({ id: 2 })];

  it('lets exactly ten of many requests at once through, in each app', async () => {
    const throttle = new UserRateThrottle('10/minute');
    for (const app of [limited(throttle), limited(throttle)]) {
      const replies = await Promise.all(Array.from({ length: 30 }, () => app.get('/')));
      expect(replies.filter(({ status }) => status === 200)).toHaveLength(10);
      expect(Number(replies.find(({ status }) => status === 429)?.headers['retry-after'])).toBeGreaterThan(50);
    }
  });

  it('counts users, visitors or addresses', async () => {
    expect(await statuses(limited(new UserRateThrottle('1/m')), one, two, {}, one, {})).toEqual([
      200, 200, 200, 429, 429,
    ]);
    expect(await statuses(limited(new AnonRateThrottle('1/m')), one, one, {}, {})).toEqual([200, 200, 200, 429]);
    expect(await statuses(limited(new AddressRateThrottle('1/m')), one, two)).toEqual([200, 429]);
  });

  it('tells clients apart as `trust proxy` says', async () => {
    const forwarded = ['192.0.2.1', '192.0.2.2'].map((address) => ({ 'X-Forwarded-For': address }));
    const app = limited(new AddressRateThrottle('1/m'));
    expect(await statuses(app, ...forwarded)).toEqual([200, 429]);
    app.express.set('trust proxy', 'loopback');
    expect(await statuses(app, ...forwarded)).toEqual([200, 200]);
  });

  it.each([
    ['2001:db8:0:1::1', '2001:DB8::1:ffff:0:0:2', 429],
    ['2001:db8:0:1::1', '2001:db8:0:2::1', 200],
    ['::ffff:192.0.2.1', '192.0.2.1', 429],
    ['::ffff:192.0.2.1', '::ffff:192.0.2.2', 200],
    ['unknown', 'unknown', 429],
  ])('answers %s and then %s with %d', async (first, second, status) => {
    const app = limited(new AddressRateThrottle('1/m'));
    app.express.set('trust proxy', 'loopback');
    expect(await statuses(app, { 'X-Forwarded-For': first }, { 'X-Forwarded-For': second })).toEqual([200, status]);
  });

  it('shares a count within a scope, and starts again after its window', async () => {
    const throttles = [new ScopedRateThrottle({ a: '1/s', b: '1/s' })];
    const app = serve((app) =>
      ['a', 'a', 'b'].map((throttleScope, index) => app.all(`/${index}`, Limited.asView({ throttles, throttleScope }))),
    );
    expect([(await app.get('/0')).status, (await app.get('/1')).status, (await app.get('/2')).status]).toEqual([
      200, 429, 200,
    ]);
    await delay(1050);
    await app.get('/1').expect(200);
  });

  it('counts in the process while Redis is away', async () => {
    const hangingUp = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    await once(hangingUp, 'listening');
    const { address, port } = hangingUp.address() as AddressInfo;
    const client = new Redis(port, address, { lazyConnect: true }).on('error', () => undefined);
    try {
      const counters = redisCounters(client);
      expect(await statuses(limited(new AddressRateThrottle('1/m'), { counters }), {}, {})).toEqual([200, 429]);
    } finally {
      client.disconnect();
      hangingUp.close();
    }
  });

  it('refuses what is not a rate, and a class in place of an instance', () => {
    expect(() => new UserRateThrottle('10 per minute')).toThrow('is not a rate');
    expect(() => limited(UserRateThrottle)).toThrow('Limited.throttles takes instances');
  });
});
