// The example of docs/multi-tenant.md, and the tools that show its scopes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  AllowAny,
  check,
  configure,
  CreateView,
  DetailView,
  ListView,
  ownedBy,
  paginate,
  QuerySet,
  scope,
  TemplateView,
} from 'express-cbv';
import { openapi } from 'express-cbv/openapi';
import { ListAPIView, PageNumberPagination, RetrieveAPIView } from 'express-cbv/rest';
import { actAs, assertIsolated } from 'express-cbv/testing';
import { typeorm } from 'express-cbv/typeorm';
import supertest from 'supertest';
import { DataSource } from 'typeorm';
import { QUIET, traceOf } from '../../core/test/support/traces';
import { serializerOf } from '../../rest/test/support/api';
import { runSample } from './support/run-sample';

const PAGE = readFileSync(join(__dirname, '../../../docs/multi-tenant.md'), 'utf8');
const { createApp, Team, Label, Project, Task } = runSample(/^```ts\n(.*?)^```/ms.exec(PAGE)![1]!);
const [ONE, TWO] = [1, 2].map((id) => ({ id, teamId: id })) as [any, any];

const entities = [Team, Label, Project, Task];
const dataSource = new DataSource({ type: 'better-sqlite3', database: ':memory:', entities });
const objects = (model: any) => typeorm(dataSource).objects<any>(model);
let app: any;

beforeAll(() => dataSource.initialize());
afterAll(() => dataSource.destroy());
beforeEach(async () => {
  await dataSource.synchronize(true);
  const label = await objects(Label).create({ name: 'Urgent' });
  for (const word of ['Apollo', 'Borealis']) {
    const team = await objects(Team).create({ name: `Team ${word}` });
    const project = await objects(Project).create({ name: `Project ${word}`, team });
    await objects(Task).create({ title: `Plan <${word}> & "more"`, project, label });
  }
  app = createApp(dataSource, (_request: any, _response: any, next: any) => next());
});

const client = () => supertest(actAs(app, ONE));

it('answers as the table below the example says', async () => {
  await client()
    .get('/projects/')
    .expect(200, [{ id: 1, name: 'Project Apollo' }]);
  await client().get('/projects/2/').expect(404);
  await client().post('/projects/').send({ name: 'Atlas' }).expect(201);
  expect(await objects(Project).filter({ team: 1 }).count()).toBe(2);
  await client().post('/tasks/').send({ title: 'Spy', project: 2 }).expect(400);
  await client()
    .get('/labels/1/')
    .expect(200, { id: 1, name: 'Urgent', tasks: [1] });
  await client().patch('/labels/1/').send({ name: 'Later' }).expect(403);
});

it('names the scope behind a 404 and a 403 in a trace', async () => {
  configure(app, QUIET);
  expect((await traceOf(client().get('/projects/2/'))).refusedBy).toBe(
    "the scope of Project (ownedBy('team')), if the row exists",
  );
  expect((await traceOf(client().delete('/labels/1/'))).refusedBy).toBe(
    'the scope of Label (AllowAny, write: IsAdminUser)',
  );
});

it('describes a link that a scope can hide as nullable', async () => {
  const projectOf = async () => ((await openapi(app)) as any).components.schemas.Task.properties.project;
  expect(JSON.stringify(await projectOf())).toContain('null');
  configure(app, { scopes: [] });
  expect(JSON.stringify(await projectOf())).not.toContain('null');
});

describe('entities that a hook reads through TypeORM', () => {
  const { manager } = dataSource;
  class Json {
    path = 'json';
    render = ({ objectList, object, rows }: any, done: any) => done(null, JSON.stringify(rows ?? objectList ?? object));
  }
  const show = (Class: any, hooks: object) => {
    const Page = class extends Class {};
    Object.assign(Page.prototype, hooks);
    const onError = (error: any, _request: any, response: any, _next: any) => response.send(error.message);
    app.set('view', Json).get('/page', (Page as any).asView({ templateName: 'json' }), onError);
    return client()
      .get('/page')
      .then(({ text }) => text);
  };
  const tasks = async () => QuerySet.from(await manager.find(Task));

  it.each([
    ['in a view without a model', ListView, { getQueryset: () => manager.find(Label, { relations: { tasks: true } }) }],
    ['as values', ListView, { getQueryset: async () => (await tasks()).values('title' as never) }],
    ['in the context', TemplateView, { getContextData: () => ({ rows: tasks() }) }],
    [
      'on a page',
      TemplateView,
      {
        async getContextData(this: any) {
          return { rows: (await paginate(this, await tasks(), { paginateBy: 5 })).objectList };
        },
      },
    ],
  ])('are scoped %s', async (_name, Class, hooks) => {
    expect((await show(Class, hooks)).match(/Apollo|Borealis/g)).toEqual(['Apollo']);
  });

  it("are scoped if they are of another model than the view's", async () => {
    const hooks = { getQueryset: () => objects(Project), getObject: () => manager.findOneBy(Task, { id: 2 }) };
    expect(await show(DetailView, hooks)).toMatch(/not found/i);
  });

  it('are refused without their keys', async () => {
    const getQueryset = () => manager.find(Task, { select: { title: true } });
    expect(await show(ListView, { getQueryset })).toContain('a row of Task without its key');
  });
});

describe('check', () => {
  const findings = async () =>
    (await check(app, { ignore: ['unlimited-list'] })).map(({ code, level, message }) => [code, level, message]);

  it('finds nothing in the example', async () => {
    expect(await findings()).toEqual([]);
  });

  it('knows that a scope gives a new row its tenant', async () => {
    app.set(
      'view',
      class {
        path = 'found';
      },
    );
    app.all('/new', CreateView.asView({ model: Project, fields: ['name'], successUrl: '/' } as any));
    expect(await findings()).toEqual([]);
  });

  it('warns of each related model that has no scope', async () => {
    configure(app, { scopes: [scope(Project, ownedBy('team')), scope(Label, AllowAny)] });
    expect(await findings()).toEqual([
      ['unscoped-model', 'warning', 'Team has no scope in configure(), and Project.team leads to it.'],
      ['unscoped-model', 'warning', 'Task has no scope in configure(), and Label.tasks leads to it.'],
    ]);
  });

  it('finds a misspelt path', async () => {
    configure(app, { scopes: [scope(Team, ownedBy('nmae'))] });
    expect(await findings()).toContainEqual(['unknown-field', 'error', expect.stringContaining('"nmae"')]);
  });
});

describe('assertIsolated', () => {
  const leaks = (options?: object) =>
    assertIsolated(app, ONE, TWO, options).catch((error: unknown) => (error as any).actual);

  it('passes the example, and returns the routes that it could not read', async () => {
    expect(await assertIsolated(app, ONE, TWO)).toEqual([]);
    app.get('/closed', (_request: any, response: any) => response.sendStatus(403));
    expect(await assertIsolated(app, ONE, TWO)).toEqual(['/closed']);
  });

  it('finds a hidden row in a plain route, escaped as HTML', async () => {
    app.get('/plain/:id', async ({ params }: any, response: any) => {
      const { title } = await objects(Task).get({ pk: params.id });
      response.send(title.replace(/[<>&"]/g, (character: string) => `&#${character.charCodeAt(0)};`));
    });
    await expect(assertIsolated(app, ONE, TWO)).rejects.toThrow(/GET \/plain\/2 shows "Plan <Borealis>.* of Task 2/);
    expect(await assertIsolated(app, ONE, TWO, { ignore: ['/plain/:id'] })).toEqual([]);
  });

  it('finds a view that shows only the key of a hidden row, and a leak on a later page', async () => {
    const queryset = objects(Project).unscoped();
    app.get('/keys/:pk', RetrieveAPIView.asView({ queryset, serializerClass: serializerOf(['id']) } as any));
    const paged = {
      queryset,
      serializerClass: serializerOf(['name']),
      pagination: new PageNumberPagination({ pageSize: 1 }),
    };
    app.get('/paged', ListAPIView.asView(paged as any));
    expect(await leaks()).toEqual([
      'GET /keys/2 finds Project 2',
      'GET /paged?page=2 shows "Project Borealis" of Project 2',
    ]);
  });

  it('takes the tenant of each user from headers or from parameters', async () => {
    const teamOf = (request: any, view: any) => request.get('X-Team') ?? view.params.team ?? null;
    configure(app, {
      scopes: [scope(Project, (rows: any, request, view) => rows.filter({ team: teamOf(request, view) }))],
    });
    const list = (queryset: any) => ListAPIView.asView({ queryset, serializerClass: serializerOf(['name']) } as any);
    app.get('/teams/:team/own', list(objects(Project))).get('/teams/:team/all', list(objects(Project).unscoped()));
    const found = (...paths: string[]) =>
      paths.map((path) => `GET /teams/${path} shows "Project Borealis" of Project 2`);
    expect(await leaks({ headers: { 'x-team': '1' }, other: { headers: { 'X-Team': '2' } } })).toEqual(
      found('1/all', '2/all'),
    );
    // This rule trusts the URL.
    expect(await leaks({ params: { team: '1' }, other: { params: { team: '2' } } })).toEqual(
      found('2/own', '1/all', '2/all'),
    );
  });

  it('refuses to pass when it has nothing to look for', async () => {
    await expect(assertIsolated(app, ONE, ONE)).rejects.toThrow('has found no text');
  });
});
