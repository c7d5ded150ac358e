// `requestTransaction`, with policies of PostgreSQL that show a project only to its team.
import { setTimeout as delay } from 'node:timers/promises';
import { AllowAny, json, NotFound, scope, stream, View, viewRouter } from 'express-cbv';
import { ModelViewSet } from 'express-cbv/rest';
import { ExportView } from 'express-cbv/tabular';
import { serializerOf } from '../../rest/test/support/api';
import { describeEach } from '../../typeorm/test/support/engines';
import { ormsAndEngines } from './support/open-schema';
import { ONE, TWO, useTeams } from './support/tenants/teams';
import { assertIsolated } from 'express-cbv/testing';

describeEach(ormsAndEngines.filter(([, engine]) => engine === 'postgres'))('with %s', ([orm, engine]) => {
  const teams = useTeams(orm, engine);

  beforeAll(() =>
    teams.sql(`GRANT ALL ON ALL TABLES IN SCHEMA public TO pg_database_owner;
      GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO pg_database_owner;
      ALTER TABLE project ENABLE ROW LEVEL SECURITY;
      CREATE POLICY team ON project USING ("teamId" = nullif(current_setting('app.team', true), '')::integer)`),
  );

  /** Outside a prepared transaction the connection is a superuser's, which sees every row. */
  async function requestTransaction({ user }: any) {
    const method = { typeorm: 'query', drizzle: 'execute', prisma: '$executeRawUnsafe' }[orm];
    const { manager } = teams.database as any;
    await manager[method]('SET LOCAL ROLE pg_database_owner');
    await manager[method](`SET LOCAL app.team = '${Number(user.teamId)}'`);
  }
  const site = (mount: Parameters<typeof teams.site>[0]) => teams.site(mount, { scopes: [], requestTransaction });
  const names = async () => (await teams.objects('project').toArray()).map(({ name }: any) => name).join();

  it('reads and writes under the policies, for tenants that share a pool', async () => {
    const overrides = { model: teams.models.project, serializerClass: serializerOf(['name', 'teamId']) };
    const api = site((app) => app.use(viewRouter().register('rows', ModelViewSet, { overrides })));
    const users = Array.from({ length: 40 }, (_, index) => (index % 2 === 0 ? ONE : TWO));
    const server = api.express.listen(0, '127.0.0.1');
    await new Promise((resolve) => server.once('listening', resolve));
    const url = `http://127.0.0.1:${(server.address() as any).port}/rows`;
    const lists = await Promise.all(users.map(async (headers) => (await fetch(url, { headers })).json()));
    server.close().closeAllConnections();
    expect(lists).toEqual(
      users.map((user) => [user === ONE ? { name: 'Apollo', teamId: 1 } : { name: 'Borealis', teamId: 2 }]),
    );

    await api.patch('/rows/2').set(ONE).send({ name: 'Mine' }).expect(404);
    await api.patch('/rows/1').set(ONE).send({ teamId: 2 }).expect(403);
    await api.post('/rows').set(ONE).send({ name: 'Aster', teamId: 2 }).expect(403);
    await api.post('/rows').set(ONE).send({ name: 'Aster', teamId: 1 }).expect(201);
    expect(await names()).toBe('Apollo,Borealis,Aster');
  });

  it('covers every batch of an export', async () => {
    await teams.sql(`INSERT INTO project SELECT n, 1 + n % 2, 'p' || n FROM generate_series(1000, 2199) AS n`);
    const view = ExportView.asView({ model: teams.models.project, columns: ['teamId'] });
    const { text } = await site((app) => app.all('/', view))
      .get('/?format=csv')
      .set(TWO);
    expect(text.trim().split('\r\n').slice(1)).toEqual(Array(601).fill('2'));
  });

  it('lets an overridden hook answer a request for which it fails', async () => {
    class Closed extends View {
      get() {
        return json({});
      }
      override handleException(error: Error) {
        return json({ error: error.name }, { status: 401 });
      }
    }
    await site((app) => app.all('/', Closed.asView()))
      .get('/')
      .expect(401, { error: 'TypeError' });
  });

  it('covers the reads of assertIsolated', async () => {
    const scopes = [scope(teams.models.project, AllowAny)];
    const leak = (_request: any, response: any) => names().then((text) => response.send(text));
    const { express } = teams.site((app) => app.get('/leak', leak).all('/', View.asView()), {
      scopes,
      requestTransaction,
    });
    const [one, two] = [1, 2].map((teamId) => ({ id: teamId, teamId })) as any[];
    await expect(assertIsolated(express, one, two)).rejects.toThrow('GET /leak shows "Borealis"');
  });

  it('covers each hook after authentication, and a stream', async () => {
    const seen: Record<string, string> = {};
    const look = async (stage: string) => void (seen[stage] = await names());
    let finish!: () => void;
    class Everywhere extends View {
      override permissions = [() => look('permissions').then(() => true)];

      async get() {
        await look('get');
        this.onCommit(() => look('onCommit'));
        if (this.query.fail) throw new NotFound();
        return stream(this.#lines(), { headers: { 'Content-Type': 'text/plain' } });
      }
      async *#lines() {
        for (const padding of [' '.repeat(100_000), '']) {
          await delay(1);
          yield `${await names()}${padding};`;
        }
      }
      override async handleException() {
        await look('handleException');
        return json({}, { status: 404 });
      }
      override async finalizeResponse(reply: any) {
        await look('finalizeResponse');
        return reply;
      }
      override async teardown() {
        await look('teardown');
        this.database.onCommit(finish);
      }
    }
    const pages = site((app) => app.all('/', Everywhere.asView()));
    const get = async (path: string) =>
      (await Promise.all([pages.get(path).set(TWO), new Promise<void>((resolve) => (finish = resolve))]))[0];

    expect((await get('/')).text.replaceAll(' ', '')).toBe('Borealis;Borealis;');
    expect((await get('/?fail=1')).status).toBe(404);
    const stages = ['permissions', 'get', 'onCommit', 'handleException', 'finalizeResponse', 'teardown'];
    expect(seen).toEqual(Object.fromEntries(stages.map((stage) => [stage, 'Borealis'])));
  });
});
