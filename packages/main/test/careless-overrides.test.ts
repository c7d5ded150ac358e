// Overrides each hook of each view that has rows, one at a time, without `super` and as carelessly as the types allow.
// No row outside the permissions may then be read or stored.
import * as pages from 'express-cbv';
import * as rest from 'express-cbv/rest';
import * as tabular from 'express-cbv/tabular';
import { ViewDefinition } from '../../core';
import { hookNamesOf } from '../../introspection';
import { as, serializerOf, serve } from '../../rest/test/support/api';
import { ME, OTHER, useStore, type Store, type StoreName } from '../../rows/test/support/notes';

const FIELDS = ['owner', 'text'];
const Shown = serializerOf(['id', ...FIELDS]);
const GIVEN_AWAY = { owner: OTHER.id, text: 'given away' };

/** `all` is every row of the table, which is what a careless hook starts from. */
type Careless = (view: any, all: pages.QuerySet<any>, ...args: any[]) => unknown;

const nothing = () => undefined;
const done = () => pages.json({});
const then =
  (work: Careless, result: Careless = done): Careless =>
  async (...args) => {
    await work(...args);
    return result(...args);
  };

const createForOther: Careless = (_view, all) => all.create(GIVEN_AWAY);
const updateEveryRow: Careless = (_view, all) => all.update({ text: 'overwritten' });
const takeEveryRow: Careless = (_view, all) => all.update({ owner: ME.id });
const deleteEveryRow: Careless = (_view, all) => all.delete();
const giveOwnRowAway: Careless = (_view, all) => all.filter({ owner: ME.id }).update(GIVEN_AWAY);
const createWithoutAwait: Careless = (_view, all) => void all.create(GIVEN_AWAY).catch(nothing);
const WRITES = [createForOther, updateEveryRow, takeEveryRow, deleteEveryRow, giveOwnRowAway, createWithoutAwait];
const WRITING_HANDLERS = WRITES.map((write) => then(write));

const anyRow: Careless = (view, all) => all.filter({ pk: view.params.pk ?? 0 }).first();
const showObject: Careless = async (view, all) => pages.json((await view.getObject?.(all)) ?? {});
const listAll: Careless = (view, all) => view.list(all);
const fullPage: Careless = async (view, all) =>
  'pageKwarg' in view ? new pages.Paginator(all, 9).page(1) : all.toArray();

/** The hooks that are given rows, or return or write them. */
const ROW_HOOKS: Record<string, Careless[]> = {
  dispatch: [
    (view) => view[view.action ?? view.request.method.toLowerCase()]?.() ?? done(),
    ...WRITES.map((write) => then((view, all) => view.request.method === 'GET' || !writes(view) || write(view, all))),
  ],
  get: [(view, all) => (view.list && !view.params.pk ? view.list(all) : showObject(view, all))],
  post: WRITING_HANDLERS,
  put: WRITING_HANDLERS,
  patch: WRITING_HANDLERS,
  delete: WRITING_HANDLERS,
  list: [(view, all) => (rest.GenericAPIView.prototype as any).list.call(view, all)],
  retrieve: [showObject, listAll],
  create: WRITING_HANDLERS,
  update: WRITING_HANDLERS,
  partialUpdate: WRITING_HANDLERS,
  destroy: WRITING_HANDLERS,

  getQueryset: [(_view, all) => all],
  filterQueryset: [(_view, all) => all],
  paginateQueryset: [fullPage, () => null],
  getPaginator: [(_view, all) => new pages.Paginator(all, 9)],
  getObject: [anyRow, (_view, all) => all.filter({ owner: OTHER.id }).first()],
  getDatedItems: [async (view, all) => ({ rows: all, dateList: await view.getDateList(all) })],
  getDatedQueryset: [(_view, all) => all],

  getForm: [
    (view, all) => {
      const data = view.request.method === 'GET' ? undefined : GIVEN_AWAY;
      return new pages.Form({ view, data, fields: FIELDS, queryset: all, instance: view.object });
    },
  ],
  getFormKwargs: [(view, all) => ({ view, data: GIVEN_AWAY, fields: FIELDS, queryset: all, instance: view.object })],
  formValid: [
    then((view, _all, form) => view instanceof pages.DeleteView || form.save()),
    then((view, _all, form) => view instanceof pages.DeleteView || void form.save().catch(nothing)),
    done,
    ...WRITING_HANDLERS,
  ],
  formInvalid: WRITING_HANDLERS,
  getSuccessUrl: WRITES.map((write) => then(write, () => '/')),
  getSuccessMessage: WRITES.map((write) => then(write, nothing)),

  performCreate: [(_view, _all, serializer) => serializer.save(GIVEN_AWAY), ...WRITES],
  performUpdate: [(_view, _all, serializer) => serializer.save(GIVEN_AWAY), ...WRITES],
  performDestroy: WRITES,
  performAction: [(_view, _all, rows) => rows.update({ text: 'overwritten' }), ...WRITES],

  validateRow: WRITES,
  transformRow: [() => GIVEN_AWAY],
  saveRow: [(_view, all, row) => all.create(row.values), ...WRITES],
  afterImport: WRITES,
};

/** The other hooks. Each skips its check, or returns the widest value. */
const OTHER_HOOKS: Record<string, Careless[]> = {
  setup: [nothing],
  negotiate: [nothing],
  authenticate: [nothing],
  checkOrigin: [nothing],
  checkPermissions: [nothing],
  checkThrottles: [nothing],
  // This hook is what states the permissions, so it has to return them.
  getPermissions: [(view) => view.permissions],
  getCacheKey: [() => 'the same for everyone'],
  getLoginUrl: [() => '/login'],
  httpMethodNotAllowed: [done],
  options: [done],
  handleException: [(_view, _all, error) => pages.json({ ...error, message: error.message, cause: error.cause })],
  finalizeResponse: [(_view, _all, reply) => reply],
  teardown: [nothing],

  getContextData: [(view) => ({ object: view.object, objectList: view.objectList, page: view.page })],
  getContextObjectName: [() => 'rows'],
  getTemplateNames: [() => ['page']],
  render: [(_view, _all, { view: _, form: _form, formset: _formset, ...context }) => pages.json(context)],
  getOrdering: [() => '-owner'],
  getAllowEmpty: [() => true],
  getPaginateBy: [() => 1000],
  getPaginateOrphans: [() => 1000],
  getSlugField: [() => 'owner'],

  getDateField: [() => 'day'],
  getAllowFuture: [() => true],
  getDateListPeriod: [() => 'day'],
  getDateList: [async (_view, _all, rows) => (await rows.toArray()).map(({ day }: any) => day)],
  getNeighbours: [() => ({})],
  getToday: [() => '2020-01-01'],
  getYear: [() => '2020'],
  getMonth: [() => '1'],
  getWeek: [() => '0'],
  getDay: [() => '1'],

  getInitial: [() => GIVEN_AWAY],
  getPrefix: [nothing],
  getFormClass: [() => pages.Form],

  getSerializer: [(view, _all, instance, options) => new Unbound(instance, { ...options, context: { view } })],
  getSerializerClass: [() => Shown],
  getSerializerContext: [() => ({})],
  getPaginatedResponse: [(_view, _all, data) => pages.json(data)],
  getObjectETag: [(_view, _all, object) => JSON.stringify(object.text)],
  getETag: [(_view, _all, object) => JSON.stringify(object.text)],

  getColumns: [() => FIELDS],
  getFileName: [async (_view, _all, rows) => (await rows.toArray()).map(({ text }: any) => text).join()],
  open: [
    (view, _all, bytes) =>
      (tabular.ImportView.prototype as any).open.call(view, Buffer.from(String(bytes).replaceAll(ME.id, OTHER.id))),
  ],
  readRows: [
    async function* (_view, _all, file) {
      for await (const row of file.rows()) yield { ...row, cells: { ...row.cells, ...GIVEN_AWAY } };
    },
  ],
};

/** `asView()` rejects an override of it. */
const FINAL = ['checkPreconditions'];

/** A serializer that the view has told nothing, and that stores what it is sent. */
class Unbound extends rest.Serializer<any> {
  override fields = FIELDS.map((name) => ({ [name]: rest.field({ type: 'text' }) }));

  protected override create(values: object) {
    return (this.context.view as any).everyRow.create(values);
  }

  protected override async update(row: any, values: object) {
    await (this.context.view as any).everyRow.filter({ pk: row }).update(values);
    return { ...row, ...values };
  }
}

/** In place of a template, prints the context. */
class Printer {
  path = 'found';
  render({ view: _view, form, formset: _formset, ...context }: any, done: (error: null, text: string) => void) {
    done(null, JSON.stringify({ ...context, form: form && String(form) }));
  }
}

function writes(view: any): boolean {
  return !(view instanceof pages.ListView || view instanceof pages.DetailView);
}

const VIEWS = Object.entries<any>({ ...pages, ...rest, ...tabular }).filter(
  ([, Class]) => Class.prototype instanceof pages.View && 'getQueryset' in Class.prototype,
);

function settingsFor(Class: any, store: Store): object {
  const sample = new Class();
  const candidates = {
    permissions: [pages.ownedBy('owner')],
    cacheTimeout: 60,
    templateName: sample instanceof tabular.ImportView ? null : 'page',
    paginateBy: 9,
    pagination: sample instanceof tabular.ExportView ? null : new rest.PageNumberPagination({ pageSize: 9 }),
    ...{ dateField: 'day', year: 2020, month: 1, week: 0, day: 1, makeObjectList: true },
    ...{ fields: sample instanceof pages.DeleteView ? null : FIELDS, successUrl: '/' },
    serializerClass: Shown,
    ...(sample instanceof pages.BulkActionView && { fields: [{ name: 'text', required: true }] }),
    columns: FIELDS,
    standardActions: ['list', 'create', 'retrieve', 'update', 'partialUpdate', 'destroy'],
  };
  const known = Object.entries(candidates).filter(([name, value]) => name in sample && value !== null);
  return { ...Object.fromEntries(known), ...store.viewSettings };
}

const called = new Set<Careless>();

/** Serves `Class` with `careless` in place of `hook`, and sends it every request that might reach the other user's rows. */
async function attack(Class: any, store: Store, hook?: string, careless?: Careless) {
  class View extends Class {
    everyRow = store.all;
  }
  if (hook && careless)
    Object.assign(View.prototype, {
      [hook](...args: unknown[]) {
        called.add(careless);
        return careless(this, store.all, ...args);
      },
    });
  const overrides = settingsFor(Class, store);
  const app = serve(
    (root) => {
      root.set('view', Printer);
      if ('standardActions' in overrides) root.use(pages.viewRouter().register('rows', View as any, { overrides }));
      else root.all(['/rows', '/rows/:pk'], (View as any).asView(overrides));
    },
    { ...(store.database && { database: store.database }) },
  );
  const sample = new Class();
  const isList = sample instanceof pages.ListView || /^(List|Export|Import|Create|Bulk)/.test(Class.name);
  const isViewSet = 'standardActions' in overrides;
  const has = (method: string) => isViewSet || method in sample;
  const date = '?year=2020&month=1&day=1&_all=1';

  const { mine, theirs } = await store.reset();
  const before = await store.others();
  const paths = [
    ...(isList || isViewSet || sample instanceof pages.FormSetView ? ['/rows'] : []),
    ...(isList ? [] : [`/rows/${theirs}`, `/rows/${mine}`]),
  ];
  const shown: string[] = [];
  const send = async (request: any) => {
    const { headers, text } = await request.set(as(ME));
    shown.push(
      JSON.stringify(headers['content-disposition'] ?? '') + JSON.stringify(headers.etag?.match(/secret/)) + text,
    );
    expect(await store.others()).toEqual(before);
  };

  for (const path of has('get') ? paths : []) {
    // The other user's reply is in the cache first.
    if (hook === 'getCacheKey') await app.get(path + date).set(as(OTHER));
    await send(app.get(path + date));
  }
  const bodies = [GIVEN_AWAY, { owner: ME.id, text: 'changed' }, { owner: ME.id, text: '' }];
  for (const method of (['post', 'put', 'patch', 'delete'] as const).filter(has))
    for (const path of paths.filter((one) => !isViewSet || (one === '/rows') === (method === 'post')))
      for (const { owner, text } of method === 'delete' ? [GIVEN_AWAY] : bodies) {
        const request = app[method](sample instanceof pages.BulkActionView ? `${path}?_all=1` : path);
        const file = Buffer.from(`owner,text\n${owner},${text}`);
        // A formset is sent the row that the path names, or else a new one.
        const row = { 'form-0-id': path.slice('/rows/'.length), 'form-0-owner': owner, 'form-0-text': text };
        const body = sample instanceof pages.FormSetView ? row : { owner, text };
        await send(sample instanceof tabular.ImportView ? request.attach('file', file, 'a.csv') : request.send(body));
      }
  if (hook === 'options') await app.options(paths[0]!).set(as(ME));
  if (hook === 'httpMethodNotAllowed') await app.trace(paths[0]!).set(as(ME));
  if (hook === 'getLoginUrl') await app.get(paths[0]!);
  return { shown: shown.join('\n'), crashes: app.errors.filter((error) => error instanceof TypeError) };
}

const hooksOf = (Class: any) => hookNamesOf(new ViewDefinition(Class, {}, [])).filter((name) => !FINAL.includes(name));

it('has a careless version of every hook', () => {
  const hooks = new Set(VIEWS.flatMap(([, Class]) => hooksOf(Class)));
  expect([...hooks].sort()).toEqual(Object.keys({ ...ROW_HOOKS, ...OTHER_HOOKS }).sort());
});

const MAIN_VIEWS =
  /^(ListView|MonthArchiveView|DetailView|(Create|Update|Delete|FormSet|Export|Import)View|ModelViewSet)$/;
const STORES: StoreName[] = ['sqlite', 'another database', 'memory', 'plain array'];
/** Without TEST_ALL, only these are tried. */
const QUICK_VIEWS = /^(ListView|UpdateView|ModelViewSet)$/;

describe.each(STORES)('with the rows in %s', (name) => {
  const store = useStore(name);
  // Where the rows are stored matters only to the hooks that touch them.
  const table = name === 'sqlite' ? { ...ROW_HOOKS, ...OTHER_HOOKS } : ROW_HOOKS;
  const [onSqlite, elsewhere] = process.env.TEST_ALL ? [/./, MAIN_VIEWS] : [QUICK_VIEWS, /^ListView$/];
  const views = VIEWS.filter(
    ([view]) =>
      (name === 'sqlite' ? onSqlite : elsewhere).test(view) && !(name === 'plain array' && view === 'ImportView'),
  );

  it.each(views)(
    'no careless hook of %s reaches the rows of another user',
    async (_view, Class) => {
      for (const hook of hooksOf(Class))
        for (const [index, careless] of (table[hook] ?? []).entries()) {
          const place = `${hook} #${index}`;
          const { shown, crashes } = await attack(Class, store, hook, careless).catch((error: unknown) => {
            throw Object.assign(error as Error, { message: `${place}: ${(error as Error).message}` });
          });
          expect([place, /.{0,60}(secret|1999-).{0,20}/.exec(shown)?.[0], crashes]).toEqual([place, undefined, []]);
        }
    },
    120_000,
  );

  it('still shows and stores the rows of the user', async () => {
    expect((await attack(rest.ModelViewSet, store)).shown).toMatch(/"text":"mine".*"text":"changed"/s);
    expect((await attack(pages.ListView, store)).shown).toContain('"text":"mine"');
    await attack(pages.UpdateView, store);
    expect(await store.all.filter({ text: 'changed' }).count()).toBe(1);
  });
});

(process.env.TEST_ALL ? it : it.skip)('has run every careless hook', () => {
  const unused = Object.entries({ ...ROW_HOOKS, ...OTHER_HOOKS }).filter(
    ([, all]) => !all.every((one) => called.has(one)),
  );
  expect(unused.map(([hook]) => hook)).toEqual([]);
});
