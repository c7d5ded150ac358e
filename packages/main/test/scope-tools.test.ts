// The example of docs/multi-tenant.md, and the tools that show its scopes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AllowAny, check, configure, ownedBy, scope } from 'express-cbv';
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

describe('check', () => {
  const findings = async () =>
    (await check(app, { ignore: ['unlimited-list'] })).map(({ code, level, message }) => [code, level, message]);

  it('finds nothing in the example', async () => {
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
    const error = await assertIsolated(app, ONE, TWO).catch((thrown) => thrown);
    expect(error.actual).toEqual([
      'GET /keys/2 finds Project 2',
      'GET /paged?page=2 shows "Project Borealis" of Project 2',
    ]);
  });

  it('refuses to pass when it has nothing to look for', async () => {
    await expect(assertIsolated(app, ONE, ONE)).rejects.toThrow('has found no text');
  });
});
