import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import express from 'express';
import * as cbv from 'express-cbv';
import { AllowAny, check, configure, CreateView, DetailView, ListView, View, viewRouter } from 'express-cbv';
import * as rest from 'express-cbv/rest';
import { typeorm } from 'express-cbv/typeorm';
import nunjucks from 'nunjucks';
import { DataSource } from 'typeorm';
import { serializerOf, shop } from '../../rest/test/support/api';

const { Book, entities } = shop('sqlite');
const database = typeorm(new DataSource({ type: 'better-sqlite3', database: ':memory:', entities }));
const folder = mkdtempSync(join(tmpdir(), 'express-cbv-check-'));
for (const name of ['book_list', 'book_detail', 'book_form', 'book_archive'])
  writeFileSync(join(folder, `${name}.html`), '');
afterAll(() => rmSync(folder, { recursive: true }));

function appWith(path: string, handler: express.RequestHandler, settings: object = { database }) {
  const app = express()
    .set('views', folder)
    .set('view engine', 'html')
    .engine('html', () => undefined);
  configure(app, settings);
  return app.use('/shop', express.Router().all(path, handler));
}

async function found(Class: any, overrides: object = {}, path = '/:pk') {
  const mistakes = await check(() => appWith(path, Class.asView(overrides)));
  for (const { cure, view } of mistakes) expect([cure, view]).toEqual([expect.stringMatching(/\w/), Class.name]);
  return mistakes.map(({ code, message, cure }) => `${code} ${message} ${cure}`);
}

const LIST = { model: Book, paginateBy: 5 };
const FORM = { model: Book, fields: ['title'], permissions: [AllowAny], successUrl: '/' };
const API = { model: Book, serializerClass: serializerOf(['title']), pagination: null };
const cursor = new rest.CursorPagination({ pageSize: 5, ordering: '-titel' });
const TITLE = /^unknown-field .*titel.*Did you mean "title"\?/;

it.each<[any, object, RegExp, string?]>([
  [ListView, { paginateBy: 5 }, /^missing-model ListView has no rows/],
  [
    DetailView,
    {
      model: class Stranger {
        id = 1;
      },
    },
    /^missing-model Stranger is not an entity/,
  ],
  [rest.ListAPIView, { ...API, model: null }, /^missing-model/],
  [ListView, { ...LIST, templateName: 'nowhere' }, /^missing-template .*no template "nowhere"/],
  [cbv.DeleteView, FORM, /^missing-template .*"book_confirm_delete"/],
  [cbv.TemplateView, {}, /^missing-template TemplateView has no template/],
  [rest.RetrieveAPIView, { model: Book }, /^missing-serializer/],
  [cbv.FormView, { templateName: 'book_form', successUrl: '/' }, /^missing-form/],
  [CreateView, { model: Book, permissions: [AllowAny], successUrl: '/' }, /^missing-form .*must list its fields/],
  [cbv.FormView, { templateName: 'book_form', fields: [{ name: 'a' }] }, /^missing-success-url/],
  [DetailView, { model: Book }, /^missing-parameter .*:pk or :slug/, '/:id'],
  [cbv.UpdateView, FORM, /^missing-parameter/, '/edit'],
  [rest.RetrieveAPIView, API, /^missing-parameter .*:pk/, '/:id'],
  [cbv.RedirectView, { url: '/{slug}' }, /^missing-parameter .*\{slug\}/],
  [ListView, { ...LIST, ordering: '-titel' }, TITLE],
  [ListView, { ...LIST, orderingFields: ['titel'] }, TITLE],
  [ListView, { ...LIST, searchFields: ['^titel'] }, TITLE],
  [ListView, { ...LIST, filterFields: ['titel'] }, TITLE],
  [ListView, { ...LIST, filterFields: ['title'], filterItems: { titel: {} } }, TITLE],
  [ListView, { ...LIST, filterFields: { title: ['icontain'] } }, /^unknown-field .*"icontains"/],
  [ListView, { ...LIST, include: ['author'] }, /^unknown-field .*"authors"/],
  [ListView, { ...LIST, permissions: [cbv.anyOf(cbv.ownedBy('titel'))] }, TITLE],
  [cbv.ArchiveIndexView, { ...LIST, dateField: 'publishOn' }, /^unknown-field .*"publishedOn"/],
  [DetailView, { model: Book, slugField: 'titel' }, TITLE, '/:slug'],
  [DetailView, { model: Book, templateNameField: 'titel' }, TITLE],
  [CreateView, { ...FORM, fields: ['titel'] }, TITLE],
  [CreateView, { ...FORM, labels: { titel: 'Name' } }, TITLE],
  [CreateView, { ...FORM, successUrl: '/{titel}' }, TITLE],
  [CreateView, { ...FORM, successMessage: '{titel} saved' }, TITLE],
  [CreateView, { ...FORM, fields: ['pages'] }, /^missing-field .*"title"/],
  [rest.RetrieveAPIView, { ...API, lookupField: 'titel' }, TITLE, '/:titel'],
  [rest.ListAPIView, { ...API, pagination: cursor }, TITLE],
  [rest.ListAPIView, { ...API, parentLookups: { pk: 'publishr' } }, /^unknown-field .*"publisher"/],
  [
    rest.ListAPIView,
    { ...API, serializerClass: serializerOf([{ a: rest.computed(() => 1, { include: ['author'] }) }]) },
    /"authors"/,
  ],
  [rest.ListAPIView, { ...API, serializerClass: serializerOf([{ url: rest.link('nowhere') }]) }, /^unknown-route/],
  [cbv.RedirectView, { patternName: 'nowhere' }, /^unknown-route/],
  [ListView, { model: Book, paginateBy: -1 }, /^invalid-setting .*whole number/],
  [
    rest.ListAPIView,
    { ...API, parentLookups: { presss: 'publisher' } },
    /^missing-parameter .*Did you mean "press"/,
    '/:press',
  ],
  [View, { loginUrl: 'nowhere' }, /^unknown-route/],
  [ListView, { ...LIST, paginate_by: 5 }, /^ignored-name .*"paginateBy"/],
  [View, { throttles: ['5/minute'] }, /^invalid-setting/],
  [CreateView, { ...FORM, permissions: [] }, /^no-permissions/],
  [rest.DestroyAPIView, { model: Book }, /^no-permissions/],
  [ListView, { model: Book }, /^unlimited-list .*`paginateBy`/],
  [rest.ListAPIView, { model: Book, serializerClass: API.serializerClass }, /^unlimited-list .*`pagination`/],
  [rest.ListAPIView, { ...API, permissions: [{ hasObjectPermission: () => false }] }, /^unscoped-list/],
])('finds in %p the mistake %#', async (Class, overrides, expected, path = '/:pk') => {
  const mistakes = await found(Class, overrides, path);
  expect(mistakes.length).toBeGreaterThan(0);
  expect(mistakes).toEqual(mistakes.map(() => expect.stringMatching(expected)));
});

it.each([
  ['get_queryset', 'getQueryset'],
  ['getQuerySet', 'getQueryset'],
  ['getQuerset', 'getQueryset'],
  ['permissionClasses', 'permissions'],
  ['permisions', 'permissions'],
  ['paginate_by', 'paginateBy'],
  ['pagianteBy', 'paginateBy'],
  ['getContextDate', 'getContextData'],
  ['render_to_response', 'render'],
])('finds the name %s', async (name, right) => {
  class Books extends ListView {
    constructor() {
      super();
      Object.assign(this, LIST, { [name]: [] });
    }
  }
  expect(await found(Books)).toEqual([
    expect.stringContaining(`ignored-name Books.${name} would be ignored. Use "${right}".`),
  ]);
});

it('refuses at asView() a slip that would drop a permission or a scope, and lets a name pass that is used', () => {
  class Slipped extends ListView {
    permisions = [cbv.IsAuthenticated];
  }
  class Meant extends ListView {
    querysets = [];
    override getQueryset() {
      return this.querysets;
    }
  }
  expect(() => Slipped.asView()).toThrow('Use "permissions"');
  expect(Meant.asView()).toBeInstanceOf(Function);
});

it('serves no request with a view whose mistake it has collected', async () => {
  let handler: any;
  await check(() => appWith('/', (handler = View.asView({ permissionClasses: [] } as any))));
  expect(() => handler()).toThrow('permissionClasses');
});

it('finds every wrong name of a setting and of a serializer at once', async () => {
  const serializerClass = serializerOf(['titel', 'prize', { authors: rest.nested(serializerOf(['nme', 'bron'])) }]);
  const mistakes = await found(rest.ListAPIView, { ...API, serializerClass, searchFields: ['a', 'b'] });
  expect(mistakes.map((text) => /"(\w+)"/.exec(text)![1])).toEqual(['a', 'b', 'titel', 'prize', 'nme', 'bron']);
});

it('finds nothing where hooks stand in for settings', async () => {
  class Profile extends DetailView<any> {
    override getObject() {
      return { id: 1 };
    }
    override getTemplateNames() {
      return [String(this.query.template)];
    }
  }
  class Mine extends rest.ListCreateAPIView<any> {
    override pagination = null;
    override getPermissions() {
      return [AllowAny];
    }
    override getQueryset() {
      return this.objects(Book).filter({ publisher: (this.user as any).employer.id });
    }
    override getSerializerClass() {
      return API.serializerClass;
    }
  }
  expect([...(await found(Profile, {}, '/me')), ...(await found(Mine)), ...(await found(ListView, LIST))]).toEqual([]);
});

it('checks each action with its own settings', async () => {
  const overrides = {
    ...API,
    perAction: { create: { permissions: [AllowAny] }, update: { serializerClass: serializerOf(['titel']) } },
  };
  const app = appWith('/', View.asView()).use(viewRouter().register('books', rest.ModelViewSet, { overrides }));
  expect((await check(app)).map(({ code, route }) => `${code} ${route}`)).toEqual([
    'no-permissions /books/:pk/',
    'unknown-field /books/:pk/',
  ]);
});

it('finds a missing database, view engine, and template of Nunjucks', async () => {
  const codes = async (app: express.Express) => (await check(app)).map(({ code, message }) => `${code} ${message}`);
  expect(await codes(appWith('/', ListView.asView(LIST), {}))).toEqual(['missing-database ListView needs a database.']);
  const page = (templateName: string) => cbv.TemplateView.asView({ templateName });
  expect(await codes(express().get('/', page('a')))).toEqual([
    'missing-template TemplateView: The app has no view engine.',
  ]);
  const app = express().set('view engine', 'html').get('/a', page('book_list')).get('/b', page('nowhere'));
  nunjucks.configure(folder, { express: app });
  expect(await codes(app)).toEqual(['missing-template TemplateView: There is no template "nowhere".']);
});

it('warns of one name in two routers, but not of one router in two places, and leaves out what it is told to', async () => {
  const router = () => viewRouter().view('/x', View.asView(), { name: 'x' });
  const app = express().use(['/a', '/b'], router()).use('/c', router());
  expect(await check(app)).toMatchObject([{ code: 'duplicate-route-name', level: 'warning', route: '/c/x' }]);
  expect(await check(app, { ignore: ['duplicate-route-name'] })).toEqual([]);
  await expect(check(app, { ignore: ['unknown-feild'] })).rejects.toThrow('Did you mean "unknown-field"?');
  await expect(check({} as any)).rejects.toThrow('Pass the Express app');
});

it('finds a parent that the router does not pass on, and each route of a built-in class', async () => {
  const list = rest.ListAPIView.asView({ ...API, parentLookups: { press: 'publisher' } });
  const app = appWith('/', View.asView()).use('/:press', express.Router().get('/books', list));
  for (const path of ['/a/:pk', '/b/:pk']) app.delete(path, rest.DestroyAPIView.asView({ model: Book }));
  expect((await check(app)).map(({ code, route }) => `${code} ${route}`)).toEqual([
    'missing-parameter /:press/books',
    'no-permissions /a/:pk',
    'no-permissions /b/:pk',
  ]);
});

it('looks into hooks: their lookups, what they set, and slips that call super', async () => {
  class Filtered extends ListView<any> {
    override setup() {
      this.templateName = 'chosen';
    }
    override getQueryset() {
      return this.objects<any>(Book).filter({ titel: 'a' }).slice(0, 5);
    }
  }
  class Slipped extends ListView {
    getPermission() {
      // @ts-expect-error JavaScript would not tell.
      return [...super.getPermission(), cbv.IsAuthenticated];
    }
  }
  class BookForm extends cbv.Form<any> {
    cleanTitel() {}
  }
  const serializerClass = class extends API.serializerClass {
    readOnlyField = ['title'];
  };
  expect(await found(Filtered)).toEqual([expect.stringMatching(TITLE)]);
  expect(() => Slipped.asView()).toThrow('Use "getPermissions"');
  expect(await found(CreateView, { ...FORM, formClass: BookForm })).toEqual([
    expect.stringContaining('Name it cleanTitle'),
  ]);
  expect(await found(rest.ListAPIView, { ...API, serializerClass })).toEqual([
    expect.stringContaining('readOnlyField would be ignored'),
  ]);
});
