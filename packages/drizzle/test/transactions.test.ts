import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { drizzle as onPostgres } from 'drizzle-orm/node-postgres';
import * as pg from 'drizzle-orm/pg-core';
import { Pool } from 'pg';
import { drizzle } from 'express-cbv/drizzle';
import { serveRows } from '../../rest/test/support/api';
import { describeEach, scratchDatabase, servers } from '../../typeorm/test/support/engines';

function useScratch(engine: 'postgres' | 'mysql') {
  const scratch = {} as Awaited<ReturnType<typeof scratchDatabase>>;
  beforeAll(async () => Object.assign(scratch, await scratchDatabase(engine)));
  afterAll(() => scratch.drop());
  return scratch;
}

describeEach(servers.filter((engine) => engine === 'postgres'))('on %s', (engine) => {
  const scratch = useScratch(engine);
  const note = pg.pgTable('note', { id: pg.serial().primaryKey(), parent: pg.integer() });
  let pool: Pool;
  const open = () => drizzle(onPostgres(pool, { schema: { note } }));

  beforeAll(async () => {
    pool = new Pool({ connectionString: scratch.url, max: 1 });
    await pool.query(
      'CREATE TABLE note (id serial PRIMARY KEY, parent integer REFERENCES note DEFERRABLE INITIALLY DEFERRED)',
    );
  });
  afterAll(() => pool.end());

  it('returns a connection to the pool when it dies at BEGIN', async () => {
    const database = open();
    pool.once('acquire', (client: any) => client.connection.stream.destroy());
    await expect(database.objects(note).create({})).rejects.toThrow();
    expect(await database.objects(note).create({})).toMatchObject({ parent: null });
    expect(pool.idleCount).toBe(pool.totalCount);
  });

  it('answers a foreign key that fails at the commit with a 4xx', async () => {
    const app = serveRows({ database: open() as any }, note, ['id', 'parent']);
    const { body: first } = await app.post('/rows').send({}).expect(201);
    await app.post('/rows').send({ parent: 9999 }).expect(400);
    await app.post('/rows').send({ parent: first.id }).expect(201);
    await app.delete(`/rows/${first.id}`).expect(409);
  });
});

describeEach(servers.filter((engine) => engine === 'mysql'))('on %s', (engine) => {
  const scratch = useScratch(engine);
  const counter = mysql.mysqlTable('counter', { id: mysql.int().primaryKey(), n: mysql.int() });

  it('takes no more writes after a deadlock that the app has caught', async () => {
    const db = onMysql(scratch.url, { schema: { counter }, mode: 'default' });
    const database = drizzle(db);
    const rows = database.objects(counter);
    await db.execute(sql`CREATE TABLE counter (id int PRIMARY KEY, n int)`);
    await db.execute(sql`INSERT INTO counter VALUES (1, 0), (2, 0)`);

    const cross = (first: number) =>
      database.transaction(async () => {
        await rows.filter({ id: first }).update({ n: first });
        await sleep(200);
        await database.manager
          .execute(sql`UPDATE counter SET n = ${first} WHERE id = ${3 - first}`)
          .catch(() => undefined);
        await database.manager.execute(sql`INSERT INTO counter VALUES (${first + 10}, ${first})`);
      });
    const outcomes = await Promise.allSettled([cross(1), cross(2)]);
    const winner = outcomes.findIndex(({ status }) => status === 'fulfilled') + 1;
    const stored = await rows.toArray();
    await (db.$client as any).promise().end();
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect(stored.map(({ n }) => n)).toEqual([winner, winner, winner]);
  });
});
