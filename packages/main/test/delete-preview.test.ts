import { AllowAny, DeleteView, ownedBy, scope } from 'express-cbv';
import { as, serve } from '../../core/test/support/app';
import { adminApp, textOf } from './support/admin-pages';
import { openSchema, ormsAndEngines, type OpenSchema } from './support/open-schema';

const to = (target: string, inverse: string, onDelete?: 'cascade') => ({
  columns: [`${target}Id`],
  target,
  inverse,
  onDelete,
});
const columns = { id: 'integer', name: 'varchar', tenant: 'integer' } as const;

describe.each(ormsAndEngines.filter(([orm]) => process.env.TEST_ALL ?? orm === 'drizzle'))(
  'the delete page, with %s on %s',
  (orm, engine) => {
    let opened: OpenSchema;
    let app: ReturnType<typeof serve>;
    const user = as({ id: 1 });
    const page = async (url = '/admin/shop/1/delete/') => (await app.get(url).set(user).expect(200)).text;

    beforeAll(async () => {
      opened = await openSchema(orm, engine, {
        shop: { columns, key: ['id'] },
        shelf: {
          columns: { ...columns, shopId: 'integer' },
          key: ['id'],
          relations: { shop: to('shop', 'shelves', 'cascade') },
        },
        box: {
          columns: { ...columns, shelfId: 'integer' },
          key: ['id'],
          relations: { shelf: to('shelf', 'boxes', 'cascade') },
        },
        loan: { columns: { ...columns, boxId: 'integer' }, key: ['id'], relations: { box: to('box', 'loans') } },
      });
      const { database, models } = opened;
      const all = ['shop', 'shelf', 'box', 'loan'].map((name) => models[name]);
      const plain = DeleteView.asView({ model: models.shop, permissions: [AllowAny], successUrl: '/' });
      const scopes = all.map((model) => scope(model, ownedBy('tenant')));
      app = serve((root) => root.use('/admin', adminApp(all)).all('/plain/:pk', plain), {
        database,
        scopes,
        builtInTemplates: true,
      });
    }, 120_000);
    afterAll(() => opened.close());

    beforeEach(async () => {
      for (const table of ['loan', 'shop']) await opened.sql(`DELETE FROM "${table}"`);
      await opened.sql(`INSERT INTO "shop" VALUES (1, 'Corner', 1), (2, 'Other', 1)`);
      await opened.sql(`INSERT INTO "shelf" VALUES (1, 'Top', 1, 1), (2, 'Low', 1, 1), (3, 'Far', 1, 2)`);
      await opened.sql(`INSERT INTO "box" VALUES (1, 'Red', 1, 1), (2, 'Blue', 1, 3)`);
    });

    it('lists what the cascades delete, at any depth', async () => {
      expect(textOf(await page())).toContain('deleted too: Shelves : 2 rows Top Low Boxes : 1 row Red Yes, delete');
      expect(textOf(await page('/plain/1'))).toContain('deleted too: Shelf: 2 Box: 1 Yes, delete');
    });

    it('names a row that prevents the delete from below a cascade', async () => {
      await opened.sql(`INSERT INTO "loan" VALUES (1, 'Late', 1, 1)`);
      expect(textOf(await page())).toMatch(
        /cannot be deleted, because these rows refer to it: Loans : 1 row Late Back to the list$/,
      );
      await app.post('/admin/shop/1/delete/').set(user).expect(409);
      expect(await opened.sql('SELECT 1 FROM "box"')).toHaveLength(2);
    });

    it('is the same, whatever hidden rows refer to the row', async () => {
      const pages = async () => [
        await page(),
        await page('/plain/1'),
        await page('/admin/shop/action/?_action=delete&_all=1'),
      ];
      const before = await pages();
      await opened.sql(`INSERT INTO "shelf" VALUES (9, 'Secret', 2, 1)`);
      await opened.sql(`INSERT INTO "box" VALUES (8, 'Secret', 2, 1), (9, 'Secret', 2, 9)`);
      await opened.sql(`INSERT INTO "loan" VALUES (9, 'Secret', 2, 1)`);
      expect(await pages()).toEqual(before);

      const refusal = textOf((await app.post('/admin/shop/1/delete/').set(user).expect(409)).text);
      expect(refusal).toContain('cannot be deleted');
      expect(refusal).not.toMatch(/Secret|Loan/);
    });

    it('stops counting past 1,000 rows', async () => {
      await opened.sql(
        `INSERT INTO "shelf" VALUES ${Array.from({ length: 1200 }, (_, index) => `(${index + 10}, 'More', 1, 1)`).join()}`,
      );
      expect(textOf(await page())).toContain('At least 1,000 rows');
    });
  },
);
