import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import * as opentelemetry from '@opentelemetry/api';
import {
  AllowAny,
  anyOf,
  DetailView,
  inspector,
  IsAdminUser,
  IsAuthenticated,
  json,
  ListView,
  not,
  ownedBy,
  View,
} from 'express-cbv';
import { CreateAPIView } from 'express-cbv/rest';
import express from 'express';
import ts from 'typescript';
import { flat, QUIET, stepOf, traceOf } from '../../core/test/support/traces';
import { engines, insertBooks, serializerOf, shop, useConnection } from '../../rest/test/support/api';
import { as, servePages } from '../../generic/test/support/pages';

describe.each(engines)('a trace on %s', (engine) => {
  const { Book, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  beforeAll(() => insertBooks(connection, 3));

  class Books extends ListView<any> {
    override model = Book;
    override paginateBy = 2;

    override async getQueryset() {
      await delay(Number(this.query.wait ?? 0));
      for (let count = Number(this.query.direct ?? 0); count > 0; count--)
        await connection.dataSource.query("SELECT /* it's */ 'hunter2', 4711");
      return super.getQueryset();
    }
  }

  const serveBooks = (trace: any = QUIET.trace) =>
    servePages(
      (app) => {
        app
          .get('/books', Books.asView())
          .get('/own/:pk', DetailView.asView({ model: Book, permissions: [ownedBy('pages')] }));
        app.post(
          '/books',
          CreateAPIView.asView({
            model: Book,
            serializerClass: serializerOf(['title', 'pages']),
            permissions: [AllowAny],
          }),
        );
        app.use('/__cbv', inspector());
      },
      { database: connection.database, trace },
    );

  it('nests the hooks, with the class, the time and the queries of each', async () => {
    const trace = await traceOf(serveBooks().get('/books?wait=30&direct=1'));
    expect(trace).toMatchObject({ method: 'GET', route: '/books', view: 'Books', status: 200, queryCount: 3 });
    expect(stepOf(trace, 'getQueryset')).toMatchObject({
      className: 'Books',
      overridden: true,
      queries: ['SELECT ? ?, ?'],
      steps: [{ name: 'getOrdering', className: 'ListView', overridden: false }],
    });
    expect(stepOf(trace, 'getQueryset').time).toBeGreaterThan(25);
    expect(stepOf(trace, 'paginateQueryset').queryCount).toBe(2);
  });

  it('keeps the queries of concurrent requests apart', async () => {
    const lines: string[] = [];
    const app = serveBooks({ log: (text: string) => lines.push(text.split('\n')[0]!) });
    await Promise.all([1, 2, 3, 4].map((direct) => app.get(`/books?direct=${direct}`)));
    while (lines.length < 4) await delay(5);
    expect(lines.map((line) => line.replace(/ → .*ms,/, '')).sort()).toEqual(
      [1, 2, 3, 4].map((direct) => `GET /books?direct=${direct} ${direct + 2} queries)`),
    );
  });

  it("lets no text of a client's start a line or reach the terminal as a control", async () => {
    const logs: string[] = [];
    const app = serveBooks({ log: (text: string) => logs.push(text) });
    const text = encodeURIComponent('\r\nforged\u001b[2J\u009b\u2028');
    await app.get(`/books?page=${text}&${text}=1`);
    await app.get(`/own/${text}`).set(as({ id: 9 }));
    await app.post('/books').send({ title: decodeURIComponent(text), pages: 1 });
    while (logs.length < 3) await delay(5);
    const lines = logs.join('\n').split('\n');
    expect(lines.filter((line) => /[\p{Cc}\u2028]/u.test(line) || !/^(GET|POST|[├└│ ])/.test(line))).toEqual([]);
  });

  it('names the scope that may have hidden a row', async () => {
    const { status, refusedBy } = await traceOf(
      serveBooks()
        .get('/own/1')
        .set(as({ id: 9 })),
    );
    expect([status, refusedBy]).toEqual([404, "the scope of ownedBy('pages'), if the row exists"]);
  });

  it('shows no secret of a header, a body or a URL on the page', async () => {
    const app = serveBooks();
    await traceOf(
      app
        .post('/books?api_key=s3cret&author=seen')
        .set('Authorization', 'Token s3cret')
        .send({ title: 's3cret', pages: 47114711 }),
    );
    await traceOf(app.post('/books').type('json').send('{s3cret'));
    const { text, headers } = await app.get('/__cbv');
    expect(text).toMatch(/api_key=…&#38;author=seen.*INSERT INTO/s);
    expect(text).toContain('threw BadRequest');
    expect(text).not.toMatch(/s3cret|47114711|Inspector/);
    expect(headers['cache-control']).toBe('no-store');
  });
});

class Hello extends View {
  get() {
    for (let count = Number(this.query.calls ?? 0); count > 0; count--) this.greet();
    return json({ own: Object.getOwnPropertyNames(this).includes('get'), listed: Object.keys(this).includes('get') });
  }

  greet() {}
}

const serveHello = (settings: object, overrides = {}) =>
  servePages((app) => app.get('/hello/:token', Hello.asView(overrides)).get('/', Hello.asView(overrides)), settings);

it('logs a tree, and sends Server-Timing, also with an error', async () => {
  const log = jest.spyOn(console, 'log').mockImplementation(() => undefined);
  const app = serveHello({ trace: true }, { permissions: [IsAuthenticated] });
  const refused = app.get('/hello/s3cret');
  await traceOf(refused);
  expect((await refused).headers['server-timing']).toMatch(
    /^total;dur=[\d.]+, db;desc="0 queries", setup;dur=[\d.]+;desc="View.setup", /,
  );
  expect(log.mock.calls[0]![0].replace(/ +[\d.]+ ms/g, '').split('\n')).toEqual([
    'GET /hello/… → 403 (Hello,, 0 queries, refused by IsAuthenticated)',
    '├─ setup              View',
    '├─ negotiate          View',
    '├─ authenticate       View',
    '├─ checkOrigin        View',
    '├─ checkPermissions   View  threw NotAuthenticated, refused by IsAuthenticated',
    '│  └─ getPermissions  View',
    '├─ handleException    View',
    '│  └─ getLoginUrl     View',
    '└─ teardown           View',
  ]);
  log.mockRestore();
});

it.each([
  [[AllowAny, IsAdminUser], 'IsAdminUser'],
  [[anyOf(IsAdminUser, not(IsAuthenticated))], 'anyOf(IsAdminUser, not(IsAuthenticated))'],
  [[not(AllowAny)], 'not(AllowAny)'],
  [
    [
      new (class IsEditor {
        hasPermission() {
          return false;
        }
      })(),
    ],
    'IsEditor',
  ],
  [
    [
      function isLocal() {
        return false;
      },
    ],
    'isLocal',
  ],
])('names the permission that refused: %#', async (permissions, name) => {
  expect(
    (
      await traceOf(
        serveHello(QUIET, { permissions })
          .get('/')
          .set(as({ id: 1 })),
      )
    ).refusedBy,
  ).toBe(name);
});

it('sums the calls of a hook that runs very often', async () => {
  const greetings = flat((await traceOf(serveHello(QUIET).get('/?calls=5000'))).steps).filter(
    ({ name }) => name === 'greet',
  );
  expect([greetings.length, greetings.reduce((sum, { calls }) => sum + calls, 0)]).toEqual([50, 5000]);
});

it('leaves the view and the reply untouched when it is off', async () => {
  const [off, on] = [
    await serveHello({}).get('/'),
    await serveHello({ trace: { log: false, serverTiming: false } }).get('/'),
  ];
  expect([off.body, on.body]).toEqual([
    { own: false, listed: false },
    { own: true, listed: false },
  ]);
  expect([off.headers['server-timing'], on.headers['server-timing']]).toEqual([undefined, undefined]);
});

it('has no page in production, unless it is given permissions', async () => {
  const serveWith = (options?: any) =>
    servePages((app) => app.set('env', 'production').use('/__cbv', inspector(options)), QUIET);
  await serveWith().get('/__cbv').expect(404);
  await serveWith({ permissions: [] }).get('/__cbv').expect(404);
  await serveWith({ permissions: [IsAdminUser] })
    .get('/__cbv')
    .expect(403);
  await serveWith({ permissions: [IsAdminUser] })
    .get('/__cbv')
    .set(as({ isStaff: true }))
    .expect(200);
});

it('gives spans to OpenTelemetry by the recipe of the manual', async () => {
  const exporter = new InMemorySpanExporter();
  opentelemetry.trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  );
  const manual = readFileSync(join(__dirname, '../../../docs/tracing.md'), 'utf8');
  const [, recipe] = /## OpenTelemetry.*?```ts\n(.*?)```/s.exec(manual)!;
  const { outputText } = ts.transpileModule(recipe!, { compilerOptions: { module: ts.ModuleKind.CommonJS } });
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- The code is that of the manual.
  new Function('require', 'exports', outputText)(require, {});
  await traceOf(serveHello(QUIET).get('/'));
  const spans = exporter.getFinishedSpans();
  const parentOf = (name: string) => {
    const { parentSpanContext } = spans.find((span) => span.name === name)!;
    return spans.find((span) => span.spanContext().spanId === parentSpanContext?.spanId)?.name;
  };
  expect([parentOf('Hello.get'), parentOf('View.dispatch'), parentOf('Hello')]).toEqual([
    'View.dispatch',
    'Hello',
    undefined,
  ]);
  expect(Math.abs(spans[0]!.startTime[0] - Date.now() / 1000)).toBeLessThan(60);
});

it('hides a secret in a mount path, and in a URL within the query', async () => {
  const app = servePages((root) => root.use('/invite/:token', express.Router().get('/x', Hello.asView())), QUIET);
  expect(await traceOf(app.get('/invite/s3cret/x?next=%2Freset%2Fs3cret&page=2'))).toMatchObject({
    url: '/invite/…/x?next=…&page=2',
    route: '/invite/:token/x',
  });
});

it('leaves a method what it has beside its call', async () => {
  class Memo extends Hello {
    override get() {
      return json((this.greet as any).label);
    }
  }
  Object.assign(Memo.prototype, { greet: Object.assign(() => undefined, { label: 'kept' }) });
  await servePages((app) => app.get('/', Memo.asView()), QUIET)
    .get('/')
    .expect('"kept"');
});
