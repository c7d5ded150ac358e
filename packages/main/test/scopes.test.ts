// The rules of scopes, one by one. non-interference.test.ts tries them together on random schemas.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { AllowAny, anyOf, Count, inline, ownedBy, scope, UpdateView, viewRouter } from 'express-cbv';
import { APIView, GenericAPIView, ModelViewSet, nested, PageNumberPagination } from 'express-cbv/rest';
import { recordQueries } from 'express-cbv/testing';
import { as, serializerOf } from '../../rest/test/support/api';
import { ormsAndEngines } from './support/open-schema';
import { inTeam, ONE, TWO, useTeams } from './support/tenants/teams';
import { untouchedForm } from './support/untouched-form';

class Html {
  path = 'form';
  render = ({ form, formsets = {} }: any, done: any) => done(null, [form, ...Object.values(formsets)].join(''));
}

describe.each(ormsAndEngines)('with %s on %s', (orm, engine) => {
  const teams = useTeams(orm, engine);
  const { api, column, objects, site } = teams;
  const ids = ({ body }: any) => body.map(({ id }: any) => id);

  /** Answers a POST with what `work` returns. It is given the view's `objects`, by name. */
  function handle(work: (objects: (name: string) => any, view: any) => Promise<unknown>, settings = {}) {
    class Handler extends APIView {
      async post() {
        return { result: await work((name) => this.objects(teams.models[name]), this) };
      }
    }
    return site((app) => app.all('/', Handler.asView()), settings)
      .post('/')
      .set(ONE);
  }

  describe('a hidden row', () => {
    it('is left out of lists, and a visitor who is refused sees none', async () => {
      const projects = api('project', ['id']);
      expect(ids(await projects.get('/rows').set(ONE))).toEqual([1]);
      expect(ids(await projects.get('/rows').set(TWO))).toEqual([2]);
      await projects.get('/rows').expect(200, []);
    });

    it('gets the reply of a missing one', async () => {
      const tasks = api('task', ['id', 'project']);
      const replies = async (id: number) => [
        await tasks.get(`/rows/${id}`).set(ONE),
        await tasks.delete(`/rows/${id}`).set(ONE),
        await tasks.patch('/rows/1').set(ONE).send({ project: id }),
      ];
      const shown = async (id: number) =>
        (await replies(id)).map(({ status, text }) => [status, text.replace(String(id), 'N')]);
      expect(await shown(2)).toEqual(await shown(9));
    });

    it.each([['author'], ['authorId'], [{ author: nested(serializerOf(['id', 'name'])) }]])(
      'reads as null in the required link %j, which stays when that is sent back',
      async (link) => {
        const tasks = api('task', ['title', link]);
        const { body } = await tasks.get('/rows/3').set(ONE);
        expect(Object.values(body)).toEqual(['Audit', null]);
        await tasks
          .put('/rows/3')
          .set(ONE)
          .send({ ...body, title: 'Assess' })
          .expect(200, { ...body, title: 'Assess' });
        expect(await objects('task').get({ pk: 3 })).toMatchObject({ title: 'Assess', authorId: 2 });
      },
    );

    it('is not among the choices of a form, and its required link stays when the form is sent back', async () => {
      const settings = { model: teams.models.task, fields: ['title', 'author'], successUrl: '/', templateName: 'form' };
      const pages = site((app) => app.set('view', Html).all('/:pk', UpdateView.asView(settings)));
      const { text } = await pages.get('/3').set(ONE);
      expect([text.includes('Anna'), text.includes('Bruno')]).toEqual([true, false]);
      const data = { ...Object.fromEntries(untouchedForm(text)), title: 'Assess' };
      await pages.post('/3').set(ONE).type('form').send(data).expect(302);
      expect(await objects('task').get({ pk: 3 })).toMatchObject({ title: 'Assess', authorId: 2 });
    });

    it('is not among the rows that an inline chooses for itself', async () => {
      const inlines = [inline('tasks', { fields: ['title'], rows: () => objects('task') })];
      const settings = {
        model: teams.models.project,
        fields: ['name'],
        inlines,
        successUrl: '/',
        templateName: 'form',
      };
      const { text } = await site((app) => app.set('view', Html).all('/:pk', UpdateView.asView(settings)))
        .get('/1')
        .set(ONE);
      expect([text.includes('Align'), text.includes('Budget')]).toEqual([true, false]);
    });

    it('keeps its one-to-one link, which another row cannot take', async () => {
      const people = api('person', ['name', 'badge']);
      await people.put('/rows/1').set(ONE).send({ name: 'Ann', badge: null }).expect(200, { name: 'Ann', badge: null });
      await people.patch('/rows/1').set(ONE).send({ badge: 1 }).expect(400);
      expect(await column('badge', 'personId')).toEqual([null, 1]);
    });

    it('counts in a unique check, and blocks a delete without being named', async () => {
      const taken = await api('project', ['name']).post('/rows').set(ONE).send({ name: 'Borealis' }).expect(400);
      expect(Object.keys(taken.body)).toEqual(['name']);
      await objects('task')
        .filter({ pk__in: [2, 4] })
        .delete();
      await objects('badge').delete();
      const refused = await api('person', ['id']).delete('/rows/2').set(TWO).expect(409);
      expect(refused.text).not.toMatch(/Audit|3/);
    });
  });

  describe('a write', () => {
    it('gives a new row its tenant, and refuses another', async () => {
      await api('project', ['name']).post('/rows').set(TWO).send({ name: 'Beacon' }).expect(201);
      await handle((rows) => rows('project').create({ name: 'Atlas' })).expect(200);
      const open = api('project', ['name', 'teamId']);
      await open.post('/rows').set(ONE).send({ name: 'Aster', teamId: 2 }).expect(403);
      await open.patch('/rows/1').set(ONE).send({ teamId: 2 }).expect(403);
      await open.post('/rows').send({ name: 'Aster', teamId: 2 }).expect(403);
      expect(await column('project', 'teamId')).toEqual([1, 2, 2, 1]);
    });

    it('is 403 for a row that is visible and not writable', async () => {
      const tasks = api('task', ['title']);
      await tasks.get('/rows/4').set(ONE).expect(200);
      await tasks.patch('/rows/4').set(ONE).send({ title: 'Mine' }).expect(403);
      await tasks.delete('/rows/4').set(ONE).expect(403);
      await handle((rows) => rows('task').update({ title: 'Mine' })).expect(403);
      await handle((rows) => rows('project').update({ tasks: [1, 3, 4] })).expect(403);
      expect(await column('task', 'title')).toEqual(['Align', 'Budget', 'Audit', 'Brochure']);
      expect(await column('task', 'projectId')).toEqual([1, 2, 1, 2]);
    });

    it('may bring a new row into its scope later in the transaction', async () => {
      const clubs = (userId: number) =>
        api('club', ['name'], {
          async performCreate(this: any, serializer: any) {
            await this.objects(teams.models.member).create({ club: await serializer.save(), userId });
          },
        });
      await clubs(1).post('/rows').set(ONE).send({ name: 'Chess' }).expect(201, { name: 'Chess' });
      await clubs(2).post('/rows').set(ONE).send({ name: 'Darts' }).expect(403);
      expect([await column('club', 'name'), await column('member', 'userId')]).toEqual([['Chess'], [1]]);
    });
  });

  describe('a rule that leads back to its own model', () => {
    const settings = (ofClub: any) => ({
      scopes: [scope(teams.models.club, ofClub), scope(teams.models.member, ownedBy('club__members__userId'))],
    });
    beforeEach(async () => {
      await teams.sql(`INSERT INTO "club" VALUES (901, 'Chess'), (902, 'Darts')`);
      await teams.sql('INSERT INTO "member" VALUES (901, 901, 1), (902, 902, 2), (903, 901, 1)');
    });

    it('does not let a row vouch for itself', async () => {
      const members = api('member', ['club', 'userId'], {}, settings(AllowAny));
      await members.post('/rows').set(ONE).send({ club: 902, userId: 1 }).expect(403);
      await members.patch('/rows/903').set(ONE).send({ club: 902 }).expect(403);
      await api('member', ['clubId'], {}, settings(AllowAny))
        .patch('/rows/903')
        .set(ONE)
        .send({ clubId: 902 })
        .expect(403);
      await handle(
        (rows) =>
          rows('club')
            .filter({ pk: 902 })
            .update({ members: [903] }),
        settings(AllowAny),
      ).expect(403);
      const twice = (rows: any, view: any) =>
        view.database.transaction(async () => {
          for (const userId of [1, 1]) await rows('member').create({ club: 902, userId });
        });
      await handle(twice, settings(AllowAny)).expect(403);
      expect(await column('member', 'clubId')).toEqual([901, 902, 901]);
      await members.post('/rows').set(ONE).send({ club: 901, userId: 3 }).expect(201);
    });

    it.each([AllowAny, ownedBy('members__userId')])('lets a new parent get its first member', async (ofClub) => {
      const found = (rows: any, view: any) =>
        view.database.transaction(async () =>
          rows('member').create({ club: await rows('club').create({ name: 'Go' }), userId: 1 }),
        );
      await handle(found, settings(ofClub)).expect(200);
    });
  });

  describe('rows that a hook reads by itself', () => {
    it('are scoped when a handler calls its own getQueryset, or paginates another queryset', async () => {
      class Projects extends GenericAPIView<any> {
        override pagination = new PageNumberPagination({ pageSize: 5 });
        override getQueryset() {
          return objects('project');
        }
        async post() {
          const page = await this.paginateQueryset(objects('person'));
          return [await this.getQueryset().update({ name: 'Mine' }), page!.length];
        }
      }
      await site((app) => app.all('/', Projects.asView()))
        .post('/')
        .set(ONE)
        .expect(200, [1, 1]);
    });

    it('are left as they are, since other requests may share them', async () => {
      const shared = await objects('task').get({ pk: 4 });
      const tasks = api('task', [{ author: nested(serializerOf(['name'])) }], { getObject: () => shared });
      await tasks
        .get('/rows/4')
        .set(TWO)
        .expect(200, { author: { name: 'Bruno' } });
      await tasks.get('/rows/4').set(ONE).expect(200, { author: null });
      expect(shared.author).toBeUndefined();
    });

    it('are checked although a rule has read them', async () => {
      let row: unknown;
      const rule = async (rows: any, _request: any, view: any) => {
        row = await view.objects(teams.models.task).include('author').get({ pk: 3 });
        return rows;
      };
      const scopes = [scope(teams.models.project, rule), scope(teams.models.person, inTeam())];
      async function getObject(this: any) {
        await this.objects(teams.models.project).count();
        return row;
      }
      await api('task', ['author'], { getObject }, { scopes }).get('/rows/3').set(ONE).expect(200, { author: null });
    });
  });

  describe('unscoped()', () => {
    it('reads and writes all rows, also through relations', async () => {
      const { body } = await handle(async (rows) => [
        (await rows('task').unscoped().include('author').get({ pk: 2 })).author.name,
        await rows('person')
          .annotate({ count: Count('tasks') })
          .unscoped()
          .values('count')
          .toArray(),
        await rows('project').unscoped().filter({ pk: 1 }).update({ teamId: 2 }),
        await rows('project').count(),
      ]);
      expect(body.result).toEqual(['Bruno', [{ count: 1 }, { count: 3 }], 1, 0]);
    });

    it('opens a view to all rows, within its permissions', async () => {
      const all = (overrides = {}) =>
        api('task', ['id', 'author'], { queryset: objects('task').unscoped(), ...overrides });
      await all().patch('/rows/2').set(ONE).send({ author: 2 }).expect(200, { id: 2, author: 2 });
      expect(ids(await all().get('/rows').set(ONE))).toEqual([1, 2, 3, 4]);
      const own = all({ permissions: [ownedBy('authorId')] });
      expect(ids(await own.get('/rows').set(TWO))).toEqual([2, 3, 4]);
    });
  });

  describe('a rule', () => {
    it('runs once for each user of a request, and its own lookups see all rows', async () => {
      const calls: unknown[] = [];
      const rule = async (rows: any, request: any, view: any) => {
        calls.push([request.user.teamId, await view.objects(teams.models.project).count()]);
        return rows.filter({ teamId: request.user.teamId });
      };
      const { body } = await handle(
        async (rows, view) => {
          const names = async () => (await rows('project').toArray()).map(({ name }: any) => name);
          const before = await Promise.all([names(), names()]);
          view.user = { id: 2, teamId: 2 };
          return [...before, await names()];
        },
        { scopes: [scope(teams.models.project, rule)] },
      );
      expect(body.result).toEqual([['Apollo'], ['Apollo'], ['Borealis']]);
      expect(calls.flat()).toEqual([1, 2, 2, 2]);
    });

    it('does not wait for a write that waits for it', async () => {
      const rule = async (rows: any) => rows.filter({ teamId: (await objects('person').get({ pk: 1 })).teamId });
      const both = (rows: any) => Promise.all([rows('project').count(), rows('project').update({ name: 'Atlas' })]);
      const settings = { scopes: [scope(teams.models.project, rule)] };
      await handle(both, settings).expect(200, { result: [1, 1] });
      await handle((rows, view) => view.database.transaction(() => both(rows)), settings).expect(200, {
        result: [1, 1],
      });
    });

    it('is not run for the cached reply of a view that does not need it', async () => {
      const failing = scope(teams.models.club, () => Promise.reject(new Error('No user.')));
      const projects = api(
        'project',
        ['id'],
        { cacheTimeout: 60 },
        { scopes: [failing, scope(teams.models.project, inTeam())] },
      );
      await projects
        .get('/rows')
        .set(ONE)
        .expect(200, [{ id: 1 }]);
      expect(
        await recordQueries(() =>
          projects
            .get('/rows')
            .set(ONE)
            .expect(200, [{ id: 1 }]),
        ),
      ).toEqual([]);
    });

    it('gives a new row only the first owner of an anyOf, and never its generated key', async () => {
      const { badge, person } = teams.models;
      const scopes = [
        scope(badge, anyOf(inTeam(), ownedBy('personId'))),
        scope(person, anyOf(ownedBy('id'), inTeam())),
      ];
      await api('badge', ['id'], {}, { scopes }).post('/rows').set(TWO).send({}).expect(201);
      await api('person', ['name', 'teamId'], {}, { scopes })
        .post('/rows')
        .set(ONE)
        .send({ name: 'Al', teamId: 1 })
        .expect(201);
      expect(await column('badge', 'personId')).toEqual([null, 1, null]);
    });

    it('adds no query to a read, and no SQL to a model that it does not concern', async () => {
      const queries = (name: string, fields: unknown[], path: string, settings?: object) =>
        recordQueries(() => api(name, fields, {}, settings).get(path).set(ONE).expect(200));
      const fields = ['id', { tasks: nested(serializerOf(['id', 'author', 'projectId'])) }];
      // Prisma's client reads all rows of MariaDB by itself.
      for (const path of orm === 'prisma' && engine === 'mysql' ? [] : ['/rows', '/rows/1'])
        expect(await queries('project', fields, path)).toHaveLength(
          (await queries('project', fields, path, { scopes: [] })).length,
        );
      const onlyProjects = { scopes: [scope(teams.models.project, inTeam())] };
      expect(await queries('club', ['members'], '/rows', onlyProjects)).toEqual(
        await queries('club', ['members'], '/rows', { scopes: [] }),
      );
    });
  });

  it('gives each of 64 tenants at once only its own rows, with plans, statements and replies from caches', async () => {
    const tenants = Array.from({ length: 64 }, (_, index) => 10 + index);
    const insert = (name: string, rows: string[]) => teams.sql(`INSERT INTO "${name}" VALUES ${rows.join()}`);
    await insert(
      'project',
      tenants.map((id) => `(${id}, ${id}, 'project of ${id}')`),
    );
    await insert(
      'person',
      tenants.map((id) => `(${id}, ${id}, 'person of ${id}')`),
    );
    // The author of each second task is of the next tenant.
    const next = (id: number) => tenants[(tenants.indexOf(id) + 1) % 64];
    await insert(
      'task',
      tenants.map((id) => `(${id}, 'a', ${id}, ${id}, 0), (${id + 100}, 'b', ${id}, ${next(id)}, 0)`),
    );
    await objects('task').filter({ isPublic: 1 }).delete();

    const author = { author: nested(serializerOf(['name'])) };
    const router = viewRouter();
    const add = (path: string, name: string, fields: unknown[], more = {}) =>
      router.register(path, ModelViewSet, {
        name: path,
        overrides: { model: teams.models[name], serializerClass: serializerOf(fields), ...more },
      });
    add('projects', 'project', ['name', { tasks: nested(serializerOf([author])) }]);
    add('tasks', 'task', ['authorId'], { ordering: ['author__name', 'id'], filterFields: ['title'] });
    add('cached', 'project', ['name'], { cacheTimeout: 60 });
    const server = site((app) => app.use(router)).express.listen(0, '127.0.0.1');
    await once(server, 'listening');

    // All have one user id and the same headers, so only the scope tells their cached replies apart.
    const getAs = async (teamId: number, path: string) => {
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`;
      return (await fetch(url, { headers: as({ id: 1, teamId }) })).json();
    };
    async function visit(id: number) {
      const get = (path: string) => getAs(id, path);
      const name = `project of ${id}`;
      const project = { name, tasks: [{ author: { name: `person of ${id}` } }, { author: null }] };
      for (let round = 0; round < 2; round++) {
        expect(await get('/projects')).toEqual([project]);
        expect(await get(`/projects/${id}`)).toEqual(project);
        expect(await get(`/projects/${next(id)}`)).toEqual({ detail: expect.any(String) });
        expect(await get('/tasks')).toEqual([{ authorId: id }, { authorId: null }]);
        expect(await get('/cached')).toEqual([{ name }]);
      }
    }
    try {
      await Promise.all(tenants.map(visit));
      expect(await recordQueries(() => getAs(10, '/cached'))).toEqual([]);
    } finally {
      server.closeAllConnections();
      server.close();
    }
  }, 60_000);
});
