import * as mysql from 'drizzle-orm/mysql-core';
import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { drizzle as onPostgres } from 'drizzle-orm/node-postgres';
import * as pg from 'drizzle-orm/pg-core';
import { DataSource, EntitySchema } from 'typeorm';
import { AllowAny, viewRouter, type Database } from 'express-cbv';
import { drizzle } from 'express-cbv/drizzle';
import { ModelSerializer, ModelViewSet } from 'express-cbv/rest';
import { typeorm } from 'express-cbv/typeorm';
import { serve } from '../../core/test/support/app';
import { servers } from '../../typeorm/test/support/engines';
import { openSchema, ormsAndEngines } from './support/open-schema';
import { rawDatabase } from './support/raw-database';

type Server = (typeof servers)[number];

interface Case {
  readonly engine: Server;
  readonly type: string;
  /** A value as SQL, and one as JSON that the column cannot hold. */
  readonly stored: string;
  readonly invalid: unknown;
  /** The options of a TypeORM column and a Drizzle column. By default they only name `type`. */
  readonly typeorm?: object | null;
  readonly drizzle?: (() => any) | null;
}

const pair = pg.customType<{ data: number[]; driverData: string }>({
  dataType: () => 'int4range',
  fromDriver: (text) => text.slice(1, -1).split(',').map(Number),
  toDriver: (ends) => `[${ends.join()})`,
});

const CASES: Case[] = [
  { engine: 'postgres', type: 'interval', stored: "'-1 day +02:00:00.000125'", invalid: { day: 1 } },
  { engine: 'postgres', type: 'interval', stored: "'0'", invalid: { days: '1' } },
  { engine: 'postgres', type: 'int4range', stored: "'[1,5)'", invalid: '[5,1)' },
  { engine: 'postgres', type: 'int4range', stored: "'[1,5)'", invalid: 7, typeorm: null, drizzle: pair },
  { engine: 'postgres', type: 'tsvector', stored: "'a:1 fat:2'", invalid: "'open" },
  { engine: 'postgres', type: 'circle', stored: "'<(1,2),3>'", invalid: { x: 1 } },
  {
    ...{ engine: 'postgres', type: 'int4range[]', stored: `'{"[1,5)"}'`, invalid: '{' },
    ...{ typeorm: { type: 'int4range', array: true }, drizzle: () => pair().array() },
  },
  {
    ...{ engine: 'postgres', type: 'timestamptz[]', stored: `'{"2020-01-01 10:00+00"}'`, invalid: ['soon'] },
    typeorm: { type: 'timestamptz', array: true },
    drizzle: () => pg.timestamp({ withTimezone: true, mode: 'string' }).array(),
  },
  {
    ...{ engine: 'postgres', type: 'integer[][]', stored: "'{{1,2},{3,4}}'", invalid: [1] },
    ...{ typeorm: null, drizzle: () => pg.integer().array().array() },
  },
  // MySQL's driver would write this object as the expression `id = 2`.
  { engine: 'mysql', type: 'bit', stored: '1', invalid: { id: 2 } },
];

/** Opens the table `thing`. `columns` has the TypeORM options or the Drizzle column of each of its columns. */
async function open(orm: string, engine: Server, url: string, columns: Record<string, any>) {
  if (orm === 'typeorm') {
    const model = new EntitySchema({ name: 'thing', columns });
    const source = await new DataSource({ type: engine, url, entities: [model] }).initialize();
    return { model, database: typeorm(source), close: () => source.destroy() };
  }
  const model = (engine === 'postgres' ? pg.pgTable : (mysql.mysqlTable as any))('thing', columns);
  const db: any = (engine === 'postgres' ? onPostgres : (onMysql as any))(url, { schema: { model }, mode: 'default' });
  return { model, database: drizzle(db), close: () => (db.$client.promise?.() ?? db.$client).end() };
}

function clientOf({ model, database }: { model: any; database: Database }) {
  class Things extends ModelViewSet<any> {
    override model = model;
    override permissions = [AllowAny];
    override serializerClass = class extends ModelSerializer<any> {
      override fields = ['id', 'value'];
    };
  }
  return serve((app) => app.use(viewRouter().register('things', Things)), { database });
}

function custom(engine: Server, type: string) {
  return (engine === 'postgres' ? pg : mysql).customType({ dataType: () => type })();
}

describe.each(['typeorm', 'drizzle'] as const)('a column of an unknown type, with %s', (orm) => {
  for (const { engine, type, stored, invalid, ...declared } of CASES.filter((item) => item[orm] !== null))
    (servers.includes(engine) ? it : it.skip)(`takes ${type} ${stored} back, and refuses a wrong value`, async () => {
      const { url, sql, drop } = await rawDatabase(engine);
      await sql(`CREATE TABLE thing (id integer PRIMARY KEY, value ${type})`);
      await sql(`INSERT INTO thing VALUES (1, ${stored}), (2, NULL)`);
      const opened = await open(
        ...[orm, engine, url],
        orm === 'typeorm'
          ? { id: { type: 'integer', primary: true }, value: { type, nullable: true, ...declared.typeorm } }
          : {
              id: (engine === 'postgres' ? pg.integer() : mysql.int()).primaryKey(),
              value: declared.drizzle?.() ?? custom(engine, type),
            },
      );
      try {
        const client = clientOf(opened);
        const { value } = (await client.get('/things/1').expect(200)).body;
        await client.patch('/things/2').send({ value }).expect(200, { id: 2, value });
        await client.post('/things').send({ id: 3, value }).expect(201, { id: 3, value });
        await client.patch('/things/2').send({ value: invalid }).expect(400);
        expect(await sql('SELECT DISTINCT CONCAT(value) FROM thing')).toHaveLength(1);
      } finally {
        await opened.close();
        await drop();
      }
    });
});

const onPostgresWith = ormsAndEngines.filter(([, engine]) => engine === 'postgres').map(([orm]) => orm);

for (const orm of onPostgresWith) {
  // Prisma's client does not have a field of an unsupported type.
  if (orm !== 'prisma')
    it(`finds and writes a row by a key of an unknown type, with ${orm}`, async () => {
      const opened = await openSchema(orm, 'postgres', {
        thing: { columns: { id: 'range', value: 'varchar' }, key: ['id'] },
      });
      try {
        const client = clientOf({ database: opened.database, model: opened.models.thing });
        const path = `/things/${encodeURIComponent('[1,5)')}`;
        await client.post('/things').send({ id: '[1,5)', value: 'a' }).expect(201);
        await client.patch(path).send({ value: 'b' }).expect(200, { id: '[1,5)', value: 'b' });
        await client.get('/things/nonsense').expect(404);
        await client.delete(path).expect(204);
        expect(await opened.sql('SELECT * FROM thing')).toEqual([]);
      } finally {
        await opened.close();
      }
    });

  it(`iterates over rows whose key is padded with spaces, with ${orm}`, async () => {
    const opened = await openSchema(orm, 'postgres', { thing: { columns: { id: 'char' }, key: ['id'] } });
    try {
      await opened.sql("INSERT INTO thing VALUES ('a'), ('abcde')");
      const ids: string[] = [];
      for await (const { id } of opened.database.objects<any>(opened.models.thing)) ids.push(id);
      expect(ids).toEqual(['a    ', 'abcde']);
    } finally {
      await opened.close();
    }
  }, 90_000);
}
