import express from 'express';
import { setTimeout as sleep } from 'node:timers/promises';
import { EntitySchema } from 'typeorm';
import {
  AllowAny,
  DeleteView,
  increment,
  ownedBy,
  QuerySet,
  UpdateView,
  ValidationError,
  viewRouter,
  type Form,
  type Permission,
} from 'express-cbv';
import { action, ModelViewSet, nested } from 'express-cbv/rest';
import { as, engines, serializerOf, serve, serveRows, shop, useConnection } from '../../rest/test/support/api';
import { ME, Note, OTHER, useStore, type Store, type StoreName } from './support/notes';

const Shown = serializerOf(['id', 'owner', 'text']);

function serveView(store: Store, mount: (app: express.Express) => unknown) {
  return serve(mount, { ...(store.database && { database: store.database }) });
}

/** A viewset of the notes at `/rows`, limited to their owner. */
function serveNotes(store: Store, Class: any, settings: object = {}) {
  const overrides = { ...store.viewSettings, serializerClass: Shown, permissions: [ownedBy('owner')], ...settings };
  return serveView(store, (app) => app.use(viewRouter().register('rows', Class, { overrides })));
}

const STORES: StoreName[] = [...engines, 'another database', 'no configured database', 'memory', 'plain array'];

describe.each(STORES)('a write to rows in %s', (name) => {
  const store = useStore(name);
  let mine: number;
  let before: unknown;
  beforeEach(async () => {
    ({ mine } = await store.reset());
    before = await store.others();
  });
  const stored = () => store.all.get({ pk: mine });

  it.each([true, false])('is not stored when a form gives the row away, with atomic = %s', async (atomic) => {
    const settings = { fields: ['owner', 'text'], permissions: [ownedBy('owner')], successUrl: '/', atomic };
    const app = serveView(store, (root) => root.all('/:pk', UpdateView.asView({ ...store.viewSettings, ...settings })));
    await app.post(`/${mine}`).set(as(ME)).send({ owner: OTHER.id, text: 'new' }).expect(403);
    expect(await stored()).toMatchObject({ owner: ME.id, text: 'mine' });
  });

  it.each([true, false])('is not stored when a serializer gives the row away, with atomic = %s', async (atomic) => {
    const app = serveNotes(store, ModelViewSet, { atomic });
    await app.patch(`/rows/${mine}`).set(as(ME)).send({ owner: OTHER.id, text: 'new' }).expect(403);
    await app.post('/rows').set(as(ME)).send({ owner: OTHER.id, text: 'new' }).expect(403);
    expect([await stored(), await store.others()]).toMatchObject([{ owner: ME.id, text: 'mine' }, before]);
  });

  it('is refused though a hook catches the refusal', async () => {
    class Forgiving extends ModelViewSet<any> {
      protected override async create() {
        return super.create().catch(() => ({}) as any);
      }
    }
    await serveNotes(store, Forgiving).post('/rows').set(as(ME)).send({ owner: OTHER.id, text: 'new' });
    expect(await store.others()).toEqual(before);
  });

  it('may take two steps to put a new row within the scope', async () => {
    class TwoSteps extends ModelViewSet<any> {
      protected override async performCreate(serializer: any) {
        const row = await serializer.save({ owner: 'nobody yet' });
        await store.all.filter({ pk: row }).update({ owner: ME.id });
      }
    }
    await serveNotes(store, TwoSteps).post('/rows').set(as(ME)).send({ text: 'new' }).expect(201);
    expect(await store.all.filter({ owner: ME.id }).count()).toBe(2);
  });

  it('may take a row out of the scope by a soft delete', async () => {
    const notDeleted: Permission<any> = { scope: (rows) => rows.filter({ hits__gte: 0 }) };
    const permissions = [ownedBy('owner'), notDeleted];
    const mark = (row: unknown) => store.all.filter({ pk: row }).update({ hits: -1 });
    await serveNotes(store, ModelViewSet, { permissions, performDestroy: mark })
      .delete(`/rows/${mine}`)
      .set(as(ME))
      .expect(204);
    expect(await stored()).toMatchObject({ hits: -1 });

    ({ mine } = await store.reset());
    class Page extends DeleteView<any> {
      protected override async formValid() {
        await mark(this.object);
        return this.response.end() as any;
      }
    }
    const app = serveView(store, (root) => root.all('/:pk', Page.asView({ ...store.viewSettings, permissions })));
    await app.post(`/${mine}`).set(as(ME)).expect(200);
    expect(await stored()).toMatchObject({ hits: -1 });
  });

  it('is checked in an action too', async () => {
    class Actions extends ModelViewSet<any> {
      @action({ detail: false, methods: ['post'] })
      async clear() {
        return { count: await store.all.delete() };
      }

      @action({ detail: false, methods: ['post'] })
      async touch() {
        return { count: await (await this.scoped(store.all)).update({ hits: 1 }) };
      }
    }
    const app = serveNotes(store, Actions);
    await app.post('/rows/clear').set(as(ME)).expect(403, { detail: 'You may not change these rows.' });
    await app.post('/rows/touch').set(as(ME)).expect(200, { count: 1 });
    expect(await store.others()).toEqual(before);
  });

  it('may archive a row in an action, and may not hand it over', async () => {
    class Actions extends ModelViewSet<any> {
      @action({ detail: true, methods: ['post'] })
      async set(row: unknown) {
        await store.all.filter({ pk: row }).update(this.data as object);
      }
    }
    const scope = (rows: any, { user }: any) => rows.filter({ owner: user.id, text: 'mine' });
    const app = serveNotes(store, Actions, { permissions: [{ scope }] });
    await app.post(`/rows/${mine}/set`).set(as(ME)).send({ owner: OTHER.id }).expect(403);
    await app.post(`/rows/${mine}/set`).set(as(ME)).send({ text: 'archived' }).expect(204);
    expect(await stored()).toMatchObject({ owner: ME.id, text: 'archived' });
  });

  it('is refused, and the process lives, when the hook does not await it', async () => {
    const performUpdate = () => void store.all.update({ text: 'overwritten' });
    await serveNotes(store, ModelViewSet, { performUpdate }).patch(`/rows/${mine}`).set(as(ME)).send({}).expect(403);
    expect(await store.others()).toEqual(before);
  });

  it('is not stored when the hook fails after giving the row away', async () => {
    const performUpdate = (serializer: any) =>
      serializer.save({ owner: OTHER.id }).then(() => Promise.reject(new ValidationError('No.')));
    await serveNotes(store, ModelViewSet, { performUpdate }).patch(`/rows/${mine}`).set(as(ME)).send({}).expect(400);
    expect(await store.others()).toEqual(before);
  });

  it('calls getQueryset and getObject once, also when they write', async () => {
    const log: object[] = [];
    class Logging extends ModelViewSet<any> {
      protected override async getQueryset() {
        await QuerySet.from(log).create({ hook: 'getQueryset' });
        return store.all;
      }

      protected override async getObject() {
        const row = store.all.filter({ pk: this.params.pk });
        const object = await row.get();
        await row.update({ hits: increment(1) });
        return object;
      }
    }
    await serveNotes(store, Logging).patch(`/rows/${mine}`).set(as(ME)).send({}).expect(200);
    expect([log.length, (await stored()).hits]).toEqual([1, 1]);
  });

  it('is not checked once the request has ended', async () => {
    let job!: Promise<unknown>;
    const performUpdate = () => void (job = sleep(100).then(() => store.all.create({ owner: OTHER.id, text: 'job' })));
    await serveNotes(store, ModelViewSet, { performUpdate }).patch(`/rows/${mine}`).set(as(ME)).send({}).expect(200);
    expect(await job).toMatchObject({ text: 'job' });
  });

  if (name === 'plain array') return;

  const addOne = (serializer: any) => sleep(1).then(() => serializer.save({ hits: serializer.instance.hits + 1 }));
  const twenty = (send: () => PromiseLike<unknown>) => Promise.all(Array.from({ length: 20 }, send));

  it('loses no update when getObject is overridden', async () => {
    class Own extends ModelViewSet<any> {
      protected override getObject() {
        return store.all.filter({ pk: this.params.pk }).first();
      }
    }
    const app = serveNotes(store, Own, { performUpdate: addOne });
    await twenty(() => app.patch(`/rows/${mine}`).set(as(ME)).send({}).expect(200));
    expect(await stored()).toMatchObject({ hits: 20 });
  });

  it('loses no update when getObject returns a row that it read earlier', async () => {
    class Early extends UpdateView<any> {
      early: unknown;
      protected override async setup() {
        this.early = await stored();
      }

      protected override getObject() {
        return this.early;
      }

      protected override formValid(form: Form<any>) {
        form.instance.hits += 1;
        return super.formValid(form);
      }
    }
    const settings = { ...store.viewSettings, fields: ['text'], permissions: [AllowAny], successUrl: '/' };
    const app = serveView(store, (root) => root.all('/', Early.asView(settings)));
    await twenty(() => app.post('/').send({ text: 'new' }).expect(302));
    expect(await stored()).toMatchObject({ hits: 20 });
  });

  it('holds the conditions of an overridden getObject until the commit', async () => {
    class Unclaimed extends ModelViewSet<any> {
      protected override getObject() {
        return store.all.filter({ pk: this.params.pk, hits: 0 }).first();
      }
    }
    const app = serveNotes(store, Unclaimed, { performUpdate: addOne });
    const replies: any[] = await twenty(() => app.patch(`/rows/${mine}`).set(as(ME)).send({}));
    expect(replies.filter(({ status }) => status === 200)).toHaveLength(1);
    expect(await stored()).toMatchObject({ hits: 1 });
  });
});

describe('rows in another database than the configured one', () => {
  const store = useStore('another database');

  it('are written in a transaction of both, and onCommit runs after both', async () => {
    const { mine } = await store.reset();
    const log = store.database!.objects(Note);
    const committed: number[] = [];
    class Logged extends ModelViewSet<any> {
      protected override getQueryset() {
        return store.all;
      }

      protected override async performUpdate(serializer: any) {
        await log.create({ owner: ME.id, text: 'log' });
        this.onCommit(async () => committed.push(await store.all.filter({ text: 'new' }).count()));
        await serializer.save();
      }
    }
    const app = serveNotes(store, Logged, { queryset: null });
    await app.patch(`/rows/${mine}`).set(as(ME)).send({ owner: OTHER.id, text: 'new' }).expect(403);
    expect([await log.count(), await store.all.filter({ text: 'new' }).count(), committed]).toEqual([0, 0, []]);
    await app.patch(`/rows/${mine}`).set(as(ME)).send({ text: 'new' }).expect(200);
    expect([await log.count(), committed]).toEqual([1, [1]]);
  });
});

describe('a tree whose owner is a relation', () => {
  const id = { type: 'int', primary: true, generated: true } as const;
  const User = new EntitySchema<any>({ name: 'User', columns: { id } });
  const Task = new EntitySchema<any>({
    name: 'Task',
    columns: { id, title: { type: 'text' }, deletedAt: { type: 'datetime', deleteDate: true, nullable: true } },
    relations: {
      owner: { type: 'many-to-one', target: 'User' },
      parent: { type: 'many-to-one', target: 'Task', inverseSide: 'children' },
      children: { type: 'one-to-many', target: 'Task', inverseSide: 'parent' },
    },
  });
  const connection = useConnection('sqlite', [User, Task]);
  const ann = as({ id: 1 });
  const tasks = () => connection.database.objects<any>(Task);
  const serveTasks = (fields: any[], settings = {}) =>
    serveRows(connection, Task, fields, { permissions: [ownedBy('owner')], ...settings });

  beforeEach(async () => {
    for (const sql of [
      'DELETE FROM task',
      'INSERT OR IGNORE INTO user VALUES (1), (2)',
      `INSERT INTO task (id, title, ownerId, parentId, deletedAt) VALUES
        (1, 'b', 1, NULL, NULL), (2, 'a', 1, NULL, NULL), (3, 'theirs', 2, 1, NULL), (4, 'gone', 2, NULL, '2020-01-01')`,
    ])
      await connection.dataSource.query(sql);
  });

  it("does not take or drop another user's row through a one-to-many relation", async () => {
    const app = serveTasks(['title', 'children']);
    await app
      .patch('/rows/2')
      .set(ann)
      .send({ children: [3] })
      .expect(403);
    await app
      .post('/rows')
      .set(ann)
      .send({ title: 'new', children: [3] })
      .expect(403);
    await app.patch('/rows/1').set(ann).send({ children: [] }).expect(403);
    await app
      .patch('/rows/1')
      .set(ann)
      .send({ children: [2, 3] })
      .expect(200, { title: 'b', children: [2, 3] });
  });

  it('gives nested new rows the owner too', async () => {
    const app = serveTasks(['title', { children: nested(serializerOf(['title'])) }]);
    await app
      .post('/rows')
      .set(ann)
      .send({ title: 'new', children: [{ title: 'child' }] })
      .expect(201);
    expect(await tasks().filter({ title: 'child', owner: 1 }).count()).toBe(1);
  });

  it('lists rows that a filter has ranked in memory, and only those within the scope', async () => {
    const ranked = async (rows: QuerySet<any>) => QuerySet.from((await rows.toArray()).reverse());
    for (const filterQueryset of [ranked, () => ranked(tasks())])
      await serveTasks(['title'], { filterQueryset })
        .get('/rows')
        .set(ann)
        .expect(200, [{ title: 'a' }, { title: 'b' }]);
  });

  it('neither lists nor changes the soft-deleted rows of another user', async () => {
    const withDeleted = () =>
      connection.database.from(connection.dataSource.createQueryBuilder(Task, 't').withDeleted());
    const paginateQueryset = () => withDeleted().toArray();
    const performUpdate = () => withDeleted().filter({ pk: 4 }).update({ title: 'changed' });
    const app = serveTasks(['title'], { paginateQueryset, performUpdate });
    await app
      .get('/rows')
      .set(ann)
      .expect(200, [{ title: 'b' }, { title: 'a' }]);
    await app.patch('/rows/1').set(ann).send({}).expect(403);
  });
});

describe('parentLookups', () => {
  const { Book, Publisher, entities } = shop('sqlite');
  const connection = useConnection('sqlite', entities);
  let north: any;
  let foreign: any;

  beforeAll(async () => {
    const { database } = connection;
    north = await database.objects(Publisher).create({ name: 'North' });
    const south = await database.objects(Publisher).create({ name: 'South' });
    await database.objects(Book).create({ title: 'Ours', publisher: north });
    foreign = await database.objects(Book).create({ title: 'Theirs', publisher: south });
  });

  function books(settings: object = {}) {
    const parentLookups = { house: 'publisher' };
    const overrides = { model: Book, serializerClass: serializerOf(['title']), permissions: [AllowAny], parentLookups };
    return viewRouter().register('books', ModelViewSet, { overrides: { ...overrides, ...settings } });
  }
  const mounted = (mount: (app: express.Express) => unknown) => serve(mount, { database: connection.database });

  const hidden =
    (router: express.Router): express.RequestHandler =>
    (...args) =>
      router(...args);
  it.each<[string, (app: express.Express) => unknown]>([
    ['a plain router', (app) => app.use('/houses/:house', express.Router().use(books()))],
    ['two routers', (app) => app.use('/houses', express.Router().use('/:house', express.Router().use(books())))],
    ['a sub-app', (app) => app.use('/houses/:house', express().use(books()))],
    ['a router inside a sub-app', (app) => app.use('/houses', express().use('/:house', express.Router().use(books())))],
    ['middleware that hides a router', (app) => app.use('/houses/:house', hidden(express.Router().use(books())))],
  ])('refuses to serve when %s drops the parameter', async (_how, mount) => {
    const app = mounted(mount);
    const { body } = await app.get(`/houses/${north.id}/books`).expect(500);
    expect(body.message).toMatch(/parentLookups names :house, which its router does not pass on.*mergeParams/);
    await app.delete(`/houses/${north.id}/books/${foreign.id}`).expect(500);
    expect(await connection.database.objects(Book).count()).toBe(2);
  });

  it('lists every row on a route that has no parent, whatever else matches its URL', async () => {
    const app = mounted((root) =>
      root
        .use('/:house', (_request, _response, next) => next())
        .use('/houses/:house', books())
        .use('/api', express.Router().use(books())),
    );
    await app.get('/api/books').expect(200, [{ title: 'Ours' }, { title: 'Theirs' }]);
    await app.get(`/houses/${north.id}/books`).expect(200, [{ title: 'Ours' }]);
  });

  it('holds for the rows that overridden hooks return', async () => {
    const all = () => connection.database.objects(Book);
    const below = (hooks: object) => mounted((root) => root.use('/:house', books(hooks)));
    await below({ filterQueryset: all })
      .get(`/${north.id}/books`)
      .expect(200, [{ title: 'Ours' }]);
    await below({ filterBackends: [{ filterQueryset: all }] })
      .get(`/${north.id}/books`)
      .expect(200, [{ title: 'Ours' }]);
    await below({ paginateQueryset: () => all().toArray() })
      .get(`/${north.id}/books`)
      .expect(200, [{ title: 'Ours' }]);
    await below({ filterQueryset: all }).get(`/${north.id}/books/${foreign.id}`).expect(404);
    await below({ getObject: () => foreign })
      .delete(`/${north.id}/books/${foreign.id}`)
      .expect(404);
  });
});
