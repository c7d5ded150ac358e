import { once } from 'node:events';
import { connect, type AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import express from 'express';
import {
  AllowAny,
  anyOf,
  BasicAuthentication,
  BearerAuthentication,
  IsAdminUser,
  IsAuthenticated,
  json,
  memory,
  ownedBy,
  SessionAuthentication,
  ValidationError,
  viewRouter,
} from 'express-cbv';
import {
  action,
  APIView,
  CreateAPIView,
  DestroyAPIView,
  GenericViewSet,
  JSONRenderer,
  ListAPIView,
  ListCreateAPIView,
  ModelViewSet,
  RetrieveAPIView,
  RetrieveDestroyAPIView,
  RetrieveUpdateAPIView,
  RetrieveUpdateDestroyAPIView,
  UpdateAPIView,
  ViewSet,
} from 'express-cbv/rest';
import { as, serializerOf, serve } from './support/api';

class Echo extends APIView {
  get() {
    return { user: this.user ?? null };
  }
  post() {
    return json({ data: this.data }, { status: 201 });
  }
}
const echo = (overrides: object = {}, ...middleware: any[]) =>
  serve((app) => app.all('/', ...middleware, Echo.asView(overrides)));

describe('a body', () => {
  const PARSED = [express.json(), express.urlencoded({ extended: false })];

  it.each([
    ['no middleware', []],
    ['parsers', PARSED],
    ['express.raw', [express.raw({ type: '*/*' })]],
  ])('is read after %s', async (_name, middleware) => {
    const app = echo({}, ...middleware);
    await app
      .post('/')
      .send({ a: 'é' })
      .expect(201, { data: { a: 'é' } });
    await app
      .post('/')
      .type('form')
      .send('a=1&a=2&b=%C3%A9')
      .expect({ data: { a: ['1', '2'], b: 'é' } });
    await app
      .post('/')
      .field('a', 'é')
      .expect({ data: { a: 'é' } });
    await app.post('/').expect({ data: {} });
  });

  it('may be packed, have a byte-order mark, or name its charset', async () => {
    const post = (headers: object, bytes: Buffer) =>
      echo()
        .post('/')
        .set({ 'Content-Type': 'application/json', ...headers })
        .serialize((body: any) => body)
        .send(bytes);
    await post({ 'Content-Encoding': 'gzip' }, gzipSync('\uFEFF"é"')).expect({ data: 'é' });
    await post({ 'Content-Type': 'application/json; charset=latin1' }, Buffer.from('"é"', 'latin1')).expect({
      data: 'é',
    });
    await post({}, Buffer.from('"é"', 'latin1')).expect(400);
    await post({ 'Content-Encoding': 'gzip' }, Buffer.from('{}')).expect(400);
    await post({ 'Content-Encoding': 'gzip' }, gzipSync(Buffer.alloc(2 ** 21))).expect(413);
    await post({ 'Content-Type': 'multipart/form-data; boundary=x' }, Buffer.from('--x\r\nbroken')).expect(400);
  });

  it('is refused just past each limit, which can be changed', async () => {
    const deep = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
    const pairs = (count: number) => Array.from({ length: count }, (_, index) => `${index}=`).join('&');
    for (const [over, status] of [
      [0, 201],
      [1, 400],
    ] as const) {
      await echo()
        .post('/')
        .type('json')
        .send(deep(64 + over))
        .expect(status);
      await echo()
        .post('/')
        .type('form')
        .send(pairs(1000 + over))
        .expect(status);
      await echo()
        .post(`/?${pairs(1000 + over)}`)
        .expect(status);
      await echo({ limits: { parameters: 1 } })
        .post('/')
        .field(Object.fromEntries(new URLSearchParams(pairs(1 + over).replaceAll('=', '=a'))))
        .expect(status);
      await echo()
        .post('/')
        .type('json')
        .send(`"${'a'.repeat(2 ** 20 - 2 + over)}"`)
        .expect(over ? 413 : 201);
    }
    await echo().post('/').type('json').send(deep(400_000)).expect(400);
  });

  it('that is announced as too large is refused before it has come', async () => {
    const server = echo().express.listen(0, '127.0.0.1');
    await once(server, 'listening');
    const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
    socket.write('POST / HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 9000000\r\n\r\n{');
    expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 413/);
    socket.destroy();
    server.close();
  });
});

describe('a reply', () => {
  const renderers = [
    new JSONRenderer(),
    { mediaType: 'text/plain', format: 'txt', render: (data: any) => Object.keys(data).join() },
  ];

  it('is in the format that is asked for', async () => {
    await echo({ renderers })
      .get('/')
      .accept('text/*')
      .expect('user')
      .expect('Content-Type', /^text\/plain/)
      .expect('Vary', 'Accept');
    await echo({ renderers }).get('/?format=txt').accept('application/json').expect('user');
    await echo({ renderers }).get('/').accept('text/plain;q=0.5, application/json; indent=4').expect({ user: null });
  });

  it('tells a problem as RFC 9457 does, when asked to', async () => {
    const dispatch = () => Promise.reject(new ValidationError({ books: { 0: { 'a/b': ['No.'] } } }));
    const { text } = await echo({ problemDetails: true, dispatch })
      .get('/')
      .expect(400)
      .expect('Content-Type', /^application\/problem\+json/);
    expect(JSON.parse(text)).toMatchObject({
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      errors: [{ detail: 'No.', pointer: '#/books/0/a~1b' }],
    });
  });

  it("is left to the error middleware, once, for a fault that is not the client's", async () => {
    const app = echo({ dispatch: () => Promise.reject(Object.assign(new Error('upstream'), { status: 404 })) });
    await app.get('/');
    expect(app.errors).toHaveLength(1);
  });

  it('refuses a POST from another site', async () => {
    await echo()
      .post('/')
      .set('Sec-Fetch-Site', 'cross-site')
      .expect(403, /detail/);
  });
});

describe('authenticators', () => {
  const bearer = new BearerAuthentication((token) => token === 'good' && ({ id: 1 } as any));
  const basic = new BasicAuthentication((name, password) => ({ name, password }) as any);

  it('are tried in order, and a session counts only when it is listed', async () => {
    const app = echo({ authenticators: [bearer, basic], permissions: [IsAuthenticated] });
    await app
      .get('/')
      .auth('good', { type: 'bearer' })
      .expect({ user: { id: 1 } });
    await app
      .get('/')
      .auth('é', 'a:b')
      .expect({ user: { name: 'é', password: 'a:b' } });
    await app.get('/').auth('bad', { type: 'bearer' }).expect(401).expect('WWW-Authenticate', 'Bearer');
    await app
      .get('/')
      .set(as({ id: 2 }))
      .expect(401);
    const withSession = echo({ authenticators: [new SessionAuthentication(), bearer], permissions: [IsAuthenticated] });
    await withSession
      .get('/')
      .set(as({ id: 2 }))
      .expect({ user: { id: 2 } });
    await withSession.get('/').expect(403);
  });
});

describe('views of rows', () => {
  class Note {
    constructor(
      readonly id: number,
      readonly text: string,
      readonly ownerId: number,
    ) {}
  }
  const settings = () => ({
    database: memory([{ model: Note, rows: [new Note(1, 'one', 1), new Note(2, 'two', 2)] }]),
  });
  const base = { model: Note, serializerClass: serializerOf(['id', 'text']) };

  class Notes extends ModelViewSet<Note> {
    override model = Note;
    override serializerClass = base.serializerClass;
    override permissions = [anyOf(IsAdminUser, ownedBy('ownerId'))];
    override perAction = { update: { permissions: [IsAdminUser] }, list: { serializerClass: serializerOf(['id']) } };

    @action({ detail: true, methods: ['post'] })
    shoutOut(note: Note) {
      return note.text.toUpperCase();
    }

    @action({ detail: false, permissions: [AllowAny] })
    about() {
      return this.reverse('note-shout-out', { pk: 1 });
    }

    override finalizeResponse(reply: any) {
      reply.headers['X-Action'] = String(this.action);
      return reply;
    }
  }
  const notes = (Class: typeof Notes = Notes) =>
    serve((app) => app.use('/api', viewRouter().register('notes', Class)), settings());

  it('have settings for each action, and PATCH those of PUT', async () => {
    await notes()
      .get('/api/notes/')
      .set(as({ id: 1 }))
      .expect([{ id: 1 }]);
    await notes()
      .patch('/api/notes/1')
      .set(as({ id: 1 }))
      .send({})
      .expect(403);
    await notes().get('/api/notes/about').expect('"/api/notes/1/shoutOut/"');
    await notes()
      .get('/api/notes/1')
      .set(as({ id: 3 }))
      .expect(404);
  });

  it('hand an action only a row that has been checked, also when it is overridden', async () => {
    class Louder extends Notes {
      override shoutOut(note: Note) {
        return `${super.shoutOut(note)}!`;
      }
    }
    await notes(Louder)
      .post('/api/notes/1/shoutOut')
      .set(as({ id: 1 }))
      .expect('"ONE!"');
    await notes(Louder)
      .post('/api/notes/2/shoutOut')
      .set(as({ id: 1 }))
      .expect(404);
  });

  it('answer HEAD with the action, status and headers of GET', async () => {
    for (const user of [{ id: 1 }, undefined]) {
      const [get, head] = [
        await notes().get('/api/notes/1').set(as(user)),
        await notes().head('/api/notes/1').set(as(user)),
      ];
      expect([head.status, { ...head.headers, date: '' }]).toEqual([get.status, { ...get.headers, date: '' }]);
      expect(head.headers['x-action']).toBe('retrieve');
    }
  });

  it('work on a plain router', async () => {
    const app = serve((app) => app.all('/:pk', Notes.asView({ get: 'retrieve', post: 'shoutOut' })), settings());
    await app
      .post('/1')
      .set(as({ id: 1 }))
      .expect('"ONE"');
    await app
      .delete('/1')
      .set(as({ id: 1 }))
      .expect(405)
      .expect('Allow', 'GET, POST, HEAD, OPTIONS');
    expect(() => Notes.asView()).toThrow('Notes is a viewset');
    expect(() => Notes.asView({ get: 'lsit' })).toThrow('Did you mean "list"?');
  });

  it('have routes only for the actions that a viewset has', async () => {
    class Plain extends ViewSet {
      list() {
        return ['plain'];
      }
    }
    const router = viewRouter()
      .register('plain', Plain)
      .register('some', GenericViewSet, { overrides: { ...base, standardActions: ['retrieve'] } });
    const app = serve((app) => app.use(router), settings());
    await app.get('/plain').expect(['plain']);
    await app.get('/some/1').expect({ id: 1, text: 'one' });
    await app.delete('/some/1').expect(405);
    await app.get('/some').expect(404);
  });

  it.each<[any, string]>([
    [ListAPIView, 'GET'],
    [CreateAPIView, 'POST'],
    [ListCreateAPIView, 'GET POST'],
    [RetrieveAPIView, 'GET'],
    [UpdateAPIView, 'PUT PATCH'],
    [DestroyAPIView, 'DELETE'],
    [RetrieveUpdateAPIView, 'GET PUT PATCH'],
    [RetrieveDestroyAPIView, 'GET DELETE'],
    [RetrieveUpdateDestroyAPIView, 'GET PUT PATCH DELETE'],
  ])('%p answers %s', async (Class, expected) => {
    const app = serve((app) => app.all('/:pk', Class.asView({ ...base, permissions: [AllowAny] })), settings());
    const answered = [];
    for (const method of ['get', 'post', 'put', 'patch', 'delete'] as const) {
      const { status } = await app[method]('/1').send({ text: 'new' });
      if (status !== 405) answered.push(status < 300 ? method.toUpperCase() : status);
    }
    expect(answered.join(' ')).toBe(expected);
  });

  it.each([
    [{ permissions: [] }, 'CreateAPIView writes, and states no permissions'],
    [{ serializerClass: null }, 'has no serializer'],
    [
      { serializerClass: serializerOf(['txet']) },
      'Listed.fields names "txet", which Note does not have. Did you mean "text"?',
    ],
    [{ serializerClass: serializerOf('__all__' as any) }, 'Listed must list its fields'],
    [{ serializerClass: serializerOf(['text'], { validate_text: () => undefined }) }, 'Use "validateText"'],
  ])('tell what is wrong with %p', async (overrides, message) => {
    const app = serve(
      (app) => app.all('/', CreateAPIView.asView({ ...base, permissions: [AllowAny], ...overrides })),
      settings(),
    );
    expect((await app.post('/').send({ text: 'a' }).expect(500)).body.message).toContain(message);
  });
});
