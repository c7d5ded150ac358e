// Serves each table of a plan with every kind of view. No view says anything about tenants.
import express, { type ErrorRequestHandler } from 'express';
import * as cbv from 'express-cbv';
import { ModelAdmin } from 'express-cbv/admin';
import * as rest from 'express-cbv/rest';
import { ExportView, ImportView } from 'express-cbv/tabular';
import { serializerOf } from '../../../../rest/test/support/api';
import { adminApp } from '../admin-pages';
import type { Store } from './stores';
import { IDS, scopesOf, USER, type Plan, type TenantTable } from './world';

export const OWN_FIELDS = ['tenant', 'name', 'amount'];

/** In place of a template, prints the context, and follows relations as a template could. */
class Printer {
  readonly path = 'page';

  render({ form, formsets, filterForm, shown }: any, done: (error: unknown, text?: string) => void) {
    const html = [form, ...Object.values(formsets ?? {}), filterForm].map((one: any) => one?.toString() ?? '').join('');
    done(null, JSON.stringify({ html, shown: plain(shown, 4) }));
  }
}

function plain(value: any, depth: number): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map((item) => plain(item, depth));
  return depth === 0 ? value.id : Object.entries(value).map(([name, inner]) => [name, plain(inner, depth - 1)]);
}

/** The names that the query of a list may use. */
export function namesOf({ tables }: Plan, { toOne, toMany }: TenantTable, hasColumns: boolean) {
  const tableNamed = (name: string) => tables.find((table) => table.name === name)!;
  const relations = [...toOne, ...toMany];
  const beyond = ({ target }: { target: string }) => [...tableNamed(target).toOne, ...tableNamed(target).toMany];
  const paths = relations.flatMap((one) => [one.name, `${one.name}__${beyond(one).at(-1)!.name}`]);
  const upward = toOne.flatMap(({ name }) => [name, `${name}__up0`]);
  const columns = hasColumns ? toOne.map(({ name }) => `${name}Id`) : [];
  const annotations = Object.fromEntries([
    ...paths.map((path, index) => [`n${index}`, index % 2 === 0 ? cbv.Count(path) : cbv.Sum(`${path}__amount`)]),
    ...(hasColumns ? toMany.map(({ name }, index) => [`c${index}`, cbv.Max(`${name}__up0Id`)]) : []),
    ...toMany.map(({ name }, index) => [`f${index}`, cbv.Count(name, { up0__amount__gte: 1 })]),
  ]);
  return {
    ...{ relations: relations.map(({ name }) => name), paths, upward, columns, annotations },
    filterFields: Object.fromEntries([
      ...relations.map(({ name }) => [name, ['exact', 'isnull']]),
      ...columns.map((name) => [name, ['exact', 'isnull', 'gte']]),
      ...[...paths.map((path) => `${path}__amount`), 'n0', 'n1'].map((name) => [name, ['gte']]),
    ]) as Record<string, string[]>,
    searchFields: paths.map((path) => `${path}__name`),
    orderingFields: [...upward.map((path) => `${path}__name`), ...columns, 'n0', 'n1', `n${paths.length - 2}`],
  };
}

export function siteOf(plan: Plan, store: Store) {
  const app = express().set('view', Printer);
  const scopes = scopesOf(plan, store.models);
  cbv.configure(app, { database: store.database, scopes, permissions: [cbv.AllowAny], secret: 'the same in each run' });
  const router = cbv.viewRouter();
  for (const table of plan.tables) {
    addApis(router, plan, table, store);
    addPages(router, plan, table, store);
  }
  const tell: ErrorRequestHandler = (error, _request, response, _next) => {
    response.status(error.status ?? 500).json(error.status ? error.message : error.stack);
  };
  const signIn: express.RequestHandler = (request, _response, next) => {
    Object.assign(request, { user: USER });
    next();
  };
  return app.use(signIn).use('/admin', adminOf(plan, store)).use(router, tell);
}

function adminOf(plan: Plan, { models, client }: Store) {
  const admins = plan.tables.map((table) => {
    const { relations, upward, searchFields, annotations } = namesOf(plan, table, client !== undefined);
    class TenantAdmin extends ModelAdmin<any> {
      override listDisplay = ['id', ...OWN_FIELDS, ...relations, `${upward[1]}__name`, 'n0'];
      override listEditable = ['amount', 'up0'];
      override listFilter = ['name', 'amount', ...relations];
      override searchFields = searchFields;
      override dateHierarchy = 'day';
      override listPerPage = 3;
      override fields = [...OWN_FIELDS, ...relations];
      override inlines = (client ? table.toMany.filter(({ back }) => back) : [])
        .slice(0, 1)
        .map(({ name }) => cbv.inline(name, { fields: OWN_FIELDS, prefix: 'child' }));
      override actions = [{ name: 'zero', run: (rows: cbv.QuerySet<any>) => rows.update({ amount: 0 }) }];
      override getQueryset() {
        return super.getQueryset().annotate({ n0: annotations.n0 });
      }
    }
    return [models[table.name], TenantAdmin] as const;
  });
  const byModel = new Map(admins);
  return adminApp([...byModel.keys()], (model) => byModel.get(model));
}

function addApis(router: cbv.ViewRouter, plan: Plan, table: TenantTable, { database, models, client }: Store) {
  const { name, toOne, toMany } = table;
  const { relations, paths, upward, columns, annotations, ...listing } = namesOf(plan, table, client !== undefined);
  const model = models[name];
  const all = (of = name): any => database.objects(models[of]);
  const api = (path: string, fields: unknown[], overrides: object = {}, Class: any = rest.ModelViewSet) => {
    const serializerClass = serializerOf(['id', ...OWN_FIELDS, ...fields]);
    router.register(`${name}/${path}`, Class, {
      name: `${name}-${path}`,
      overrides: { model, serializerClass, ...overrides },
    });
  };
  const inner = (target: string, except?: string) => {
    const own = plan.tables.find((other) => other.name === target)!.toOne.map((relation) => relation.name);
    return serializerOf(['id', ...OWN_FIELDS, ...own.filter((relation) => relation !== except)]);
  };
  const dotted = paths.map((path, index) => ({
    [`d${index}`]: rest.field({ source: `${path}__name`, readOnly: true }),
  }));
  const nestedRows = [
    ...toOne.map(({ name: own, target }) => ({ [own]: rest.nested(inner(target)) })),
    ...toMany.map(({ name: own, target, back }) => ({
      [own]: rest.nested(inner(target, back), { choices: () => all(target) }),
    })),
  ];
  const annotated = { ...listing, queryset: all().annotate(annotations) };
  const chosen = [...toOne, ...toMany].map(({ name: own, target }) => ({
    [own]: rest.related({ choices: () => all(target) }),
  }));

  api('columns', columns, { allowBulkCreate: true });
  api('relations', relations);
  api('chosen', chosen);
  api('nested', nestedRows);
  api('pages', [...dotted, ...Object.keys(annotations)], {
    ...annotated,
    pagination: new rest.PageNumberPagination({ pageSize: 3 }),
  });
  api('cursor', columns, { ...annotated, pagination: new rest.CursorPagination({ pageSize: 2 }) });
  api('below/:parent', relations.slice(1), { parentLookups: { parent: 'up0' } });

  // These hooks read as the ORM does, past every scope.
  const loaded = () => all().include(...paths);
  class OwnReads extends rest.ModelViewSet<any> {
    override getObject() {
      return loaded().filter({ pk: this.params.pk }).first();
    }
    override async paginateQueryset() {
      return await loaded().toArray();
    }
  }
  class OwnArray extends rest.ReadOnlyModelViewSet<any> {
    override getQueryset() {
      return loaded().toArray();
    }
  }
  api('own', [...nestedRows, ...dotted, ...columns], {}, OwnReads);
  api('array', [...relations, ...columns], {}, OwnArray);
  if (client?.createQueryBuilder) {
    const builder = client.createQueryBuilder(model, 'row');
    for (const relation of relations) builder.leftJoinAndSelect(`row.${relation}`, `joined_${relation}`);
    const queryset = (database as any).from(builder).annotate(annotations);
    api('builder', [...relations, ...columns], { ...listing, queryset });
  }

  const Shown = serializerOf(['id', ...relations, ...columns]);
  class Direct extends rest.APIView {
    async get() {
      const rows = this.objects<any>(model);
      const totals = Object.fromEntries([...paths, ...columns].map((path) => [path, cbv.Count(path)]));
      const first = rows.orderBy(`${upward[0]}__name`).slice(0, 2);
      const context = { view: this, request: this.request };
      const show = (instance: unknown) => Object.assign(new Shown(instance, { context }), { model }).data;
      const keys = (await rows.values('id').toArray()).map(({ id }: any) => id);
      const iterated = [];
      for await (const row of rows.include(...relations)) iterated.push(row);
      return {
        values: await rows.values('id', ...columns, ...upward.map((path) => `${path}__name`)).toArray(),
        totals: await rows.aggregate(totals),
        first: await first.aggregate({ sum: cbv.Sum('id') }),
        scoped: await (await this.scoped(all())).count(),
        handed: await show(all()),
        loaded: await show(await loaded().filter({ pk__in: keys }).toArray()),
        iterated: plain(iterated, 2),
      };
    }
    async post() {
      return {
        created: plain(
          await this.objects<any>(model)
            .include(...paths)
            .create(this.data as any),
          3,
        ),
      };
    }
    async patch() {
      const edit = { add: cbv.add, remove: cbv.remove }[this.queryAll('edit')[0] ?? ''];
      const values = Object.entries(this.data as object).map(([name, value]) => [
        name,
        edit && Array.isArray(value) ? edit(...value) : value,
      ]);
      return { count: await this.#named().update(Object.fromEntries(values)) };
    }
    async delete() {
      return { count: await this.#named().delete() };
    }
    #named() {
      return this.objects<any>(model).filter({ pk__in: this.queryAll('id') });
    }
  }
  router.view(`/${name}/direct`, Direct.asView());

  const numbers = ['amount', ...columns, ...upward.flatMap((path) => [path, `${path}__amount`]), 'n0'];
  const firstTwo = (rows: any) =>
    rows
      .annotate({ n: cbv.Count('up0') })
      .orderBy('up0__name', '-n')
      .slice(0, 2);
  class Expressions extends rest.APIView {
    async get() {
      const rows = this.objects<any>(model).annotate({ n0: annotations.n0 }) as any;
      const ids = async (some: any) => (await some.values('id').toArray()).map(({ id }: any) => id);
      const ofArray = cbv.QuerySet.from(IDS.map((id) => ({ id })));
      const each = async <Item>(items: Item[], read: (item: Item) => Promise<unknown>) => {
        const results = [];
        for (const item of items) results.push(await read(item));
        return results;
      };
      const existing = Object.fromEntries(
        paths.map((path, index) => [`e${index}`, cbv.Exists(path, { amount__gte: 1 })]),
      );
      return {
        exists: await rows
          .annotate(existing)
          .orderBy('e0', '-e2')
          .values('id', ...Object.keys(existing))
          .toArray(),
        compared: await each(numbers, (number) => ids(rows.filter({ amount__lte: cbv.F(number) }))),
        excluded: await each(numbers, (number) => ids(rows.exclude({ [`${number}__gte`]: cbv.F('tenant') }))),
        selected: await each(numbers, (number) => ids(rows.filter({ amount__in: rows.values(number) }))),
        tested: await each(numbers, (number) => ids(rows.filter({ [`${number}__in`]: rows.values('amount') }))),
        sliced: await each([...toOne, ...toMany], ({ name: own, target }) =>
          ids(rows.filter({ [`${own}__in`]: all(target).orderBy('up0__name').slice(0, 2) })),
        ),
        inArray: client ? [] : await ids(ofArray.filter({ id__in: this.objects(model) })),
        patterns: await each(paths, (path) => ids(rows.filter({ [`${path}__name__iregex`]: '^[a-m]' }))),
        unaccented: await each(paths, (path) => ids(rows.filter({ [`${path}__name__unaccent__icontains`]: 'é' }))),
        groups: await each(numbers, async (number) => {
          const totals = { rows: cbv.Count('pk'), total: cbv.Sum(`${paths.at(-1)}__amount`) };
          const groups = rows.values(number).annotate(totals).orderBy('-total');
          return [await groups.toArray(), await groups.count()];
        }),
        prefetched: await each(paths, async (path) =>
          plain(await rows.include(cbv.Prefetch(path, firstTwo)).toArray(), 2),
        ),
      };
    }
    async post() {
      const { amount, ...values } = this.data as any;
      const rows = this.objects<any>(model);
      const finding = rows[this.query.update ? 'updateOrCreate' : 'getOrCreate']({ amount, tenant__gte: 2 }, values);
      const orSeveral = (error: Error) =>
        error instanceof cbv.MultipleObjectsReturned ? 'several' : Promise.reject(error);
      return { found: plain(await finding.catch(orSeveral), 1) };
    }
  }
  router.view(`/${name}/expressions`, Expressions.asView());

  const selectedRows = [...toOne, ...toMany].map(({ name: own }) => ({
    [own]: rest.nested(serializerOf(['id', 'n', 'up0']), { rows: (rows) => firstTwo(rows) }),
  }));
  class Tree extends rest.ModelSerializer<any> {
    override fields = [
      'id',
      ...[...toOne, ...toMany]
        .filter(({ target }) => target === name)
        .map(({ name: own }) => ({ [own]: rest.nested(Tree, { maxDepth: 2 }) })),
    ] as any;
  }
  api('selected', selectedRows);
  api('tree', [], { serializerClass: Tree });
  api('bulk', relations, { allowBulkUpdate: true, allowBulkDestroy: true });

  const exported = ['id', ...OWN_FIELDS, ...columns, ...paths.map((path) => `${path.replace('__', '.')}.name`)];
  router.view(`/${name}/export`, ExportView.asView({ ...annotated, columns: exported } as any));
  const imported = [
    'id',
    ...OWN_FIELDS,
    'up0',
    { name: relations.at(-1), choices: () => all([...toOne, ...toMany].at(-1)!.target) },
  ];
  router.view(`/${name}/import`, ImportView.asView({ model, columns: imported, skipErrors: true } as any));
}

function addPages(router: cbv.ViewRouter, plan: Plan, table: TenantTable, { database, models, client }: Store) {
  const { name, toOne, toMany } = table;
  const { relations, paths, annotations, filterFields, searchFields, orderingFields } = namesOf(
    plan,
    table,
    client !== undefined,
  );
  const model = models[name];
  const all = (of = name): any => database.objects(models[of]);
  const page = (path: string, Base: any, settings: object = {}) => {
    class Page extends Base {
      async getContextData() {
        const {
          view: _view,
          form,
          formset: _formset,
          formsets,
          filterForm,
          paginator,
          pageObj: _page,
          ...rest
        } = await super.getContextData();
        return { form, formsets, filterForm, shown: { ...rest, count: paginator?.count } };
      }
    }
    router.view(`/${name}/${path}`, (Page as any).asView({ model, templateName: 'page', ...settings }));
  };
  class WithOthers extends cbv.TemplateView {
    override async getContextData() {
      const { objectList } = await cbv.paginate(this, all(), { paginateBy: 3 });
      return this.query.paged ? { shown: objectList } : { shown: all().include(...relations) };
    }
  }
  const choices = () => all(toOne[0]!.target);
  const children = client ? toMany.filter(({ back }) => back).slice(0, 1) : [];
  const form = { fields: [...OWN_FIELDS, ...relations], successUrl: '/done' };
  const inlines = children.map((child) => cbv.inline(child.name, { fields: OWN_FIELDS, extra: 1 }));

  const listing = { filterFields, searchFields, orderingFields, filterItems: { up0: { choices } } };
  page('list', cbv.ListView, { ...listing, queryset: all().annotate(annotations), include: relations, paginateBy: 3 });
  page('list/:parent', cbv.ListView, { parentLookups: { parent: 'up0' } });
  page('detail/:pk', cbv.DetailView, { include: paths });
  page('archive', cbv.ArchiveIndexView, { dateField: 'day' });
  page('archive/:year', cbv.YearArchiveView, { dateField: 'day' });
  page('new', cbv.CreateView, { ...form, fields: [...OWN_FIELDS, { name: 'up0', choices }, ...relations.slice(1)] });
  page('edit/:pk', cbv.UpdateView, { ...form, detectConflicts: true });
  page('inline/:pk', cbv.UpdateView, { ...form, fields: ['name'], inlines });
  page('remove/:pk', cbv.DeleteView, { successUrl: '/done' });
  page('button/:pk', cbv.DetailFormView, { include: relations });
  page('table', cbv.FormSetView, { ...form, fields: [...OWN_FIELDS, 'up0'], canDelete: true, extra: 1 });
  router.view(`/${name}/others`, WithOthers.asView({ templateName: 'page' }));
}
