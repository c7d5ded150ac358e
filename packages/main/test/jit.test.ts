// A view stands in for a table. It is slow, and shows the `jit` setting of the statement that reads it.
import { setTimeout as delay } from 'node:timers/promises';
import { Q } from 'express-cbv';
import { assertNumQueries } from 'express-cbv/testing';
import { describeEach } from '../../typeorm/test/support/engines';
import { useBookshop } from './support/bookshop';
import { ormsAndEngines } from './support/open-schema';

// PGlite has no JIT compiler.
const cases = ormsAndEngines.filter(([, engine]) => engine === 'postgres' && process.env.TEST_DRIVER !== 'pglite');
const SEARCH = Q.or({ name__icontains: 'A' }, { chapters__title__icontains: 'z' });

describeEach(cases)('the JIT compiler of PostgreSQL, with %s', ([orm, engine]) => {
  const shop = useBookshop(orm, engine);
  beforeAll(() =>
    shop.sql(`ALTER TABLE topic RENAME TO stored;
      CREATE FUNCTION slow() RETURNS boolean LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.06); RETURN true; END';
      CREATE VIEW topic AS SELECT id, name, current_setting('jit') AS note FROM stored WHERE (SELECT slow())`),
  );
  beforeEach(() => shop.sql(`INSERT INTO stored (id, name) VALUES (1, 'a'), (2, 'a'), (3, 'a')`));

  /** The ordering gives each ORM statements of its own. */
  async function settingFor(where: object, offset = 0) {
    const rows = shop.objects('topic').filter(where).orderBy({ typeorm: 'id', drizzle: '-id', prisma: 'name' }[orm]);
    const [row] = await assertNumQueries<any>(1, () => rows.slice(offset, 3).toArray());
    return row.note;
  }

  it('is off for a search across a relation, and for no later read', async () => {
    const usual = await settingFor({});
    expect([await settingFor(SEARCH), await settingFor({})]).toEqual(['off', usual]);
  });

  it('is left alone in a transaction', async () => {
    expect(await shop.database.transaction(() => settingFor(SEARCH))).toBe(await settingFor({}));
  });

  it('is off for a search that runs after the transaction that started it has been rolled back', async () => {
    let late: Promise<unknown> | undefined;
    const failing = shop.database.transaction(() => {
      late = delay(100).then(() => settingFor(SEARCH));
      throw new Error('undone');
    });
    await expect(failing).rejects.toThrow('undone');
    expect(await late).toBe('off');
  });

  it('stays as it is for a slow read that it has not compiled', async () => {
    const [usual, where] = [await settingFor({}), Q.or({ name: 'a' }, { chapters__code: 'z' })];
    expect([await settingFor(where), await settingFor(where)]).toEqual([usual, usual]);
  });

  it.each([
    ['an OR', Q.or({ name: 'a' }, { chapters__place: 1 })],
    ['an exclusion', Q.not({ name: 'z', chapters__place: 1 })],
  ])('is off for every page of %s across a relation, once it has compiled one', async (_name, where) => {
    const [usual, [{ hasJit }]] = [await settingFor({}), await shop.sql('SELECT pg_jit_available() AS "hasJit"')];
    await shop.sql('ALTER FUNCTION slow COST 5e7');
    const settings = [await settingFor(where), await settingFor(where), await settingFor(where, 1)];
    await shop.sql('ALTER FUNCTION slow COST 100');
    const later = hasJit ? 'off' : usual;
    expect([...settings, await settingFor({})]).toEqual([usual, later, later, usual]);
  });
});
