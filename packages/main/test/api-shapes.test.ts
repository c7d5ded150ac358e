// Envelopes, errors, filters, versions, bulk writes and the options of serializers. Each reply must fit the OpenAPI document.
import { IsEnum } from 'class-validator';
import * as cbv from 'express-cbv';
import { openapi } from 'express-cbv/openapi';
import * as rest from 'express-cbv/rest';
import { ExportView } from 'express-cbv/tabular';
import { assertNumQueries } from 'express-cbv/testing';
import { Validator } from '../../openapi/test/support/conformance';
import { as, serializerOf, serve, shapeOf } from '../../rest/test/support/api';
import { openSchema, ormsAndEngines, type OpenSchema } from './support/open-schema';

const [BOSS, CLERK] = [as({ id: 1, isBoss: true }), as({ id: 2 })];
const isBoss = ({ user }: any) => user?.isBoss;
const to = (target: string, inverse: string, column: string) => ({ columns: [column], target, inverse });

type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

/** Most documents are the same for each ORM, and validating one starts a process. */
const validators = new Map<string, Validator>();

/** Returns a function that sends a request, and holds the reply against the app's OpenAPI document. */
async function described(site: ReturnType<typeof serve>) {
  expect((await cbv.check(site.express)).filter(({ level }) => level === 'error')).toEqual([]);
  const document: any = await openapi(site.express);
  const text = JSON.stringify(document);
  const validator = validators.get(text) ?? (await Validator.of(document));
  validators.set(text, validator);
  const send = async (method: Method, path: string, data?: object, headers = CLERK) => {
    const reply = await site[method](path).set(headers).send(data);
    const seen = {
      url: `http://localhost${path}`,
      status: reply.status,
      headers: new Headers({ 'Content-Type': reply.type }),
    };
    await validator.expectConforming(method.toUpperCase(), {
      ...seen,
      text: () => Promise.resolve(reply.text),
    } as Response);
    return reply;
  };
  return Object.assign(send, { document });
}

describe.each(ormsAndEngines.filter(([orm]) => process.env.TEST_ALL ?? orm === 'drizzle'))(
  'with %s on %s',
  (orm, engine) => {
    let opened: OpenSchema;
    beforeAll(async () => {
      opened = await openSchema(orm, engine, {
        person: {
          columns: { id: 'serial', name: 'code', salary: 'integer?', bossId: 'integer?', meta: 'json?' },
          key: ['id'],
          unique: [['name']],
          relations: { boss: to('person', 'staff', 'bossId') },
          manyToMany: { skills: 'talents.skill' },
        },
        skill: {
          columns: { id: 'serial', name: 'code', teamId: 'integer?' },
          key: ['id'],
          unique: [['name']],
          manyToMany: { people: 'talents.person' },
        },
        talent: {
          columns: { personId: 'integer', skillId: 'integer' },
          key: ['personId', 'skillId'],
          relations: { person: to('person', 'talents', 'personId'), skill: to('skill', 'talents', 'skillId') },
        },
      });
    }, 120_000);
    afterAll(() => opened.close());

    const objects = (name: string) => opened.database.objects<any>(opened.models[name]);
    const column = async (table: string, name = 'name') =>
      (await objects(table).orderBy('id').toArray()).map((row) => row[name]);
    beforeEach(async () => {
      await opened.sql('UPDATE "person" SET "bossId" = NULL');
      for (const name of ['talent', 'skill', 'person']) await opened.sql(`DELETE FROM "${name}"`);
      await objects('skill').create({ id: 1, name: 'sums', teamId: 2 });
      await objects('person').create({
        id: 1,
        name: 'Zoë',
        salary: 30,
        meta: { floor: 3, tags: ['a', 1] },
        skills: [1],
      });
      await objects('person').create({ id: 2, name: 'Al', salary: 10, boss: 1, meta: { floor: '3', tags: ['a'] } });
      await objects('person').create({ id: 3, name: 'Mo', salary: 20, boss: 2, meta: { floor: 12 } });
      if (engine === 'postgres') await opened.sql("SELECT setval('person_id_seq', 10), setval('skill_id_seq', 10)");
    });

    const siteOf = (
      fields: unknown[],
      overrides: object = {},
      settings: cbv.Settings = {},
      Class: any = rest.ModelViewSet,
    ) => {
      const all = { model: opened.models.person, serializerClass: serializerOf(fields), ...overrides };
      const router = cbv.viewRouter().register('people', Class, { overrides: all });
      return serve((app) => app.use(router), { database: opened.database, permissions: [cbv.AllowAny], ...settings });
    };
    const api = (...args: Parameters<typeof siteOf>) => described(siteOf(...args));
    const namesAt = async (send: Awaited<ReturnType<typeof api>>, query: string, user = CLERK) =>
      (await send('get', `/people?${query}`, undefined, user)).body.map(({ name }: any) => name).join();

    it('filters by names, functions and JSON, and orders by the names of fields', async () => {
      const send = await api(
        ['name', { pay: rest.field({ source: 'salary' }), chief: rest.field({ source: 'boss.name' }) }],
        {
          filterFields: {
            meta__floor: ['exact', 'gt'],
            tag: cbv.filterBy('meta__tags__overlap'),
            skill: cbv.filterBy('skills__name'),
            under: cbv.filterBy('boss'),
            atLeast: cbv.filterBy('salary__gte'),
            twice: cbv.filterBy((rows: cbv.QuerySet<any>, half) => rows.filter({ salary: half * 2 }), {
              type: 'integer',
            }),
          },
          orderingFields: ['pay', 'chief'],
          searchFields: ['name'],
        },
        { searchIgnoresAccents: true },
      );
      const wanted = {
        ...{
          'meta__floor=3': 'Zoë,Al',
          'meta__floor__gt=4': 'Mo',
          'tag=1,b': 'Zoë',
          'skill=sums': 'Zoë',
          'under=2': 'Mo',
        },
        ...{ 'atLeast=20': 'Zoë,Mo', 'twice=5': 'Al', 'ordering=pay': 'Al,Mo,Zoë', 'ordering=chief': 'Mo,Al,Zoë' },
        ...{ 'search=ZOE': 'Zoë', 'salary__gte=30': 'Zoë,Al,Mo' },
      };
      for (const [query, names] of Object.entries(wanted))
        expect([query, await namesAt(send, query)]).toEqual([query, names]);
      expect(shapeOf((await send('get', '/people?twice=x&under=9')).body)).toEqual({ twice: '*', under: '*' });
      expect(send.document.paths['/people/'].get.parameters).toContainEqual({
        name: 'twice',
        in: 'query',
        schema: { type: 'integer' },
      });
    });

    describe('a related row with create', () => {
      const fields = ['name', { skills: rest.related({ slugField: 'name', create: true }) }];

      it('is created once, and only if the whole input is valid', async () => {
        const send = await api(fields);
        expect(shapeOf((await send('post', '/people', { name: 'Al', skills: ['new'] })).body)).toEqual({ name: '*' });
        expect(shapeOf((await send('post', '/people', { name: 'Bo', skills: [' '] })).body)).toEqual({
          skills: '*',
        });
        expect(await column('skill')).toEqual(['sums']);
        const created = await send('post', '/people', { name: 'Bo', skills: ['sums', 'maps', ' maps ', ' sums'] });
        expect([created.body.skills, await column('skill')]).toEqual([
          ['sums', 'maps'],
          ['sums', 'maps'],
        ]);
      });

      it('is created once by many requests at once', async () => {
        const site = siteOf(fields);
        const post = (index: number) =>
          site.post('/people').send({ name: `p${index}`, skills: index % 2 ? ['a', 'b'] : ['b', 'a'] });
        const replies = await Promise.all(Array.from({ length: 8 }, (_, index) => post(index)));
        expect([new Set(replies.map(({ status }) => status)), await column('skill')]).toEqual([
          new Set([201]),
          ['sums', 'a', 'b'],
        ]);
      });

      it('is created for a nested row, within its scope', async () => {
        const scopes = [cbv.scope(opened.models.skill, cbv.ownedBy('teamId'))];
        const send = await api(['name', { staff: rest.nested(serializerOf(fields)) }], {}, { scopes });
        await send('post', '/people', { name: 'Bo', staff: [{ name: 'Cy', skills: ['maps'] }] }, BOSS);
        expect(await column('skill', 'teamId')).toEqual([2, 1]);
        const hidden = await send('post', '/people', { name: 'Di', staff: [{ name: 'Ed', skills: ['sums'] }] }, BOSS);
        expect([hidden.status, shapeOf(hidden.body)]).toEqual([400, { staff: { 0: { skills: '*' } } }]);
      });
    });

    it('gives a new row defaults from the request', async () => {
      const send = await api([
        'name',
        { boss: rest.related({ readOnly: true, default: rest.fromRequest(({ user }) => user) }) },
        { salary: rest.field({ default: rest.fromRequest(({ user }: any) => Promise.resolve(user.id * 100)) }) },
      ]);
      expect((await send('post', '/people', { name: 'Bo', boss: 1 })).body).toEqual({
        name: 'Bo',
        boss: 2,
        salary: 200,
      });
      expect((await send('post', '/people', { name: 'Cy', salary: 5 })).body.salary).toBe(5);
      expect((await send('put', '/people/2', { name: 'Al' })).body).toEqual({ name: 'Al', boss: 1, salary: 10 });
    });

    describe('a serializer that nests itself', () => {
      const treeOf = (options: object) =>
        class Tree extends rest.ModelSerializer<any> {
          override fields: rest.FieldList = ['id', 'name', { staff: rest.nested(Tree, options) }];
        };

      it('shows each level, up to its maxDepth', async () => {
        const mo = { id: 3, name: 'Mo' };
        const shown = (last: object) => ({ id: 1, name: 'Zoë', staff: [{ id: 2, name: 'Al', staff: [last] }] });
        const show = async (options: object) =>
          (await (await api([], { serializerClass: treeOf(options) }))('get', '/people/1')).body;
        expect(await show({})).toEqual(shown({ ...mo, staff: [] }));
        expect(await show({ maxDepth: 2 })).toEqual(shown(mo));
        expect(await show({ rows: (rows: any) => rows.filter({ salary__lt: 20 }) })).toMatchObject({
          staff: [{ staff: [] }],
        });
      });

      it('ends in a cycle', async () => {
        await objects('person').filter({ pk: 1 }).update({ boss: 3 });
        const { text } = await siteOf([], { serializerClass: treeOf({}) }).get('/people/1');
        expect(text.match(/"name"/g)).toHaveLength(11);
      });

      it('writes each level, and refuses a deeper one', async () => {
        const send = await api([], { serializerClass: treeOf({ maxDepth: 2 }) });
        const tree = (await send('get', '/people/1')).body;
        tree.staff[0].staff = [{ id: 3, name: 'Max' }, { name: 'New' }];
        await send('put', '/people/1', tree);
        expect(await column('person')).toEqual(['Zoë', 'Al', 'Max', 'New']);
        const deep = await send('post', '/people', {
          name: 'a',
          staff: [{ name: 'b', staff: [{ name: 'c', staff: [{ name: 'd' }] }] }],
        });
        expect(shapeOf(deep.body)).toEqual({ staff: { 0: { staff: { 0: { staff: '*' } } } } });
      });
    });

    it('shows the nested rows that `rows` selects, beside the whole relation', async () => {
      const rows = (some: any) => some.annotate({ n: cbv.Count('staff') }).filter({ n: 0 });
      const site = siteOf(['staff', { leaves: rest.nested(serializerOf(['name', 'n']), { source: 'staff', rows }) }]);
      expect((await (await described(site))('get', '/people')).body).toEqual([
        { staff: [2], leaves: [] },
        { staff: [3], leaves: [{ name: 'Mo', n: 0 }] },
        { staff: [], leaves: [] },
      ]);
      await assertNumQueries(4, () => site.get('/people'));
      await site
        .patch('/people/2')
        .send({ leaves: [] })
        .expect(200, { staff: [3], leaves: [{ name: 'Mo', n: 0 }] });
    });

    describe('a field with permissions', () => {
      const fields = [
        'name',
        { pay: rest.field({ source: 'salary', canRead: isBoss }), boss: rest.related({ canWrite: isBoss }) },
      ];
      const listing = {
        filterFields: { salary: ['gte'], boss__salary: ['gte'], rich: cbv.filterBy('salary__gte') },
        searchFields: ['name', 'salary'],
        orderingFields: ['salary', 'pay', 'boss__salary'],
      };

      it('is read and written only by those who may', async () => {
        const send = await api(fields);
        expect((await send('patch', '/people/3', { pay: 99, boss: 1 })).body).toEqual({ name: 'Mo', boss: 2 });
        expect((await send('get', '/people/3', undefined, BOSS)).body).toEqual({ name: 'Mo', pay: 20, boss: 2 });
        expect((await send('patch', '/people/3', { pay: 99, boss: 1 }, BOSS)).body).toEqual({
          name: 'Mo',
          pay: 99,
          boss: 1,
        });
      });

      it('makes no difference to the filters, the search and the order of others', async () => {
        const send = await api(fields, listing);
        const ofBoss = {
          ...{
            'salary__gte=30': 'Zoë',
            'rich=30': 'Zoë',
            'boss__salary__gte=30': 'Al',
            'ordering=salary': 'Al,Mo,Zoë',
          },
          ...{ 'ordering=pay': 'Al,Mo,Zoë', 'ordering=boss__salary': 'Mo,Al,Zoë' },
        };
        for (const [query, names] of Object.entries(ofBoss))
          expect([query, await namesAt(send, query, BOSS), await namesAt(send, query)]).toEqual([
            query,
            names,
            'Zoë,Al,Mo',
          ]);
        expect([await namesAt(send, 'search=30', BOSS), await namesAt(send, 'search=30')]).toEqual(['Zoë', '']);
        const paged = siteOf(fields, { ...listing, pagination: new rest.CursorPagination({ pageSize: 1 }) });
        expect((await paged.get('/people?ordering=pay').set(CLERK)).body.results[0].name).toBe('Zoë');
      });

      it.each([[null], [['name', 'salary', 'boss.salary']]])(
        'is left out of an export with the columns %j',
        async (columns) => {
          const view = ExportView.asView({
            model: opened.models.person,
            serializerClass: serializerOf(fields),
            columns,
          } as any);
          const site = serve((app) => app.get('/', view), { database: opened.database });
          expect((await site.get('/').set(BOSS)).text).toContain('30');
          expect((await site.get('/').set(CLERK)).text).not.toMatch(/30|pay|salary/);
        },
      );
    });

    it.each<[string, object]>([
      [
        'salary__gte=30',
        {
          serializerClass: serializerOf([
            'name',
            { money: rest.nested(serializerOf(['salary']), { source: '*', readOnly: true, canRead: isBoss }) },
          ]),
        },
      ],
      [
        'salary__gte=30',
        {
          serializerClass: serializerOf([{ salary: rest.field({ canRead: isBoss }) }]),
          perAction: { list: { serializerClass: serializerOf(['name']) } },
        },
      ],
      ['pk=1', { serializerClass: serializerOf(['name', { id: rest.field({ canRead: isBoss }) }]) }],
      ['staff=2', { serializerClass: serializerOf(['name', { bossId: rest.field({ canRead: isBoss }) }]) }],
    ])('ignores the filter %s on a field that is hidden in another way', async (query, overrides) => {
      const send = await api([], { filterFields: { salary: ['gte'], pk: ['exact'], staff: ['exact'] }, ...overrides });
      expect([await namesAt(send, query, BOSS), await namesAt(send, query)]).toEqual(['Zoë', 'Zoë,Al,Mo']);
    });

    it('shows groups in a list and in an export', async () => {
      const queryset = objects('person')
        .filter({ pk__gt: 1 })
        .values('boss__name')
        .annotate({ n: cbv.Count('pk') });
      const list = rest.ListAPIView.asView({ queryset, serializerClass: serializerOf(['boss__name', 'n']) });
      const file = ExportView.asView({ queryset, columns: ['boss.name', 'n'] } as any);
      const site = serve((app) => app.get('/list', list).get('/file', file), { database: opened.database });
      expect((await (await described(site))('get', '/list')).body).toEqual([
        { boss__name: 'Al', n: 1 },
        { boss__name: 'Zoë', n: 1 },
      ]);
      expect((await site.get('/file')).text).toContain('Al,1\r\nZoë,1');
    });

    it('refuses input for a relation that is prefetched', async () => {
      const queryset = objects('person').include(cbv.Prefetch('staff', (staff) => staff.none()));
      const { body } = await siteOf(['staff'], { queryset })
        .put('/people/1')
        .send({ staff: [3] });
      expect([body.message, await column('person', 'bossId')]).toEqual([
        expect.stringContaining('Make it read-only'),
        [null, 1, 2],
      ]);
    });

    it('refuses to create a row that would not be among the choices', async () => {
      const skills = rest.related({ slugField: 'name', create: true, choices: (rows) => rows.filter({ teamId: 2 }) });
      expect(
        shapeOf(
          (
            await siteOf([{ skills }])
              .patch('/people/2')
              .send({ skills: ['maps'] })
          ).body,
        ),
      ).toEqual({ skills: '*' });
      expect(await column('skill')).toEqual(['sums']);
    });

    it('limits the length of a search that ignores accents', async () => {
      const site = siteOf(['name'], { searchFields: ['name'] }, { searchIgnoresAccents: true });
      await site.get(`/people?search=${'o'.repeat(100)}`).expect(200, []);
      await site.get(`/people?search=${'o'.repeat(101)}`).expect(400);
    });

    describe('bulk writes', () => {
      it('take a composite key as replies show it, or a part of it from the route', async () => {
        const overrides = {
          ...bulk,
          model: opened.models.talent,
          serializerClass: serializerOf(['person', 'skill']),
          parentLookups: { person: 'person' },
        };
        const router = cbv
          .viewRouter()
          .register('all', rest.ModelViewSet, { overrides })
          .register('of/:person', rest.ModelViewSet, { overrides });
        const site = serve((app) => app.use(router), { database: opened.database, permissions: [cbv.AllowAny] });
        const talents = [{ person: 1, skill: 1 }];
        await site.patch('/all').send(talents).expect(200, talents);
        await site
          .patch('/of/1')
          .send([{ skill: 1 }])
          .expect(200, talents);
        await site
          .delete('/all')
          .send([[1, 1], talents[0]])
          .expect(204);
        expect(await objects('talent').count()).toBe(0);
      });

      it('count the items of all their lists together', async () => {
        const site = siteOf(['id', 'skills'], { ...bulk, limits: { listItems: 3, bodyItems: 3 } });
        await site
          .patch('/people')
          .send([2, 3].map((id) => ({ id, skills: [1, 1] })))
          .expect(400);
      });

      const bulk = { allowBulkUpdate: true, allowBulkDestroy: true };
      const fields = [{ key: rest.field({ source: 'id' }) }, 'name'];

      it('store all items or none', async () => {
        const send = await api(fields, bulk);
        const refused = await send('patch', '/people', [
          { key: 1, name: 'Bo' },
          { key: 2, name: 'Bo' },
          { key: 9 },
          {},
          3,
        ]);
        expect(shapeOf(refused.body)).toEqual({
          1: { name: '*' },
          2: { non_field_errors: '*' },
          3: { key: '*' },
          4: { non_field_errors: '*' },
        });
        expect((await send('delete', '/people', [3, 1])).status).toBe(409);
        expect(await column('person')).toEqual(['Zoë', 'Al', 'Mo']);
        const changes = [
          { key: 3, name: 'Max' },
          { key: 1, name: 'Mo' },
        ];
        expect((await send('patch', '/people', changes)).body).toEqual(changes);
        expect((await send('delete', '/people', [3, { key: '2' }])).status).toBe(204);
        expect(await column('person')).toEqual(['Mo']);
      });

      it('obey what the view says about one row', async () => {
        class People extends rest.ModelViewSet<any> {
          override perAction = {
            update: { permissions: [{ hasObjectPermission: (_r: any, _v: any, row: any) => row.id !== 1 }] },
          };
          override async destroy() {
            return this.params.pk === '2' ? cbv.json({ detail: 'Not Al.' }, { status: 409 }) : await super.destroy();
          }
        }
        const site = siteOf(fields, bulk, {}, People);
        await site
          .patch('/people')
          .send([
            { key: 2, name: 'x' },
            { key: 1, name: 'y' },
          ])
          .expect(403);
        await site.delete('/people').send([3, 2]).expect(409, { detail: 'Not Al.' });
        await site.delete('/people').set('If-Match', '*').send([3]).expect(400);
        await site.delete('/people').expect(400);
        await siteOf(fields).delete('/people').send([3]).expect(405);
        expect(await column('person')).toEqual(['Zoë', 'Al', 'Mo']);
      });
    });
  },
);

describe('on arrays', () => {
  class Task {
    id!: number;
    title!: string;
    @IsEnum({ low: 'low', medium: 'medium', high: 'high' }) priority!: string;
  }

  const siteOf = (overrides: object, settings: cbv.Settings = {}, prefix = '/') => {
    const rows = ['high', 'low', 'medium'].map((priority, index) =>
      Object.assign(new Task(), { id: index + 1, title: 't', priority }),
    );
    const all = { model: Task, serializerClass: serializerOf(['id', 'title']), ...overrides };
    const router = cbv
      .viewRouter()
      .view('/', rest.APIRootView.asView())
      .register('tasks', rest.ModelViewSet, { overrides: all });
    router.register('tasks/:task/parts', rest.ModelViewSet, { overrides: all });
    return serve((app) => app.use(prefix, router), {
      database: cbv.memory([{ model: Task, rows }]),
      permissions: [cbv.AllowAny],
      ...settings,
    });
  };
  const pagination = new rest.PageNumberPagination({ pageSize: 1 });

  it('puts bodies, replies and pages in an envelope', async () => {
    const bodyEnvelope = rest.envelope({ one: 'task', many: 'tasks', page: { count: 'meta.total' } });
    const send = await described(siteOf({ bodyEnvelope, pagination, allowBulkUpdate: true, partialPut: true }));
    const task = { id: 1, title: 't' };
    expect((await send('get', '/tasks')).body).toEqual({ tasks: [task], meta: { total: 3 } });
    expect((await send('put', '/tasks/1', { task: {} })).body).toEqual({ task });
    expect((await send('patch', '/tasks', { tasks: [task] })).body).toEqual({ tasks: [task] });
    expect(shapeOf((await send('post', '/tasks', { title: 'bare' })).body)).toEqual({ task: '*' });
    expect(send.document.paths['/tasks/{pk}/'].put.requestBody.content['application/json'].schema.properties).toEqual({
      task: { $ref: '#/components/schemas/ListedPatch' },
    });
  });

  it("takes the app's envelope, unless a view turns it off or has a member of that name", async () => {
    const settings = { bodyEnvelope: rest.envelope({ one: 'data', input: false }) };
    await siteOf({}, settings)
      .patch('/tasks/1')
      .send({ title: 'u' })
      .expect(200, { data: { id: 1, title: 'u' } });
    expect(Object.keys((await siteOf({ pagination }, settings).get('/tasks')).body)).toEqual([
      'data',
      'count',
      'next',
      'previous',
    ]);
    await siteOf({ bodyEnvelope: null }, settings).get('/tasks/1').expect(200, { id: 1, title: 't' });
    await siteOf({ bodyEnvelope: 'brown' }).get('/tasks/1').expect(200, { id: 1, title: 't' });
  });

  it("formats errors by the app's handler, with a code on each", async () => {
    const exceptionHandler: rest.ExceptionHandler = ({ status, code, errors }) =>
      status === 404 ? undefined : cbv.json({ code, errors }, { status: status === 400 ? 422 : 200 });
    const authenticators = [new cbv.BearerAuthentication((token) => token === 'good' && ({ id: 1 } as any))];
    const send = await described(siteOf({ permissions: [cbv.IsAuthenticated] }, { exceptionHandler, authenticators }));
    const good = { Authorization: 'Bearer good' };
    expect(await send('post', '/tasks', {}, good)).toMatchObject({
      status: 422,
      body: { code: 'invalid', errors: [{ field: 'title', code: 'required', message: 'This field is required.' }] },
    });
    expect(await send('get', '/tasks', undefined, {})).toMatchObject({
      ...{ status: 401, headers: { 'www-authenticate': 'Bearer' } },
      body: { code: 'not_authenticated', errors: [{ field: null, code: 'not_authenticated' }] },
    });
    expect((await send('get', '/tasks', undefined, { Authorization: 'Bearer bad' })).body.code).toBe(
      'authentication_failed',
    );
    expect((await send('get', '/tasks/9', undefined, good)).body).toEqual({ detail: 'Not Found' });
    expect(Object.keys(send.document.paths['/tasks/'].post.responses)).toEqual(['201', '401', '403', '422', '4XX']);
  });

  describe('versioning', () => {
    const options = { allowedVersions: ['v1', 'v2'] };
    const serializerClass = serializerOf([
      { url: rest.link('task-detail'), version: rest.computed((_row, { request }) => request?.version) },
    ]);
    const shown = (version: string, url: string) => ({ version, url: expect.stringMatching(`:\\d+${url}$`) });

    it('reads the path', async () => {
      const site = siteOf({ serializerClass }, { versioning: new rest.URLPathVersioning(options) }, '/:version');
      const send = await described(site);
      expect((await send('get', '/v2/tasks/1')).body).toEqual(shown('v2', '/v2/tasks/1/'));
      expect((await send('get', '/v3/tasks/1')).body).toEqual({ detail: 'The versions are: v1, v2.' });
      expect((await site.get('/v2')).body).toEqual({ tasks: expect.stringMatching(/:\d+\/v2\/tasks\/$/) });
      expect(send.document.paths['/{version}/tasks/'].get.parameters[0].schema.enum).toEqual(['v1', 'v2']);
    });

    it('reads the query', async () => {
      const send = await described(
        siteOf({ serializerClass }, { versioning: new rest.QueryParameterVersioning(options) }),
      );
      expect((await send('get', '/tasks/1?version=v2')).body).toEqual(shown('v2', '/tasks/1/\\?version=v2'));
      expect((await send('get', '/tasks/1')).body).toEqual(shown('v1', '/tasks/1/'));
    });

    it('reads Accept', async () => {
      const site = siteOf({ serializerClass }, { versioning: new rest.AcceptHeaderVersioning(options) });
      const accepting = (version: string) => site.get('/tasks/1').set('Accept', `application/json; version=${version}`);
      expect((await accepting('"v2"').expect('Vary', 'Accept')).body.version).toBe('v2');
      await accepting('v3').expect(406);
    });
  });

  it('sorts choices as they are declared, if the app asks', async () => {
    const overrides = { ordering: 'priority', pagination: new rest.CursorPagination({ pageSize: 2 }) };
    const idsOf = async (site: ReturnType<typeof serve>) => {
      const { results, next } = (await site.get('/tasks')).body;
      return [...results, ...(await site.get(`/tasks${new URL(next).search}`)).body.results].map(({ id }) => id);
    };
    expect(await idsOf(siteOf(overrides))).toEqual([1, 2, 3]);
    expect(await idsOf(siteOf(overrides, { enumOrder: 'declared' }))).toEqual([2, 3, 1]);
  });

  it('sorts groups by their choices, if the app asks', async () => {
    class Groups extends rest.APIView {
      get() {
        return this.objects(Task)
          .values('priority')
          .annotate({ n: cbv.Count('pk') })
          .toArray();
      }
    }
    const site = siteOf({}, { enumOrder: 'declared' }, '/api');
    site.express.get('/groups', Groups.asView());
    expect((await site.get('/groups')).body.map(({ priority }: any) => priority)).toEqual(['low', 'medium', 'high']);
  });

  it('refuses bulk writes to a plain array', async () => {
    const queryset = [{ id: 1, title: 't' }];
    const { body } = await siteOf({ model: null, queryset, allowBulkDestroy: true }).delete('/tasks').send([1, 9]);
    expect([body.message, queryset.length]).toEqual([expect.stringContaining('cannot roll back'), 1]);
  });

  it('refuses a regular expression as a filter', async () => {
    const site = siteOf({ filterFields: { title: ['regex'] } });
    expect((await site.get('/tasks')).body.message).toContain('can stall the server');
  });

  it('refuses a serializer that would show too many rows of a graph', async () => {
    const friends: any[] = Array.from({ length: 6 }, (_, id) => ({ id }));
    for (const friend of friends) friend.friends = friends;
    class Friend extends rest.ModelSerializer<any> {
      override fields: rest.FieldList = ['id', { friends: rest.nested(Friend) }];
    }
    const view = rest.RetrieveAPIView.asView({ queryset: friends, serializerClass: Friend });
    expect((await serve((app) => app.get('/:pk', view)).get('/1')).body.message).toContain('lower `maxDepth`');
  });
});
