import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import os, { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import session from 'express-session';
import request from 'supertest';
import { FormView, json, ListView, TemplateView } from 'express-cbv';
import { APIView, field, Serializer } from 'express-cbv/rest';
import { serveForms } from './support/forms';
import { servePages } from './support/pages';

const base = { templateName: 'form', successUrl: '/done', fields: [{ name: 'name', required: false }] };
const site = (overrides: object = {}, ...middleware: any[]) =>
  serveForms((app) =>
    app
      .all('/', ...middleware, FormView.asView({ ...base, ...overrides }))
      .all('/done', ...middleware, TemplateView.asView({ templateName: 'done' })),
  );

async function eventually(holds: () => boolean) {
  for (let tries = 0; tries < 200 && !holds(); tries++) await delay(10);
  expect(holds()).toBe(true);
}

describe('the redirect after a form', () => {
  const OUTSIDE = [
    '//other.example',
    '/\\other.example',
    '/\t/other.example',
    'https://other.example',
    ' //other.example',
    'javascript:alert(1)',
    'http:other.example',
    '//here.invalid',
  ];

  it.each(OUTSIDE)('does not leave the site for %j', async (next) => {
    await site({ followNext: true }).post('/').query({ next }).expect('Location', '/done');
    await site({ getSuccessUrl: () => next })
      .post('/')
      .expect('Location', '/done');
    expect(
      (await site({ successUrl: '/{name}' }).post('/').type('form').send({ name: next })).headers.location,
    ).toMatch(/^\/[^/\\]/);
  });

  it('fills in an instant', async () => {
    const app = site({ fields: [{ name: 'at', type: 'instant' }], successUrl: '/{at}' });
    await app.post('/').send({ at: '2024-01-02T03:04' }).expect('Location', '/2024-01-02T03%3A04%3A00.000Z');
  });

  it('follows a path of the site, and a site that the app has named', async () => {
    await site({ followNext: true }).post('/?next=/books?page=2').expect('Location', '/books?page=2');
    await site({ successUrl: 'https://pay.example/{name}' })
      .post('/')
      .type('form')
      .send('name=a')
      .expect('Location', 'https://pay.example/a');
  });
});

describe.each([
  ['a signed cookie', []],
  ['a session', [session({ secret: 'test', resave: false, saveUninitialized: false })]],
])('a message in %s', (_name, middleware) => {
  it('survives the redirect, and is shown once', async () => {
    const agent = request.agent(site({ successMessage: 'Hello, {name}.' }, ...middleware).express);
    await agent.post('/').type('form').send('name=é').expect(302);
    expect((await agent.get('/done').expect('Cache-Control', 'no-store')).body.messages).toEqual([
      { level: 'success', text: 'Hello, é.' },
    ]);
    expect((await agent.get('/done')).body.messages).toEqual([]);
  });
});

it('keeps a message until a template has read it', async () => {
  const app = servePages((app) => {
    app.use('/silent', (_request, response, next) => {
      response.render = ((_name: string, _context: object, done: any) => done(null, '{}')) as any;
      next();
    });
    app.all('/form', FormView.asView({ fields: [], successUrl: '/silent', successMessage: 'Saved' }));
    app.all(['/silent', '/loud'], TemplateView.asView({ templateName: 'page' }));
  });
  const agent = request.agent(app.express);
  await agent.post('/form').expect(302);
  await agent.get('/silent').expect(200, {});
  expect((await agent.get('/loud')).body.messages).toEqual([{ level: 'success', text: 'Saved' }]);
  expect((await agent.get('/loud')).body.messages).toEqual([]);
});

it("leaves the app's own `messages` to its templates while none of ours waits", async () => {
  const app = site();
  app.express.locals.messages = ['own'];
  expect((await app.get('/done')).body.messages).toEqual(['own']);
});

describe('the cookie of messages', () => {
  it('is ignored when it has been altered, and stays small enough for a browser', async () => {
    const app = site({ successMessage: '{name}' });
    let cookie = '';
    for (let count = 0; count < 5; count++) {
      [cookie = ''] = (
        await app
          .post('/')
          .set('Cookie', cookie)
          .type('form')
          .send({ name: '日'.repeat(2000) })
      ).headers['set-cookie']![0]!.split(';');
    }
    expect([cookie.length < 4000, (await app.get('/done').set('Cookie', cookie)).body.messages.length]).toEqual([
      true,
      1,
    ]);
    expect((await app.get('/done').set('Cookie', cookie.replace('=W', '=X'))).body.messages).toEqual([]);
  });
});

describe('an upload', () => {
  const fields = [{ name: 'file', type: 'file', accept: ['.txt'], maxBytes: 10 }];
  const folder = mkdtempSync(join(tmpdir(), 'uploads-'));
  // Other test files upload at the same time, and Jest's `process.env` is a copy that `tmpdir` does not read.
  beforeAll(() => jest.spyOn(os, 'tmpdir').mockReturnValue(folder));
  afterAll(() => {
    jest.restoreAllMocks();
    rmSync(folder, { recursive: true });
  });

  it.each([false, true])('is in a temporary file, which is removed also when the hook throws: %s', async (throws) => {
    let seen: any;
    async function formValid({ cleanedData: { file } }: any) {
      seen = { ...file, text: String(await file.bytes()) };
      if (throws) throw new Error('hook');
      return json('ok');
    }
    await site({ fields, formValid })
      .post('/')
      .attach('file', Buffer.from('hello'), '../é.txt')
      .expect(throws ? 500 : 200);
    expect(seen).toMatchObject({ name: 'é.txt', size: 5, text: 'hello' });
    await eventually(() => !existsSync(seen.path));
  });

  it.each([
    ['', 'a.txt', 'empty'],
    ['more than ten', 'a.txt', 'at most 10'],
    ['a', 'a.exe', '.txt'],
  ])('of %j named %s is an error of its field', async (text, name, message) => {
    expect((await site({ fields }).post('/').attach('file', Buffer.from(text), name)).body.errors).toEqual({
      file: [expect.stringContaining(message)],
    });
  });

  it('is refused past the limits of size and number, and leaves nothing behind when it is abandoned', async () => {
    const app = site({ fields, limits: { fileBytes: 100_000, files: 2 } });
    const file = (size: number) => ['file', Buffer.alloc(size), 'a.txt'] as const;
    await app
      .post('/')
      .attach(...file(100_000))
      .expect(200);
    await app
      .post('/')
      .attach(...file(100_001))
      .expect(413);
    await app
      .post('/')
      .attach(...file(1))
      .attach(...file(1))
      .attach(...file(1))
      .expect(413);

    const isClean = () => readdirSync(folder).length === 0;
    await eventually(isClean);
    const server = app.express.listen(0, '127.0.0.1');
    await once(server, 'listening');
    const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
    socket.write(
      'POST / HTTP/1.1\r\nHost: a\r\nContent-Type: multipart/form-data; boundary=x\r\nContent-Length: 9000\r\n\r\n',
    );
    socket.write('--x\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\nhalf');
    await eventually(() => !isClean());
    socket.destroy();
    await eventually(isClean);
    server.close();
  });

  it('that a killed process has left is removed by an upload a day later', async () => {
    const [stale, recent, foreign] = ['express-cbv-upload-', 'express-cbv-upload-', 'other-'].map((prefix) =>
      mkdtempSync(join(folder, prefix)),
    );
    const later = Date.now() + 25 * 60 * 60_000;
    utimesSync(recent!, new Date(later), new Date(later));
    const clock = jest.spyOn(Date, 'now').mockReturnValue(later);
    await site({ fields }).post('/').attach('file', Buffer.from('hello'), 'a.txt');
    await eventually(() => !existsSync(stale!));
    clock.mockRestore();
    expect([existsSync(recent!), existsSync(foreign!)]).toEqual([true, true]);
  });

  it('is 415 when a part has an unknown charset', async () => {
    const part = 'Content-Disposition: form-data; name="name"\r\nContent-Type: text/plain; charset=bogus';
    await site()
      .post('/')
      .type('multipart/form-data; boundary=x')
      .send(`--x\r\n${part}\r\n\r\na\r\n--x--\r\n`)
      .expect(415);
  });

  it('reaches a serializer', async () => {
    class Upload extends APIView {
      async post() {
        const serializer = Object.assign(new Serializer<any>(undefined, { data: this.data }), {
          fields: [{ file: field({ type: 'file' }) }],
        });
        await serializer.isValid({ raiseException: true });
        return String(await serializer.validatedData.file.bytes());
      }
    }
    const app = serveForms((app) => app.all('/', Upload.asView()));
    await app.post('/').attach('file', Buffer.from('hello'), 'a.txt').expect('"hello"');
    await app.post('/').field('file', 'text').expect(400);
  });
});

describe('a list with filters', () => {
  const north = { id: 1, name: 'North' };
  const queryset = [
    { id: 1, title: 'Emma', pages: 300, inPrint: true, publisher: north },
    { id: 2, title: 'Kim', pages: 100, inPrint: false, publisher: null },
  ];
  const settings = {
    queryset,
    templateName: 'list',
    paginateBy: 5,
    filterFields: { pages: ['gte'], inPrint: ['exact'], publisher: ['exact'] },
    searchFields: ['title'],
    orderingFields: ['pages'],
  };
  const app = () => serveForms((app) => app.all('/', ListView.asView(settings)));

  it('has a form that shows the query, and sort links that keep it', async () => {
    const { body } = await app().get('/?search=m&inPrint=true&publisher=1&ordering=pages&page=1');
    expect([body.objectList.length, Object.fromEntries(body.sent)]).toEqual([
      1,
      { search: 'm', inPrint: 'true', publisher: '1', ordering: 'pages' },
    ]);
    expect(body.html).toMatch(/>Pages from<[^]*<option value="1" selected>North</);
    expect(body.sortLinks.pages).toEqual({
      label: 'Pages',
      direction: 'ascending',
      url: '/?search=m&inPrint=true&publisher=1&ordering=-pages',
    });
  });

  it('answers a value that cannot be read with 400, its error and no rows', async () => {
    const { body } = await app().get('/?pages__gte=many&page=3').expect(400);
    expect([body.objectList, Object.keys(body.errors), body.sent]).toEqual([
      [],
      ['pages__gte'],
      [['pages__gte', 'many']],
    ]);
  });
});
