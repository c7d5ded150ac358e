import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { EventEmitter, once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import express from 'express';
import { configure, json, NotFound, PermissionDenied, redirect, Reply, View, type RequestEvent } from 'express-cbv';
import { serve } from './support/app';

const STEPS = [
  'setup',
  'negotiate',
  'authenticate',
  'checkOrigin',
  'checkPermissions',
  'checkThrottles',
  'dispatch',
  'get',
  'finalizeResponse',
];

class Hello extends View {
  get(): unknown {
    return json({ hello: 'world' });
  }
}

const serveView = (Class: typeof View, path = '/') => serve((app) => app.all(path, Class.asView()));

/** A view whose hooks are all async and note that they ran. `during` runs inside each. */
function traced(during: (step: string, view: View) => unknown = () => undefined) {
  const ran: string[] = [];
  const done = new EventEmitter();
  class Traced extends Hello {}
  for (const step of [...STEPS, 'handleException', 'teardown']) {
    Reflect.set(Traced.prototype, step, async function (this: View, ...args: unknown[]) {
      ran.push(step);
      if (step === 'teardown') done.emit('teardown');
      return (await during(step, this)) ?? Reflect.get(Hello.prototype, step).apply(this, args);
    });
  }
  return { app: serveView(Traced), ran, tornDown: once(done, 'teardown') };
}

describe('the order of a request', () => {
  it('runs each hook once', async () => {
    const { app, ran, tornDown } = traced();
    await app.get('/').expect(200, { hello: 'world' });
    await tornDown;
    expect(ran).toEqual([...STEPS, 'teardown']);
  });

  it.each(STEPS)('gives the error middleware, once, what %s rejects with, and then tears down', async (failing) => {
    const { app, ran, tornDown } = traced((step) => (step === failing ? Promise.reject(new Error(step)) : undefined));
    await app.get('/').expect(500, { name: 'Error', message: failing });
    await tornDown;
    const handled = failing === 'finalizeResponse' ? [] : ['handleException'];
    expect(ran).toEqual([...STEPS.slice(0, STEPS.indexOf(failing) + 1), ...handled, 'teardown']);
    expect(app.errors).toHaveLength(1);
  });

  it.each([undefined, null, 'route', 0])('does not take a thrown %s for a wish to go on', async (thrown) => {
    const { app } = traced((step) => {
      if (step === 'get') throw thrown as unknown as Error;
    });
    await app.get('/').expect(500);
  });

  it.each([
    ['returns a reply', () => redirect('/away')],
    ['answers through the response', (view: View) => view.response.redirect('/away')],
  ])('ends at a step that %s', async (_name, answer) => {
    const { app, ran } = traced((step, view) => (step === 'checkPermissions' ? answer(view) : undefined));
    await app.get('/').expect(302);
    expect(ran).not.toContain('get');
  });

  it('does not let a check refuse in silence by returning false', async () => {
    const { app, ran } = traced((step) => (step === 'checkPermissions' ? false : undefined));
    await app.get('/').expect(500, /Throw `PermissionDenied`/);
    expect(ran).not.toContain('get');
  });

  it('lets handleException answer, and finalizeResponse change any reply', async () => {
    class Caught extends View {
      get() {
        throw new NotFound('No book.');
      }
      override handleException(error: Error) {
        return json({ caught: error.message }, { status: 418 });
      }
      override finalizeResponse(reply: Reply) {
        reply.headers['X-Seen'] = 'yes';
        return reply;
      }
    }
    await serveView(Caught).get('/').expect(418, { caught: 'No book.' }).expect('X-Seen', 'yes');
  });

  it('tears down after the client has left, once the handler has ended', async () => {
    let ended = false;
    const { app, ran, tornDown } = traced(async (step, view) => {
      if (step !== 'get') return;
      await once(view.response, 'close');
      await delay(10);
      ended = true;
    });
    await expect(app.get('/').timeout(100)).rejects.toThrow('Timeout');
    await tornDown;
    expect([ended, ran.filter((step) => step === 'teardown'), app.errors]).toEqual([true, ['teardown'], []]);
  });

  it('logs a teardown that fails, and still publishes the event', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => undefined);
    class Failing extends View {
      get() {
        throw new PermissionDenied();
      }
      override teardown() {
        throw new Error('teardown');
      }
    }
    const events = new EventEmitter();
    const listener = (event: unknown) =>
      (event as RequestEvent).view instanceof Failing && events.emit('request', event);
    subscribe('express-cbv:request', listener);
    const published = once(events, 'request');
    await serve((app) => app.use('/shop', express.Router().all('/books/:pk', Failing.asView())))
      .get('/shop/books/7')
      .expect(403);
    expect(await published).toEqual([
      {
        view: expect.any(Failing),
        route: '/shop/books/:pk',
        status: 403,
        time: expect.any(Number),
        error: expect.any(PermissionDenied),
      },
    ]);
    expect(logged).toHaveBeenCalledWith('Failing.teardown() failed.', new Error('teardown'));
    unsubscribe('express-cbv:request', listener);
    logged.mockRestore();
  });
});

describe('methods', () => {
  it('answers 405 with Allow, even through an error handler that sets no header', async () => {
    await serveView(Hello).post('/').expect(405).expect('Allow', 'GET, HEAD, OPTIONS');
  });

  it('answers HEAD as GET, and OPTIONS with Allow', async () => {
    await serveView(Hello).head('/').expect(200).expect('Content-Length', '17');
    await serveView(Hello).options('/').expect(200, '').expect('Allow', 'GET, HEAD, OPTIONS');
  });

  it('dispatches only the names in httpMethodNames', async () => {
    class Searching extends Hello {
      search() {
        return json('a helper');
      }
    }
    await serveView(Searching).search('/').expect(405);
    await serve((app) => app.all('/', Hello.asView({ httpMethodNames: ['options'] })))
      .get('/')
      .expect(405)
      .expect('Allow', 'OPTIONS');
  });
});

describe('an instance', () => {
  class Echo extends View {
    seen: string[] = [];
    async get() {
      this.seen.push(this.query.n ?? '');
      await delay(5);
      return json({ seen: this.seen, params: this.params, query: this.query, all: this.queryAll('a') });
    }
  }

  it('serves one request', async () => {
    const app = serveView(Echo);
    const replies = await Promise.all(['1', '2', '3'].map((n) => app.get(`/?n=${n}`)));
    expect(replies.map((reply) => reply.body.seen)).toEqual([['1'], ['2'], ['3']]);
  });

  it.each(['extended', 'simple', false])('has a flat query under the parser %s', async (parser) => {
    const app = serve((app) => app.all('/:name', Echo.asView()));
    app.express.set('query parser', parser);
    const { text } = await app.get('/caf%C3%A9?a=1&a=x+y&b[c]=%E0&__proto__=p');
    expect(text).toContain(
      '"params":{"name":"café"},"query":{"a":"x y","b[c]":"\uFFFD","__proto__":"p"},"all":["1","x y"]',
    );
  });

  it('is given the constructor arguments and the overrides', async () => {
    class Greeting extends View {
      word = 'Hello';
      constructor(private readonly names: () => string) {
        super();
      }
      get() {
        return new Reply(`${this.word} ${this.names()}`);
      }
    }
    await serve((app) =>
      app.all(
        '/',
        Greeting.asView({ word: 'Hi' }, () => 'there'),
      ),
    )
      .get('/')
      .expect(200, 'Hi there');
  });
});

describe('settings', () => {
  class Login extends View {
    override permissions = [() => false];
  }

  it('belong to one app, and pass to a mounted sub-app that does not give its own', async () => {
    const [inheriting, own] = [express(), express()];
    configure(inheriting, { trustedOrigins: [] });
    configure(own, { loginUrl: '/own' });
    const app = serve(
      (app) => app.use('/a', inheriting.all('/', Login.asView())).use('/b', own.all('/', Login.asView())),
      { loginUrl: '/main' },
    );
    await app.get('/a').expect('Location', '/main?next=%2Fa');
    await app.get('/b').expect('Location', '/own?next=%2Fb');
    await serveView(Login).get('/').expect(403);
  });

  it.each([
    [{ loginURL: '/x' }, 'Did you mean "loginUrl"?'],
    [{ database: { type: 'postgres' } }, 'typeorm(dataSource)'],
    [{ permissions: undefined }, 'must be an array'],
    [{ trustedOrigins: ['example.com'] }, 'must list origins'],
  ])('refuse %j', (settings, message) => {
    expect(() => configure(express(), settings as any)).toThrow(message);
  });
});

describe('checkOrigin', () => {
  class Posted extends Hello {
    post() {
      return json('posted');
    }
  }
  const app = () =>
    serve((app) => app.all('/', Posted.asView()).all('/open', Posted.asView({ csrfExempt: true })), {
      trustedOrigins: ['https://friend.example'],
      loginUrl: '/login',
    });

  it('answers a refused preflight from a trusted origin with 204, and runs no handler', async () => {
    const closed = serve((root) => root.all('/', Posted.asView({ permissions: [() => false] })), {
      trustedOrigins: ['https://friend.example'],
    });
    const asking = { 'Access-Control-Request-Method': 'POST' };
    await closed
      .options('/')
      .set({ ...asking, Origin: 'https://friend.example' })
      .expect(204, '');
    await closed
      .options('/')
      .set({ ...asking, Origin: 'https://other.example' })
      .expect(403);
    await closed.options('/').set({ Origin: 'https://friend.example' }).expect(403);
    await closed
      .post('/')
      .set({ ...asking, Origin: 'https://friend.example' })
      .expect(403);
  });

  it.each([
    [{}, 200],
    [{ 'Sec-Fetch-Site': 'same-origin' }, 200],
    [{ 'Sec-Fetch-Site': 'none' }, 200],
    [{ 'Sec-Fetch-Site': 'same-site' }, 403],
    [{ 'Sec-Fetch-Site': 'cross-site', Origin: 'http://shop.example', Host: 'shop.example' }, 403],
    [{ 'Sec-Fetch-Site': 'cross-site', Origin: 'https://friend.example' }, 200],
    [{ Origin: 'http://shop.example', Host: 'shop.example' }, 200],
    [{ Origin: 'http://other.example', 'X-Forwarded-Host': 'other.example' }, 403],
    [{ Origin: 'null' }, 403],
  ])('answers a POST with %j by %i', async (headers, status) => {
    await app().post('/').set(headers).expect(status);
  });

  it('lets through safe methods, exempt views, and the host that a trusted proxy names', async () => {
    await app().get('/').set('Sec-Fetch-Site', 'cross-site').expect(200);
    await app().post('/open').set('Sec-Fetch-Site', 'cross-site').expect(200);
    const proxied = app();
    proxied.express.set('trust proxy', true);
    await proxied.post('/').set({ Origin: 'https://shop.example', 'X-Forwarded-Host': 'shop.example' }).expect(200);
  });
});
