// A view stands in for a table. It is slow, and shows the `jit` setting of the statement that reads it.
import { Q } from 'express-cbv';
import { assertNumQueries } from 'express-cbv/testing';
import { describeEach } from '../../typeorm/test/support/engines';
import { useBookshop } from './support/bookshop';
import { ormsAndEngines } from './support/open-schema';

// PGlite has no JIT compiler.
const cases = ormsAndEngines.filter(([, engine]) => engine === 'postgres' && process.env.TEST_DRIVER !== 'pglite');

describeEach(cases)('the JIT compiler of PostgreSQL, with %s', ([orm, engine]) => {
  const shop = useBookshop(orm, engine);
  beforeAll(() =>
    shop.sql(`ALTER TABLE topic RENAME TO stored;
      CREATE VIEW topic AS SELECT id, name, current_setting('jit') AS note FROM stored WHERE (SELECT pg_sleep(0.06)) IS NOT NULL`),
  );
  beforeEach(() => shop.sql(`INSERT INTO stored (id, name) VALUES (1, 'a')`));

  /** The limit gives each ORM statements of its own. */
  async function settingFor(where: object) {
    const rows = shop.objects('topic').filter(where).slice(0, orm.charCodeAt(0));
    const [row] = await assertNumQueries<any>(1, () => rows.toArray());
    return row.note;
  }

  it('is off for a search across a relation, until its transaction ends', async () => {
    const usual = await settingFor({});
    const search = Q.or({ name__icontains: 'A' }, { chapters__title__icontains: 'z' });
    expect([await settingFor(search), await settingFor({})]).toEqual(['off', usual]);
    const inTransaction = await shop.database.transaction(async () => [await settingFor(search), await settingFor({})]);
    expect([...inTransaction, await settingFor({})]).toEqual(['off', 'off', usual]);
  });

  it.each([
    ['an OR', Q.or({ name: 'a' }, { chapters__place: 1 })],
    ['an exclusion', Q.not({ name: 'z', chapters__place: 1 })],
  ])('is off for %s across a relation that has been slow twice', async (_name, where) => {
    const usual = await settingFor({});
    const settings = [];
    for (const one of [where, where, where, where, {}]) settings.push(await settingFor(one));
    expect(settings).toEqual([usual, usual, 'off', 'off', usual]);
  });
});
