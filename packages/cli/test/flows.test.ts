// The flows of the library's own views are declared. This holds them against what requests really do.
import * as pages from 'express-cbv';
import * as rest from 'express-cbv/rest';
import { OpenAPIView } from 'express-cbv/openapi';
import { ExportView, ImportView } from 'express-cbv/tabular';
import { flowOf, viewRoutesIn, type FlowStep } from '../../introspection';
import { QUIET, traceOf } from '../../core/test/support/traces';
import { emptyShop, insertBooks, serializerOf, serve, shop, useConnection } from '../../rest/test/support/api';

const { Book, entities } = shop('sqlite');
const connection = useConnection('sqlite', entities);

/** In place of a template, prints the hidden fields of the form. */
class Printer {
  path = 'found';
  render({ form }: any, done: (error: null, text: string) => void) {
    done(null, JSON.stringify(form?.hidden ?? {}));
  }
}

const servePages: typeof serve = (mount, settings) => serve((app) => mount(app.set('view', Printer)), settings);

const LIST = { model: Book, paginateBy: 1, orderingFields: ['title'], cacheTimeout: 1 };
const DATED = { ...LIST, dateField: 'publishedOn', allowEmpty: true };
const WRITER = { model: Book, permissions: [pages.AllowAny] };
class BookForm extends pages.Form<any> {
  override model = Book;
  override fields = ['title'];
}
const EDIT = { permissions: [pages.AllowAny], formClass: BookForm, successUrl: '/' };
const API = {
  ...WRITER,
  serializerClass: serializerOf(['id', 'title']),
  pagination: new rest.PageNumberPagination({ pageSize: 1 }),
};

class Custom extends rest.ModelViewSet<any> {
  @rest.action({ detail: true, methods: ['post'] })
  async touch(book: any) {
    await this.#note();
    return this.getSerializer(book);
  }

  @rest.action({ detail: false })
  own() {
    return this.list(this.getQueryset());
  }

  protected override async filterQueryset(rows: pages.QuerySet<any>) {
    // this.teardown() is in a comment, and "this.setup()" in a string.
    return super.filterQueryset(await this.narrow(rows));
  }

  narrow(rows: pages.QuerySet<any>) {
    return Promise.resolve(rows);
  }

  #note() {
    return this.getPermissions();
  }
}

class DoNothing extends pages.BulkActionView<any> {
  protected override performAction() {}
}

class RowByRow extends ImportView<any> {
  protected override saveRow(row: any) {
    return super.saveRow(row);
  }
}

const SETTINGS: Record<string, object> = {
  TemplateView: { templateName: 'page' },
  RedirectView: { url: '/' },
  DetailView: { model: Book },
  DateDetailView: { model: Book, dateField: 'publishedOn' },
  ListView: LIST,
  FormView: { fields: [{ name: 'title' }], templateName: 'page', successUrl: '/' },
  CreateView: EDIT,
  UpdateView: { ...EDIT, detectConflicts: true },
  DeleteView: EDIT,
  DetailFormView: { ...WRITER, fields: [{ name: 'title' }] },
  FormSetView: { ...EDIT, extra: 0 },
  BulkActionView: { ...WRITER, fields: [{ name: 'title', required: true }], successUrl: '/' },
  APIRootView: {},
  OpenAPIView: {},
  ExportView: { model: Book, serializerClass: API.serializerClass },
  ImportView: { ...WRITER, columns: ['title'] },
};
const BASES = ['View', 'PageView', 'APIView', 'GenericAPIView', 'ViewSet', 'GenericViewSet'];
const views = Object.entries<any>({
  ...pages,
  ...rest,
  OpenAPIView,
  ExportView,
  ImportView: RowByRow,
  BulkActionView: DoNothing,
  Custom,
}).filter(([name, Class]) => Class.prototype instanceof pages.View && !BASES.includes(name));

const seen = new Set<string>();
const declared = new Set<string>();
const edges = (steps: readonly (FlowStep | pages.TraceStep)[], caller = ''): string[] =>
  steps.flatMap(({ name, steps: below }) => [`${caller} > ${name}`, ...edges(below, name)]);

/** `traced` are the calls of one caller, which has ended well if `isWhole`. */
function expectToFollow(
  traced: readonly pages.TraceStep[],
  flow: readonly FlowStep[],
  isWhole: boolean,
  place: string,
) {
  const names = [...new Set(traced.map(({ name }) => name))];
  const expected = flow.filter(({ name, optional }) => names.includes(name) || (isWhole && !optional));
  expect([place, names]).toEqual([place, expected.map(({ name }) => name)]);
  for (const step of traced) {
    const { steps, className, overridden } = flow.find(({ name }) => name === step.name)!;
    expect(step).toMatchObject({ className, overridden });
    expectToFollow(step.steps, steps, isWhole, `${place} > ${step.name}`);
  }
}

it.each(views)('%s runs the hooks of its flow, in their order', async (name, Class) => {
  const overrides = SETTINGS[name] ?? (name.includes('Archive') ? DATED : API);
  const mount = (app: any) => {
    if (Class.prototype instanceof rest.GenericViewSet)
      app.use(pages.viewRouter().register('rows', Class, { overrides }));
    else app.all('/:year/:month/:day/:week/:pk', Class.asView(overrides));
  };
  const app = servePages(mount, { database: connection.database, ...QUIET });
  for (const route of viewRoutesIn(app.express)) {
    const url =
      route.path.replace(':year', '2020').replace(/:\w+/g, '1') + (name === 'BulkActionView' ? '?_all=1' : '');
    for (const method of route.methods) {
      const flow = flowOf(route.definition, method);
      for (const edge of edges(flow)) declared.add(edge);
      const start = (app as any)[method.toLowerCase()];
      const attempts = method.startsWith('P') ? ['New', ''] : [undefined];
      for (const title of attempts) {
        await emptyShop(connection);
        await insertBooks(connection, 2);
        const send = (body: object | undefined) =>
          traceOf(
            start(url)
              .set(title ? { 'If-Match': '*' } : {})
              .send(body),
          );
        const _state = name === 'UpdateView' && title ? JSON.parse((await app.get(url)).text)._state : undefined;
        if (_state) await new Promise((resolve) => setTimeout(resolve, 20));
        const upload = () => traceOf(start(url).attach('file', Buffer.from(`title\n${title}`), 'a.csv'));
        const trace =
          name === 'ImportView' && title !== undefined
            ? await upload()
            : await send(title === undefined ? undefined : { title, _state });
        expect([method, url, trace.status! < 400 || title === '']).toEqual([method, url, true]);
        const isCached = method === 'HEAD' && 'cacheTimeout' in overrides;
        expectToFollow(trace.steps, flow, trace.status! < 400 && !isCached, `${method} ${url}`);
        for (const edge of edges(trace.steps)) seen.add(edge);
      }
    }
  }
});

it('follows a refusal, a method with no handler and a comparison of ETags too', async () => {
  const app = servePages(
    (root) =>
      root
        .all('/page', pages.TemplateView.asView({ permissions: [pages.IsAuthenticated] }))
        .all('/open', pages.TemplateView.asView())
        .all('/:pk', rest.DestroyAPIView.asView(API)),
    { database: connection.database, loginUrl: '/login', ...QUIET },
  );
  await emptyShop(connection);
  await insertBooks(connection, 1);
  const requests = [() => app.get('/page'), () => app.post('/open'), () => app.delete('/1').set('If-Match', '*')];
  for (const [index, route] of viewRoutesIn(app.express).entries()) {
    const trace = await traceOf(requests[index]!());
    expectToFollow(trace.steps, flowOf(route.definition, trace.method), false, route.path);
    for (const edge of edges(trace.steps)) seen.add(edge);
  }
});

it('follows the ETag of a reply that has only some fields', async () => {
  const Rows = rest.ModelViewSet.asView({
    ...API,
    fieldsParam: 'fields',
    get: 'retrieve',
    post: 'create',
    put: 'update',
  });
  const app = servePages((root) => root.all('/:pk', Rows), { database: connection.database, ...QUIET });
  await emptyShop(connection);
  await insertBooks(connection, 1);
  const [route] = viewRoutesIn(app.express);
  for (const method of ['get', 'put', 'post'] as const) {
    const trace = await traceOf(app[method]('/1?fields=title').send(method === 'get' ? undefined : { title: 'New' }));
    expectToFollow(trace.steps, flowOf(route!.definition, trace.method), true, method);
    for (const edge of edges(trace.steps)) seen.add(edge);
  }
});

it('declares no call that is never made', () => {
  expect(declared.size).toBeGreaterThan(100);
  expect([...declared].filter((edge) => !seen.has(edge))).toEqual([]);
});
