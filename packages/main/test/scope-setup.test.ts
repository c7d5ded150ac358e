// Scopes on models and apps of unusual kinds, and those that are refused.
import express from 'express';
import { AllowAny, anyOf, configure, memory, ownedBy, QuerySet, scope, viewRouter } from 'express-cbv';
import { querySetOf } from 'express-cbv/adapter';
import { ModelViewSet, nested } from 'express-cbv/rest';
import { typeorm } from 'express-cbv/typeorm';
import { DataSource, EntitySchema } from 'typeorm';
import { sourceOf } from '../../query/src';
import { serializerOf, serve } from '../../rest/test/support/api';
import { orms } from '../../typeorm/test/support/engines';
import { openSchema, ormsAndEngines } from './support/open-schema';
import { inTeam, ONE, TWO } from './support/tenants/teams';

const viewSet = (model: any, fields: unknown[], overrides = {}) =>
  viewRouter().register('rows', ModelViewSet, {
    overrides: { model, serializerClass: serializerOf(fields), permissions: [AllowAny], ...overrides },
  });

class Note {
  id!: number;
}
const notes = (rows = [1, 2].map((id) => ({ id, teamId: id }))) =>
  memory([{ model: Note, rows, fields: { id: 'integer', teamId: 'integer' } }]);

describe('configure refuses', () => {
  it('a permission that only checks rows one by one', () => {
    const IsOwner = { name: 'IsOwner', hasObjectPermission: () => true };
    expect(() => scope(Note, anyOf(inTeam(), IsOwner))).toThrow('IsOwner, whose hasObjectPermission() cannot');
    expect(() => scope(Note, AllowAny, { write: IsOwner })).toThrow('hasObjectPermission');
  });

  it('arguments that would leave a model open', () => {
    expect(() => scope(undefined as any, inTeam())).toThrow('takes a model first');
    expect(() => scope(Note, undefined as any)).toThrow('scope()');
    expect(() => scope(Note, AllowAny, { writes: inTeam() } as any)).toThrow('takes only `write`');
    expect(() => scope(Note, AllowAny, { write: undefined })).toThrow('scope()');
    expect(() => configure(express(), { scopes: [inTeam()] as any })).toThrow('must be an array, such as');
  });

  it('an adapter that knows nothing of scopes', () => {
    const source = Object.create(sourceOf(QuerySet.from([{ id: 1 }])), { scopeSupport: { value: undefined } });
    const database = { ...notes(), objects: () => querySetOf<any>(() => source) };
    expect(() => configure(express(), { database, scopes: [scope(Note, inTeam())] })).toThrow(
      'does not support scopes',
    );
  });
});

describe('on arrays', () => {
  it('a first row can be created, and a refused one is taken out again', async () => {
    const rows: any[] = [];
    const api = serve((app) => app.use(viewSet(Note, ['id', 'teamId'])), {
      database: notes(rows),
      scopes: [scope(Note, inTeam())],
    });
    await api.post('/rows').set(ONE).send({ teamId: 2 }).expect(403);
    await api.post('/rows').set(ONE).send({ teamId: 1 }).expect(201);
    await api.patch(`/rows/${rows[0].id}`).set(ONE).send({ teamId: 2 }).expect(403);
    expect(rows.map(({ teamId }) => teamId)).toEqual([1]);
    await api.get('/rows').set(TWO).expect(200, []);
  });

  it('a mounted app has the scopes of its parent, unless it has its own', async () => {
    const [plain, own] = [express(), express()].map((inner) => inner.use(viewSet(Note, ['id'])));
    configure(own!, { scopes: [scope(Note, AllowAny)] });
    const api = serve((app) => app.use('/plain', plain!).use('/own', own!), {
      database: notes(),
      scopes: [scope(Note, inTeam())],
    });
    await api
      .get('/plain/rows')
      .set(TWO)
      .expect(200, [{ id: 2 }]);
    await api
      .get('/own/rows')
      .set(TWO)
      .expect(200, [{ id: 1 }, { id: 2 }]);
  });
});

describe('what TypeORM loads by itself', () => {
  async function get(relation: object, more: object = {}) {
    const id = { type: 'integer', primary: true } as const;
    const Folder = new EntitySchema<any>({ name: 'Folder', columns: { id, teamId: { type: 'integer' } } });
    const folder = { type: 'many-to-one', target: 'Folder', ...relation } as const;
    const Page = new EntitySchema<any>({ name: 'Page', columns: { id }, relations: { folder }, ...more });
    const entities = [Folder, Page];
    const dataSource = new DataSource({ type: 'better-sqlite3', database: ':memory:', entities, synchronize: true });
    const database = typeorm(await dataSource.initialize());
    await dataSource.query('INSERT INTO folder VALUES (1, 1), (2, 2)');
    await dataSource.query('INSERT INTO page VALUES (1, 1), (2, 2)');
    const rows = viewSet(Page, [{ folder: nested(serializerOf(['id'])) }]);
    const reply = await serve((app) => app.use(rows), { database, scopes: [scope(Folder, inTeam())] })
      .get('/rows')
      .set(ONE);
    await dataSource.destroy();
    return reply.body;
  }

  it('is scoped if it is an eager relation', async () => {
    expect(await get({ eager: true })).toEqual([{ folder: { id: 1 } }, { folder: null }]);
  });

  it('is refused by name if it is a lazy relation or a @RelationId', async () => {
    expect((await get({ lazy: true })).message).toContain('Page.folder is a lazy relation');
    const relationIds = { folderKey: { relationName: 'folder' } };
    expect((await get({}, { relationIds })).message).toContain('Page.folder has a @RelationId');
  });
});

describe.each(ormsAndEngines)('a tenant column in composite keys, with %s on %s', (orm, engine) => {
  it('keeps a hidden link, and refuses a new one', async () => {
    const { database, models, sql, close } = await openSchema(orm, engine, {
      agent: { columns: { teamId: 'integer', id: 'integer', isActive: 'integer' }, key: ['teamId', 'id'] },
      issue: {
        columns: { teamId: 'integer', id: 'integer', agentId: 'integer?', title: 'varchar' },
        key: ['teamId', 'id'],
        relations: { agent: { columns: ['teamId', 'agentId'], target: 'agent', inverse: 'issues' } },
      },
    });
    try {
      await sql('INSERT INTO "agent" VALUES (1, 1, 1), (1, 2, 0), (1, 3, 0), (2, 2, 1)');
      await sql(`INSERT INTO "issue" VALUES (1, 1, 1, 'a'), (1, 2, 2, 'b'), (2, 1, 2, 'c')`);
      const isActive = (rows: any) => rows.filter({ isActive: 1 });
      const scopes = [models.agent, models.issue].map((model) => scope(model, inTeam()));
      const api = serve((app) => app.use(viewSet(models.issue, ['id', 'agentId', 'title'], { lookupField: 'id' })), {
        database,
        scopes: [...scopes, scope(models.agent, isActive)],
      });
      const shown = [
        { id: 1, agentId: 1, title: 'a' },
        { id: 2, agentId: null, title: 'b' },
      ];
      await api.get('/rows').set(ONE).expect(200, shown);
      await api
        .put('/rows/2')
        .set(ONE)
        .send({ ...shown[1], title: 'B' })
        .expect(200);
      await api.patch('/rows/1').set(ONE).send({ agentId: 3 }).expect(400);
      await api.post('/rows').set(ONE).send({ id: 3, agentId: 2, title: 'd' }).expect(400);
      await api.post('/rows').set(TWO).send({ id: 3, agentId: 2, title: 'd' }).expect(201);
      const stored = await sql('SELECT * FROM "issue" ORDER BY "teamId", "id"');
      expect(stored.map((row) => Object.values(row).join(''))).toEqual(['111a', '122B', '212c', '232d']);
    } finally {
      await close();
    }
  }, 120_000);
});

describe.each(orms.map((orm) => [orm, 'sqlite'] as const))('a many-to-many link, with %s', (orm, engine) => {
  it('cannot make a user the writer of a row from the other side', async () => {
    const { database, models, sql, close } = await openSchema(orm, engine, {
      post: { columns: { id: 'serial' }, key: ['id'], manyToMany: { authors: 'bylines.writer' } },
      writer: { columns: { id: 'serial' }, key: ['id'], manyToMany: { posts: 'bylines.post' } },
      byline: {
        columns: { postId: 'integer', writerId: 'integer' },
        key: ['postId', 'writerId'],
        relations: {
          post: { columns: ['postId'], target: 'post', inverse: 'bylines' },
          writer: { columns: ['writerId'], target: 'writer', inverse: 'bylines' },
        },
      },
    });
    try {
      for (const name of ['post', 'writer']) await sql(`INSERT INTO "${name}" VALUES (1), (2)`);
      await sql('INSERT INTO "byline" VALUES (1, 1), (2, 2)');
      const scopes = [scope(models.post, AllowAny, { write: ownedBy('authors__id') })];
      const api = serve((app) => app.use(viewSet(models.writer, ['posts'])), { database, scopes });
      await api
        .patch('/rows/1')
        .set(ONE)
        .send({ posts: [1, 2] })
        .expect(403);
      await api.patch('/rows/2').set(ONE).send({ posts: [] }).expect(403);
      await api
        .patch('/rows/2')
        .set(ONE)
        .send({ posts: [1, 2] })
        .expect(200);
    } finally {
      await close();
    }
  }, 120_000);
});
