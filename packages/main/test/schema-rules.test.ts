import express from 'express';
import { AllowAny, check, configure, CreateView, UpdateView, viewRouter } from 'express-cbv';
import { openapi } from 'express-cbv/openapi';
import { field, ModelViewSet, nested } from 'express-cbv/rest';
import { z } from 'zod';
import { bodyOf, serveForms } from '../../generic/test/support/forms';
import { engines, serializerOf, serveRows, shapeOf } from '../../rest/test/support/api';
import { errorsOf, serveTables } from '../../tabular/test/support/tables';
import { openSchema, type OpenSchema } from './support/open-schema';
import type { Schema, Table } from './support/schema';
import { libraries, TOO_EARLY, withJsonSchema } from './support/standard-schemas';

const tableOf = (rules: object | undefined, inverse: string): Table => ({
  columns: {
    ...{ id: 'serial', email: 'varchar', name: 'varchar', role: 'varchar', bio: 'varchar?', fee: 'decimal?' },
    ...{ starts: 'integer', ends: 'integer', home: 'json?', nickname: 'varchar?', clubId: 'integer?' },
  },
  key: ['id'],
  unique: [['email']],
  relations: { club: { columns: ['clubId'], target: 'club', inverse } },
  rules,
});

const WithKey = z
  .object({ clubId: z.int(), name: z.string(), starts: z.int(), ends: z.int(), password: z.string().min(3).optional() })
  .refine(({ starts, ends }) => starts <= ends, TOO_EARLY);
const Derived = z.object({ name: z.string() }).transform((row) => ({ ...row, nickname: row.name.repeat(2), other: 1 }));

const SCHEMA: Schema = {
  club: { columns: { id: 'serial', name: 'varchar' }, key: ['id'] },
  ...Object.fromEntries(libraries.map(([, { Member }], index) => [`member${index}`, tableOf(Member, `of${index}`)])),
  keyed: tableOf(WithKey, 'keyed'),
  derived: tableOf(Derived, 'derived'),
};

const FIELDS = ['id', 'email', 'name', 'role', 'bio', 'fee', 'starts', 'ends', 'home', 'nickname', 'club'];
const ANN = { email: 'Ann@Example.com', name: 'Ann', starts: 1, ends: 5 };
const STORED = { ...ANN, email: 'ann@example.com', role: 'host' };
const OPEN = { permissions: [AllowAny], successUrl: '/' };

describe.each((['drizzle', 'prisma'] as const).flatMap((orm) => engines.map((engine) => [orm, engine] as const)))(
  'with %s on %s',
  (orm, engine) => {
    let db: OpenSchema;
    let club: number;
    beforeAll(async () => {
      db = await openSchema(orm, engine, SCHEMA);
      club = (await db.database.objects<any>(db.models.club).create({ name: 'Chess' })).id;
    }, 120_000);
    afterAll(() => db.close());

    describe.each(libraries.map(([name], index) => [name, `member${index}`] as const))('rules of %s', (name, table) => {
      const rows = () => db.database.objects<any>(db.models[table]);
      const api = (fields: any[] = FIELDS, overrides = {}) => serveRows(db, db.models[table], fields, overrides);
      beforeEach(() => db.sql(`DELETE FROM "${table}"`));

      it('store transforms and defaults, and keep what they do not mention', async () => {
        const sent = { ...ANN, nickname: 'A', club, bio: null, fee: '1.50', home: { city: 'Oslo', isAdmin: true } };
        await api().post('/rows/').send(sent).expect(201);
        const row = await rows().get();
        expect(row).toMatchObject({ ...STORED, role: 'guest', nickname: 'A', clubId: club, bio: null });
        expect([Number(row.fee), row.home]).toEqual([1.5, { city: 'Oslo' }]);
      });

      it('are reported with the limits of columns and with unique checks, which see transforms', async () => {
        await rows().create(STORED);
        const errors = async (body: object) => shapeOf((await api().post('/rows/').send(body).expect(400)).body);
        expect(await errors(ANN)).toEqual({ email: '*' });
        expect(await errors({ ...ANN, email: 'no', name: 'An\0n', role: 'king' })).toEqual({
          ...{ email: '*', name: '*', role: '*' },
        });
      });

      it('see the stored row in a PATCH, which gets no defaults', async () => {
        const { id } = await rows().create({ ...STORED, bio: 'Hello' });
        const patch = (body: object) => api().patch(`/rows/${id}/`).send(body);
        await patch({ starts: 6 }).expect(400, { ends: [TOO_EARLY] });
        await patch({ email: 'NEW@example.com', bio: null }).expect(200);
        await patch({ ends: 0 }).expect(400, { ends: [TOO_EARLY] });
        expect(await rows().get()).toMatchObject({ ...STORED, email: 'new@example.com', bio: null });
      });

      it('leave a stored value that breaks them, and still transform the others', async () => {
        const { id } = await rows().create({ ...STORED, name: 'A', role: 'king' });
        const { body } = await api().get(`/rows/${id}/`);
        await api().put(`/rows/${id}/`).send(body).expect(200, body);
        await api()
          .put(`/rows/${id}/`)
          .send({ ...body, email: 'NEW@example.com' })
          .expect(200);
        await api().patch(`/rows/${id}/`).send({ name: 'B' }).expect(400);
        expect(await rows().get()).toMatchObject({ email: 'new@example.com', name: 'A', role: 'king' });
      });

      it('work for some of their fields, beside fields of the serializer', async () => {
        const fields = ['id', 'email', { password: field({ writeOnly: true }) }];
        const serializerClass = serializerOf(fields, {
          create: ({ password, ...data }: any) => rows().create({ starts: 1, ends: 2, name: password, ...data }),
        });
        const { body } = await api([], { serializerClass })
          .post('/rows/')
          .send({ ...ANN, password: 'xyz' })
          .expect(201);
        expect(await rows().get()).toMatchObject({ email: STORED.email, name: 'xyz', role: 'guest' });
        await rows().update({ role: 'host' });
        await api(['email']).put(`/rows/${body.id}/`).send({ email: 'B@example.com' }).expect(200);
        expect(await rows().get()).toMatchObject({ email: 'b@example.com', role: 'host' });
      });

      it('hold in model forms', async () => {
        const settings = { ...OPEN, model: db.models[table], fields: ['email', 'name', 'bio', 'starts', 'ends'] };
        const site = serveForms(
          (app) => app.all('/', CreateView.asView(settings)).all('/:pk', UpdateView.asView(settings)),
          { database: db.database },
        );
        await site
          .post('/')
          .type('form')
          .send({ ...ANN, bio: '' })
          .expect(302);
        const { id, ...row } = await rows().get();
        expect(row).toMatchObject({ ...STORED, role: 'guest', bio: null });
        await rows().update({ role: 'host' });
        const { sent } = (await site.get(`/${id}`)).body;
        const edit = (changes: any) => site.post(`/${id}`).type('form').send(bodyOf(sent, changes));
        expect((await edit({ starts: '9' })).body.errors).toEqual({ ends: [TOO_EARLY] });
        await edit({ email: 'B@example.com' }).expect(302);
        expect(await rows().get()).toMatchObject({ email: 'b@example.com', role: 'host' });
      });

      it('hold in imports', async () => {
        const { id } = await rows().create(STORED);
        const shared = { model: db.models[table], columns: ['id', 'email', 'name', 'starts', 'ends'] };
        const { upload } = serveTables(db.database, shared, { importKey: 'id' });
        const file = (starts: number) =>
          `id,email,name,starts,ends\n${id},ann@example.com,Ann,${starts},5\n,BO@example.com,Bo,1,2\n`;
        expect(errorsOf(await upload(file(9)).expect(400))).toEqual([`2 ends ${TOO_EARLY}`]);
        await upload(file(2)).expect(200);
        expect(await rows().orderBy('id').toArray()).toMatchObject([
          { starts: 2, role: 'host' },
          { email: 'bo@example.com', role: 'guest' },
        ]);
      });

      if (withJsonSchema.some(([other]) => other === name))
        it('are in OpenAPI, and pass check', async () => {
          const overrides = { model: db.models[table], serializerClass: serializerOf(FIELDS), permissions: [AllowAny] };
          const makeApp = () => {
            const app = express();
            configure(app, { database: db.database });
            return app.use(viewRouter().register('rows', ModelViewSet, { overrides }));
          };
          const { properties, required } = ((await openapi(makeApp(), { title: 'Rows' })) as any).components.schemas
            .ListedCreate;
          expect(required).toEqual(['email', 'name', 'starts', 'ends']);
          expect(properties).toMatchObject({
            email: { format: 'email' },
            name: { minLength: 2 },
            role: { enum: ['guest', 'host'] },
            fee: { minimum: 0 },
            home: { properties: { city: { type: 'string' } } },
          });
          expect((await check(makeApp)).filter(({ code }) => code !== 'unlimited-list')).toEqual([]);
          await api()
            .post('/rows/')
            .send({ ...ANN, fee: '-1' })
            .expect(400);
        });
    });

    it('gives a schema the foreign key of a relation', async () => {
      const api = serveRows(db, db.models.keyed, FIELDS);
      await api
        .post('/rows/')
        .send({ ...STORED, club, ends: 0 })
        .expect(400, { non_field_errors: [TOO_EARLY] });
      await api
        .post('/rows/')
        .send({ ...STORED, club })
        .expect(201);
      const { upload } = serveTables(db.database, { model: db.models.keyed, columns: FIELDS });
      const report = await upload(`email,name,role,starts,ends,club\nb,B,host,2,1,${club}\n`).expect(400);
      expect(report.body.errors).toMatchObject([{ row: 2, message: TOO_EARLY }]);
    });

    it('validates a field of the schema that is no column', async () => {
      const api = serveRows(db, db.models.keyed, [...FIELDS, { password: field({ writeOnly: true }) }]);
      const { body } = await api
        .post('/rows/')
        .send({ ...STORED, email: 'c', club, password: 'x' })
        .expect(400);
      expect(shapeOf(body)).toEqual({ password: '*' });
    });

    it('holds for nested rows', async () => {
      const api = serveRows(db, db.models.club, [
        'name',
        { of1: nested(serializerOf(['email', 'name', 'starts', 'ends'])) },
      ]);
      const post = (member: object) => api.post('/rows/').send({ name: 'Go', of1: [{ ...ANN, ...member }] });
      await post({ email: 'di@example.com', ends: 0 }).expect(400, { of1: { 0: { ends: [TOO_EARLY] } } });
      expect((await post({ email: 'DI@example.com' }).expect(201)).body.of1).toMatchObject([
        { email: 'di@example.com' },
      ]);
    });

    it('stores a column that a transform of the whole row sets', async () => {
      const api = serveRows(db, db.models.derived, ['id', 'email', 'name', 'role', 'starts', 'ends']);
      const { body } = await api.post('/rows/').send(STORED).expect(201);
      await api
        .put(`/rows/${body.id}/`)
        .send({ ...body, name: 'Bo' })
        .expect(200);
      expect(await db.database.objects(db.models.derived).get()).toMatchObject({ nickname: 'BoBo' });
    });

    it('takes the fields of a model form from its formClass, and obeys both schemas', async () => {
      const formClass = z.object({
        email: z.string(),
        name: z.string().toUpperCase(),
        starts: z.int().max(3),
        ends: z.int(),
      });
      const view = CreateView.asView({ ...OPEN, model: db.models.member0, formClass });
      const site = serveForms((app) => app.all('/', view), { database: db.database });
      const submit = (data: object) => site.post('/').type('form').send(data);
      expect(shapeOf((await submit({ ...ANN, email: 'no', starts: 4 })).body.errors)).toEqual({
        email: '*',
        starts: '*',
      });
      await submit({ ...ANN, email: 'CY@example.com' }).expect(302);
      expect(await db.database.objects<any>(db.models.member0).get({ name: 'ANN' })).toMatchObject({
        email: 'cy@example.com',
      });
    });
  },
);
