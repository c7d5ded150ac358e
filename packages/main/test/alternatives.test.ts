import { Q } from 'express-cbv';
import { recordQueries } from 'express-cbv/testing';
import { openSchema, ormsAndEngines } from './support/open-schema';

it.each(ormsAndEngines)(
  'finds rows by many pairs of related rows in one subquery, with %s on %s',
  async (orm, engine) => {
    const { database, models, sql, close } = await openSchema(orm, engine, {
      team: { columns: { id: 'integer' }, key: ['id'] },
      game: {
        columns: { id: 'integer', homeId: 'integer', awayId: 'integer?' },
        key: ['id'],
        relations: {
          home: { columns: ['homeId'], target: 'team', inverse: 'homeGames' },
          away: { columns: ['awayId'], target: 'team', inverse: 'awayGames' },
        },
      },
    });
    try {
      const numbers = Array.from({ length: 200 }, (_, index) => index + 1);
      await sql(`INSERT INTO "team" VALUES ${numbers.map((id) => `(${id})`).join()}`);
      const awayOf = (id: number) => (id === 1 ? 'NULL' : 201 - id);
      await sql(`INSERT INTO "game" VALUES ${numbers.map((id) => `(${id}, ${id}, ${awayOf(id)})`).join()}`);
      const games = database.objects<any>(models.game);
      const pairs = Q.or<any>(...numbers.map((home) => ({ home, away: home % 2 ? 201 - home : home })));
      const found = await games.filter(pairs).toArray();
      expect(found.map(({ id }) => id)).toEqual(numbers.slice(1).filter((id) => id % 2));
      expect(await games.exclude(pairs).count()).toBe(200 - found.length);
      const queries = await recordQueries(() => games.filter(pairs).count());
      expect(queries.join().match(/EXISTS/g)).toHaveLength(1);
    } finally {
      await close();
    }
  },
  60_000,
);
