import { setTimeout as delay } from 'node:timers/promises';
import { json, TemplateView } from 'express-cbv';
import { as, servePages } from './support/pages';

function cached(overrides: object = {}, during: (view: any) => unknown = () => undefined, settings = {}) {
  let runs = 0;
  class Counted extends TemplateView {
    override templateName = 'page';
    override cacheTimeout = 60;
    override async get() {
      const run = ++runs;
      await delay(20);
      return (during(this) as any) ?? this.render({ run, user: this.user });
    }
  }
  const app = servePages((app) => app.all('/', Counted.asView(overrides)), settings);
  return Object.assign(app, {
    run: async (headers: object = {}, url = '/') => (await app.get(url).set({ ...headers })).body.run,
  });
}

describe('a cached view', () => {
  it('runs once for concurrent misses, and again after its timeout or for another query', async () => {
    const app = cached({ cacheTimeout: 0.5 });
    expect(await Promise.all([app.run(), app.run(), app.run()])).toEqual([1, 1, 1]);
    expect([await app.run(), await app.run({}, '/?a=1')]).toEqual([1, 2]);
    await delay(520);
    expect(await app.run()).toBe(3);
  });

  it('does not wait past its timeout for a request that has not ended', async () => {
    let finish: ((reply: unknown) => void) | undefined;
    const app = cached({ cacheTimeout: 0.2 }, () =>
      finish ? undefined : new Promise((resolve) => (finish = resolve)),
    );
    const stuck = app.run();
    while (!finish) await delay(5);
    expect(await app.run()).toBe(2);
    finish(json({ run: 1 }));
    expect(await stuck).toBe(1);
  });

  it("never gives one user's reply to another, whatever its key", async () => {
    const app = cached({ getCacheKey: () => 'same' });
    const askers = [as({ id: 1 }), as({ id: 2 }), {}, { Cookie: 'cart=1' }, { Authorization: 'Key a' }];
    const runs = await Promise.all(askers.map((headers) => app.run(headers)));
    expect(new Set(runs).size).toBe(5);
    expect(await Promise.all(askers.map((headers) => app.run(headers)))).toEqual(runs);
    await app
      .get('/')
      .set(as({ name: 'no id' }))
      .expect(500);
  });

  it('checks the permissions before it looks', async () => {
    let isOpen = true;
    const app = cached({ permissions: [() => isOpen] });
    await app.get('/').expect(200);
    isOpen = false;
    await app.get('/').expect(403);
  });

  it('keeps its headers, and minds its Vary', async () => {
    const app = cached({}, (view) => void view.response.vary('X-Tenant').set('X-A', 'b'));
    expect([
      await app.run({ 'X-Tenant': 'a' }),
      await app.run({ 'X-Tenant': 'a' }),
      await app.run({ 'X-Tenant': 'b' }),
    ]).toEqual([1, 1, 2]);
    await app.get('/').set('X-Tenant', 'b').expect('X-A', 'b').expect('Content-Type', /json/);
  });

  it.each<[string, (view: any) => unknown]>([
    ['sets a cookie', (view) => void view.response.cookie('a', 'b')],
    ['says no-store', (view) => void view.response.set('Cache-Control', 'no-store')],
    ['is not a 200', () => json({ run: Math.random() }, { status: 202 })],
  ])('keeps no reply that %s', async (_name, during) => {
    const app = cached({}, during);
    expect(new Set([...(await Promise.all([app.run(), app.run()])), await app.run()]).size).toBe(3);
  });

  it('shows a message that waits in the session, and only once', async () => {
    const session = {};
    const app = servePages((app) => {
      app.use((request, _response, next) => {
        Object.assign(request, { session });
        next();
      });
      class Page extends TemplateView {
        post() {
          this.messages.success('Saved');
          return json({});
        }
      }
      app.all('/', Page.asView({ templateName: 'page', cacheTimeout: 60 }));
    });
    const shown = async () => (await app.get('/')).body.messages.length;
    expect(await shown()).toBe(0);
    await app.post('/').expect(200);
    expect([await shown(), await shown()]).toEqual([1, 0]);
  });

  it('leaves a store that is silent alone, and says so once', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => undefined);
    const silent = jest.fn(() => new Promise(() => undefined));
    const app = cached({}, undefined, { cache: { get: silent, set: silent } });
    expect([await app.run(), await app.run(), await app.run()]).toEqual([1, 2, 3]);
    expect([silent.mock.calls.length, logged.mock.calls.length]).toEqual([1, 1]);
    logged.mockRestore();
  });

  it('answers when its store fails', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => undefined);
    const fail = () => Promise.reject(new Error('away'));
    expect(await cached({}, undefined, { cache: { get: fail, set: fail } }).run()).toBe(1);
    logged.mockRestore();
  });
});
