import {
  AllowAny,
  AnonRateThrottle,
  IsAdminUser,
  IsAuthenticated,
  IsAuthenticatedOrReadOnly,
  json,
  PermissionDenied,
  Reply,
  scope,
  TokenAuthentication,
  viewRouter,
  type Settings,
} from 'express-cbv';
import { OpenAPIView } from 'express-cbv/openapi';
import {
  action,
  APIRootView,
  APIView,
  BrowsableAPIRenderer,
  CreateAPIView,
  envelope,
  field,
  JSONRenderer,
  ModelViewSet,
  nested,
  PageNumberPagination,
  related,
  UpdateAPIView,
} from 'express-cbv/rest';
import { ExportView, ImportView } from 'express-cbv/tabular';
import { as, emptyShop, engines, insertBooks, serializerOf, serve, shop, useConnection } from './support/api';

const renderers = [new JSONRenderer(), new BrowsableAPIRenderer()];
const BROWSER = { Accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };
const [ANN, STAFF] = [{ id: 1 }, { id: 2, isStaff: true }];

const unescaped = (markup: string) => markup.replace(/&#(\d+);/g, (_all, code) => String.fromCharCode(Number(code)));
const all = (markup: string, pattern: RegExp) => [...markup.matchAll(pattern)].map((match) => unescaped(match[1]!));
const jsonIn = (page: string) => unescaped(/<pre.*?>(.*)<\/pre>/s.exec(page)![1]!.replace(/<.*?>/g, '')).trimEnd();
const methodsIn = (page: string) => all(page, /<details class="panel" id="(P\w+|DELETE)"/g);
const panelOf = (page: string, method: string) =>
  page.split('<details class="panel"').find((part) => part.startsWith(` id="${method}"`))!;
const fieldsIn = (page: string, method: string) => all(panelOf(page, method), /data-name="(.*?)"/g);
const optionsIn = (markup: string) => all(markup, /<option value="([^"]+)"/g);

function browse(api: ReturnType<typeof serve>) {
  return Object.assign(api, {
    page: async (url: string, user?: object, status = 200) =>
      (
        await api
          .get(url)
          .set({ ...BROWSER, ...as(user) })
          .expect(status)
          .expect('Content-Type', /html/)
      ).text,
  });
}

describe('the page', () => {
  function serveData(data: unknown, settings: Settings = {}) {
    class Data extends APIView {
      get() {
        return data;
      }
    }
    return browse(serve((app) => app.all('/', Data.asView()), { renderers, ...settings }));
  }

  it('is only for a client that prefers HTML or names the format', async () => {
    const api = serveData({ a: 1 });
    await api.get('/').set('Accept', '*/*').expect(200, { a: 1 });
    await api.get('/?format=json').set(BROWSER).expect(200, { a: 1 });
    await api
      .get('/?format=api')
      .expect('Content-Type', /html/)
      .expect('Cache-Control', 'no-store')
      .expect('Vary', 'Accept');
    expect(await api.page('/?a=1')).toContain('href="/?a=1&#38;format=json"');
  });

  it('indents the JSON that a client gets, with its envelope', async () => {
    const data = { text: 'a "b": {c},\n\\', empty: [{}, []], list: [1.5e30, null, true, { 'k,': -1 }] };
    const api = serveData(data, { bodyEnvelope: envelope({ one: 'it' }) });
    api.express.set('json spaces', 8);
    expect(jsonIn(await api.page('/'))).toBe(JSON.stringify({ it: data }, null, 2));
  });

  it('links to URLs of the web and to paths, and shows all else as text', async () => {
    const links = ['https://example.com/?a=1&b="2"', '/books/1/'];
    const texts = ['javascript:alert(1)', 'data:text/html,a', '//example.com', '/\\example.com', '/\t/example.com'];
    const data = { links, texts, '<b>': '</pre><script>alert(1)</script>' };
    const page = await serveData(data).page('/');
    expect(all(page, /<a href="(.*?)" rel/g)).toEqual(links);
    expect(page).not.toMatch(/<b>|<script/);
    expect(JSON.parse(jsonIn(page))).toEqual(data);
  });

  it('stops after 5,000 lines', async () => {
    const page = await serveData(Array.from({ length: 6000 }, (_, index) => index)).page('/');
    expect(jsonIn(page).split('\n')).toHaveLength(5000);
    expect(page).toContain('Only the first 5,000 lines are shown.');
  });

  it('shows no cookie', async () => {
    const page = await serveData(json({}, { headers: { 'Set-Cookie': 'session=hush' } })).page('/');
    expect(all(page, /<dt>(.*?)</g)).toEqual(['Allow', 'Content-Type']);
    expect(page).not.toContain('hush');
  });

  it('shows problem details', async () => {
    const page = await serveData({}, { problemDetails: true, permissions: [IsAuthenticated] }).page(
      '/',
      undefined,
      403,
    );
    expect(JSON.parse(jsonIn(page))).toMatchObject({ title: 'Forbidden', status: 403 });
    expect(page).toContain('application/problem+json');
  });

  it('shows an empty reply, unless a proxy may fill it', async () => {
    expect(await serveData(undefined).page('/')).toContain('204 No Content');
    await serveData(undefined).get('/').expect(204);
    const sent = await serveData(new Reply(undefined, { headers: { 'X-Accel-Redirect': '/a.pdf' } }))
      .get('/')
      .set(BROWSER);
    expect([sent.status, sent.text]).toEqual([200, '']);
  });

  it('serves its script to anyone, and only if it is listed', async () => {
    const url = '/?browsable-api-script=1';
    await serveData({ a: 1 }, { permissions: [IsAuthenticated] })
      .get(url)
      .expect(200)
      .expect('Content-Type', /^text\/javascript/);
    await serveData({ a: 1 }, { renderers: [new JSONRenderer()] })
      .get(url)
      .expect(200, { a: 1 });
  });
});

describe.each(engines)('the forms, on %s', (engine) => {
  const { Book, Publisher, Author, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  const FIELDS = ['id', 'title', 'publisher', 'authors'];
  const ofRows = (more: object = {}, fields: any[] = FIELDS) => ({
    model: Book,
    serializerClass: serializerOf(fields),
    permissions: [AllowAny],
    ...more,
  });
  const serveViews = (mount: Parameters<typeof serve>[0], settings: Settings = {}) =>
    browse(serve(mount, { database: connection.database, renderers, ...settings }));
  const serveBooks = (overrides: object, settings?: Settings, Class: any = ModelViewSet) =>
    serveViews(
      (app) => app.use('/api', viewRouter().view('/', APIRootView.asView()).register('books', Class, { overrides })),
      settings,
    );

  beforeEach(async () => {
    await emptyShop(connection);
    const { dataSource } = connection;
    const insert = (table: string, values: object[]) =>
      dataSource.createQueryBuilder().insert().into(table, ['id', 'name']).values(values).updateEntity(false).execute();
    await insert('Publisher', [
      { id: 1, name: 'Acorn' },
      { id: 2, name: 'Birch' },
    ]);
    await insertBooks(connection, 2, (id) => ({ publisher: { id }, slug: `hush-${id}` }));
  });

  it('are those of the methods that the user may call', async () => {
    const api = serveBooks(
      ofRows({ permissions: [IsAuthenticatedOrReadOnly], perAction: { destroy: { permissions: [IsAdminUser] } } }),
    );
    expect(methodsIn(await api.page('/api/books/'))).toEqual([]);
    expect(methodsIn(await api.page('/api/books/', ANN))).toEqual(['POST']);
    expect(methodsIn(await api.page('/api/books/1/'))).toEqual([]);
    expect(methodsIn(await api.page('/api/books/1/', ANN))).toEqual(['PATCH', 'PUT']);
    expect(methodsIn(await api.page('/api/books/1/', STAFF))).toEqual(['PATCH', 'PUT', 'DELETE']);
    expect(methodsIn(await serveBooks(ofRows({ permissions: [] })).page('/api/books/1/'))).toEqual([]);
  });

  it.each([
    [
      'an object permission',
      { hasObjectPermission: ({ method }: any, _view: any, { id }: any) => method === 'GET' || id === 1 },
    ],
    [
      'the scope of a permission',
      { scope: (rows: any, { method }: any) => (method === 'GET' ? rows : rows.filter({ id: 1 })) },
    ],
  ])('follow %s for their own method', async (_name, rule) => {
    const api = serveBooks(ofRows({ permissions: [rule] }));
    expect(methodsIn(await api.page('/api/books/1/'))).toEqual(['PATCH', 'PUT', 'DELETE']);
    expect(methodsIn(await api.page('/api/books/2/'))).toEqual([]);
  });

  it('follow the write rule of a scope', async () => {
    const staffOnly = serveBooks(ofRows(), { scopes: [scope(Book, AllowAny, { write: IsAdminUser })] });
    expect(methodsIn(await staffOnly.page('/api/books/', ANN))).toEqual([]);
    expect(methodsIn(await staffOnly.page('/api/books/', STAFF))).toEqual(['POST']);
    const firstOnly = serveBooks(ofRows(), {
      scopes: [scope(Book, AllowAny, { write: (rows) => rows.filter({ id: 1 }) })],
    });
    expect(methodsIn(await firstOnly.page('/api/books/1/'))).toEqual(['PATCH', 'PUT', 'DELETE']);
    expect(methodsIn(await firstOnly.page('/api/books/2/'))).toEqual([]);
  });

  it('follow the hooks and the authenticators of their method, which cannot touch the real request', async () => {
    const seen: unknown[] = [];
    class Books extends ModelViewSet<any> {
      override perAction = { partialUpdate: { authenticators: [new TokenAuthentication(() => STAFF)] } };
      override setup() {
        this.response.set('X-Method', this.request.method);
      }
      override checkPermissions() {
        if (this.action === 'destroy') throw new PermissionDenied();
      }
      override teardown() {
        seen.push([this.request.method, this.user]);
      }
    }
    const api = serveBooks(ofRows({ permissions: [IsAuthenticated] }), {}, Books);
    const { text } = await api
      .get('/api/books/1/')
      .set({ ...BROWSER, ...as(ANN) })
      .expect('X-Method', 'GET');
    expect(methodsIn(text)).toEqual(['PUT']);
    expect(seen).toEqual([
      ['PATCH', undefined],
      ['PUT', ANN],
      ['DELETE', ANN],
      ['GET', ANN],
    ]);
  });

  it('lock no row, write nothing, and count against no throttle', async () => {
    const api = serveBooks(ofRows({ throttles: [new AnonRateThrottle('2/minute')] }));
    const queries = await connection.record(() => api.page('/api/books/1/'));
    expect(queries.length).toBeGreaterThan(3);
    expect(queries.filter((sql) => !sql.startsWith('SELECT') || /FOR (NO KEY )?UPDATE/.test(sql))).toEqual([]);
    expect(methodsIn(await api.page('/api/books/1/'))).toHaveLength(3);
    expect(methodsIn(await api.page('/api/books/1/', undefined, 429))).toEqual([]);
  });

  it("read rows within the app's request transaction", async () => {
    const methods: string[] = [];
    const api = serveBooks(ofRows(), { requestTransaction: ({ method }) => void methods.push(method) });
    expect(methodsIn(await api.page('/api/books/1/'))).toHaveLength(3);
    expect([...new Set(methods)]).toEqual(['GET', 'PATCH', 'PUT', 'DELETE']);
  });

  it('are not cached', async () => {
    let mayWrite = true;
    const api = serveBooks(
      ofRows({ cacheTimeout: 60, permissions: [({ method }: any) => method === 'GET' || mayWrite] }),
    );
    expect(methodsIn(await api.page('/api/books/'))).toEqual(['POST']);
    mayWrite = false;
    expect(methodsIn(await api.page('/api/books/'))).toEqual([]);
  });

  it('leave out a method that has no route', async () => {
    const view = ModelViewSet.asView({ get: 'list', post: 'create', ...ofRows() } as any);
    const api = serveViews((app) => app.get('/get', view).all('/all', view).use('/use', view));
    const pages = await Promise.all(['/get', '/all', '/use'].map((url) => api.page(url)));
    expect(pages.map(methodsIn)).toEqual([[], ['POST'], ['POST']]);
  });

  const SLUGS = ['title', { publisher: related({ slugField: 'name' }) }];

  it('show nothing stored to a user whom GET refuses', async () => {
    const refused = { permissions: [IsAdminUser] };
    const api = serveBooks(ofRows({ perAction: { list: refused, retrieve: refused } }, SLUGS));
    const [list, row, missing] = await Promise.all(
      ['', '1/', '9/'].map((end) => api.page(`/api/books/${end}`, ANN, 403)),
    );
    expect(fieldsIn(list!, 'POST')).toEqual(['title', 'publisher']);
    expect([methodsIn(row!), methodsIn(missing!)]).toEqual([[], []]);
    expect(list! + row!).not.toMatch(/Book 1|Acorn|Birch/);
    expect(optionsIn(await api.page('/api/books/', STAFF))).toEqual(['Acorn', 'Birch']);
  });

  it('show nothing stored in a view that has no GET', async () => {
    const overrides: any = ofRows({}, SLUGS);
    const api = serveViews((app) =>
      app.all('/new', CreateAPIView.asView(overrides)).all('/:pk', UpdateAPIView.asView(overrides)),
    );
    const [create, update] = [await api.page('/new', ANN, 405), await api.page('/1', ANN, 405)];
    const failed = await api.post('/new').set(BROWSER).type('form').send({ title: '' }).expect(400);
    expect([create, update, failed.text].map(methodsIn)).toEqual([['POST'], ['PATCH', 'PUT'], ['POST']]);
    expect(create + update + failed.text).not.toMatch(/Book 1|Acorn|Birch/);
  });

  it("call the app's own getObject only for a row that GET has shown", async () => {
    const getObject = jest.fn();
    class Upsert extends UpdateAPIView<any> {
      override getObject() {
        return getObject();
      }
    }
    const api = serveViews((app) => app.all('/:pk', Upsert.asView(ofRows() as any)));
    expect(methodsIn(await api.page('/1', ANN, 405))).toEqual([]);
    expect(getObject).not.toHaveBeenCalled();
  });

  it('show no row that a scope hides', async () => {
    const scopes = [scope(Publisher, (rows) => rows.filter({ id: 1 })), scope(Book, (rows) => rows.filter({ id: 1 }))];
    const api = serveBooks(ofRows({}, SLUGS), { scopes });
    const [list, hidden] = [await api.page('/api/books/'), await api.page('/api/books/2/', ANN, 404)];
    expect(optionsIn(list)).toEqual(['Acorn']);
    expect(methodsIn(hidden)).toEqual([]);
    expect(list + hidden).not.toMatch(/Book 2|Birch/);
  });

  it('show no field that the user may not read', async () => {
    const canRead = ({ user }: any) => user?.isStaff === true;
    const fields = [
      'title',
      {
        slug: field({ canRead }),
        pages: field({ canWrite: canRead }),
        publisher: related({ slugField: 'name', canRead, canWrite: () => true }),
      },
    ];
    const api = serveBooks(ofRows({ filterFields: ['slug', 'title'], orderingFields: ['slug', 'title'] }, fields));
    const [list, row] = [await api.page('/api/books/', ANN), await api.page('/api/books/1/', ANN)];
    expect(fieldsIn(row, 'PUT')).toEqual(['title', 'publisher']);
    expect(optionsIn(list)).toEqual(['title', '-title']);
    expect(list + row).not.toMatch(/hush|slug|Acorn|Birch/);
    expect(panelOf(await api.page('/api/books/1/', STAFF), 'PUT')).toContain('value="hush-1"');
  });

  it('start only with values that GET shows in the same form', async () => {
    const outputSerializerClass = serializerOf(['title', { publisher: nested(serializerOf(['name'])) }]);
    const api = serveBooks(ofRows({ outputSerializerClass, fieldsParam: 'fields' }, ['title', 'slug', 'publisher']));
    const form = panelOf(await api.page('/api/books/1/'), 'PUT');
    expect(all(form, /data-untouched="(.*?)"/g)).toEqual(['"Book 1"']);
    expect(form).not.toMatch(/hush|Acorn| selected/);
    expect(await api.page('/api/books/1/?fields=publisher')).not.toContain('Book 1');
  });

  it('list the choices of a relation by their references, up to 100', async () => {
    const api = serveBooks(
      ofRows({}, ['title', { publisher: related({ choices: (rows: any) => rows.filter({ id: 2 }) }) }, 'authors']),
    );
    const addAuthors = (length: number) =>
      connection.dataSource.getRepository(Author).insert(Array.from({ length }, () => ({ name: 'Nobody' })));
    await addAuthors(100);
    const page = await api.page('/api/books/');
    expect(optionsIn(page)).toHaveLength(101);
    expect(page).not.toMatch(/Birch|Nobody/);
    await addAuthors(1);
    expect(optionsIn(await api.page('/api/books/'))).toEqual(['2']);
  });

  it('show a failed POST again with its errors, and without what is write-only', async () => {
    const api = serveBooks(ofRows({}, ['title', 'pages', { password: field({ writeOnly: true }) }]));
    const { text } = await api
      .post('/api/books/')
      .set(BROWSER)
      .type('form')
      .send({ title: '"Emma"', pages: 'many', password: 'sesame' })
      .expect(400);
    expect(all(text, /<input [^>]*value="(.*?)"/g)).toEqual(['"Emma"', 'many']);
    expect(all(text, /-error">([^<]+)</g)).toEqual(['Give a whole number.']);
    expect(text).not.toContain('sesame');
  });

  it('give an action the fields of its own serializer only, and never run it', async () => {
    const run = jest.fn();
    class Books extends ModelViewSet<any> {
      @action({ detail: true, methods: ['post'] })
      like(book: any) {
        run();
        return this.getSerializer(book);
      }
      @action({ detail: true, methods: ['post'], serializerClass: serializerOf(['pages']) })
      resize() {
        run();
        return this.getSerializer(undefined, { data: this.data });
      }
    }
    const api = serveBooks(ofRows(), {}, Books);
    expect(fieldsIn(await api.page('/api/books/1/like/', ANN, 405), 'POST')).toEqual([]);
    expect(fieldsIn(await api.page('/api/books/1/resize/', ANN, 405), 'POST')).toEqual(['pages']);
    expect(methodsIn(await api.page('/api/books/9/like/', ANN, 405))).toEqual([]);
    expect(run).not.toHaveBeenCalled();
  });

  it('take a raw list for a bulk write', async () => {
    const page = await serveBooks(ofRows({ allowBulkUpdate: true, allowBulkDestroy: true })).page('/api/books/');
    expect(methodsIn(page)).toEqual(['POST', 'PATCH', 'DELETE']);
    expect(all(panelOf(page, 'DELETE'), /<textarea.*?>\n(.*?)</gs)).toEqual(['[]']);
  });

  it('filter from the first page, and keep the other parameters', async () => {
    const api = serveBooks(ofRows({ searchFields: ['title'], pagination: new PageNumberPagination({ pageSize: 1 }) }));
    const form = panelOf(await api.page('/api/books/?search=book&page=2&format=api'), 'GET');
    expect(all(form, /<input [^>]*(name=".*?" value=".*?")/g)).toEqual([
      'name="search" value="book"',
      'name="format" value="api"',
    ]);
  });

  it('are below links to the parents that have an API view', async () => {
    const page = await serveBooks(ofRows()).page('/api/books/1/');
    expect(all(page, /<li><a href="(.*?)"/g)).toEqual(['/api', '/api/books/']);
  });

  it('change nothing of OpenAPI, exports and imports', async () => {
    const repliesWith = async (list: Settings['renderers']) => {
      const tabular: any = { model: Book, columns: ['title'], permissions: [AllowAny] };
      const router = viewRouter()
        .register('books', ModelViewSet, { overrides: ofRows() })
        .view('/export', ExportView.asView(tabular))
        .view('/import', ImportView.asView(tabular))
        .view('/openapi', OpenAPIView.asView());
      const api = serveViews((app) => app.use(router), { renderers: list });
      const replies = await Promise.all([
        api.get('/openapi').expect(200),
        api.get('/export').set(BROWSER).expect(200),
        api.get('/import').set(BROWSER).expect(200),
        api.options('/import').expect(200),
        api.post('/import?format=api').expect(404),
      ]);
      // Each import form has a random id.
      return replies.map(({ type, text }) => [type, text.replace(/(name="_form" value=")[\w.-]+/, '$1')]);
    };
    expect(await repliesWith(renderers)).toEqual(await repliesWith([new JSONRenderer()]));
  });
});
