import { AllowAny, Count, Prefetch, scope, viewRouter, type QuerySet } from 'express-cbv';
import { APIView, ListAPIView, ModelViewSet } from 'express-cbv/rest';
import { serializerOf } from '../../rest/test/support/api';
import { ormsAndEngines } from './support/open-schema';
import { inTeam, ONE, TWO, useTeams } from './support/tenants/teams';

describe.each(ormsAndEngines.filter(([orm]) => process.env.TEST_ALL ?? orm === 'drizzle'))(
  'with %s on %s',
  (orm, engine) => {
    const teams = useTeams(orm, engine);
    beforeEach(async () => {
      await teams.sql(`INSERT INTO "club" VALUES (1, 'Chess'), (2, 'Darts')`);
      await teams.sql('INSERT INTO "member" VALUES (1, 1, 1), (2, 2, 2)');
      if (engine === 'postgres') await teams.sql("SELECT setval('member_id_seq', 100)");
    });

    describe('where only the model of the subquery has a scope', () => {
      const settings = () => ({ scopes: [scope(teams.models.project, inTeam())] });
      type Own = (name: string) => QuerySet<any>;
      const read = (work: (own: Own) => Promise<unknown>) => {
        class Reader extends APIView {
          get() {
            return work((name) => this.objects(teams.models[name]));
          }
        }
        return teams
          .site((app) => app.get('/', Reader.asView()), settings())
          .get('/')
          .set(ONE);
      };
      const ids = async (rows: QuerySet<any>) => (await rows.toArray()).map(({ id }) => id);
      const withMembers = (clubs: QuerySet<any>) =>
        clubs.include(Prefetch('members', (members) => members.filter({ userId__in: teams.objects('project') })));

      it.each<[string, (own: Own) => Promise<unknown>]>([
        ['both are of the view', (own) => ids(own('club').filter({ pk__in: own('project') }))],
        ['only the outer one is', (own) => ids(own('club').filter({ pk__in: teams.objects('project') }))],
        ['only the inner one is', (own) => ids(teams.objects('club').filter({ pk__in: own('project') }))],
        [
          'it is in an aggregate',
          async (own) =>
            Object.values(await own('club').aggregate({ n: Count('pk', { pk__in: teams.objects('project') }) })),
        ],
        [
          'it is in a Prefetch',
          async (own) =>
            (await withMembers(own('club')).toArray()).flatMap(({ members }) => members.map(({ id }: any) => id)),
        ],
      ])('applies it if %s', async (_name, work) => {
        await read(work).expect(200, [1]);
      });

      it('applies it to the queryset that a view is handed', async () => {
        const list = (queryset: QuerySet<any>) => {
          const view = ListAPIView.asView({ queryset, serializerClass: serializerOf(['members']) });
          return teams
            .site((app) => app.get('/', view), settings())
            .get('/')
            .set(ONE);
        };
        await list(teams.objects('club').filter({ pk__in: teams.objects('project') })).expect(200, [{ members: [1] }]);
        await list(withMembers(teams.objects('club'))).expect(200, [{ members: [1] }, { members: [] }]);
      });

      it('lifts it only if the subquery is unscoped', async () => {
        await read((own) => ids(own('club').filter({ pk__in: own('project').unscoped() }))).expect(200, [1, 2]);
        const { body } = await read((own) =>
          ids(
            own('club')
              .unscoped()
              .filter({ pk__in: own('project') }),
          ),
        );
        expect(body.message).toContain('cannot have a subquery that is under scopes');
      });
    });

    describe.each(['club', 'clubId'])('a rule that tests %s by a subquery of its own model', (name) => {
      const api = (overrides: object = {}) => {
        const clubsOf = (user: any) => teams.objects('member').filter({ userId: user.id }).values(name);
        const scopes = [
          scope<any>(teams.models.member, (rows, { user }) => rows.filter({ [`${name}__in`]: clubsOf(user) })),
          scope(teams.models.club, AllowAny),
        ];
        const all = { model: teams.models.member, serializerClass: serializerOf(['club', 'userId']), ...overrides };
        return teams.site((app) => app.use(viewRouter().register('rows', ModelViewSet, { overrides: all })), {
          scopes,
        });
      };

      it('lets no row vouch for itself', async () => {
        const site = api();
        await site.post('/rows').set(ONE).send({ club: 2, userId: 1 }).expect(403);
        await site.patch('/rows/1').set(ONE).send({ club: 2 }).expect(403);
        await site.post('/rows').set(ONE).send({ club: 1, userId: 3 }).expect(201);
        expect(await teams.column('member', 'clubId')).toEqual([1, 2, 1]);
      });

      it('lets replies be cached', async () => {
        const site = api({ cacheTimeout: 60 });
        const first = await site
          .get('/rows')
          .set(ONE)
          .expect(200, [{ club: 1, userId: 1 }]);
        await teams.sql('INSERT INTO "member" VALUES (9, 1, 9)');
        await site.get('/rows').set(ONE).expect(200, first.body);
        await site
          .get('/rows')
          .set(TWO)
          .expect(200, [{ club: 2, userId: 2 }]);
      });
    });
  },
);
