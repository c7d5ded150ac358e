// Drivers that the adapter does not know, and single connections. The known drivers run the other tests, by TEST_DRIVER.
import { relations } from 'drizzle-orm';
import { drizzle as onNodePostgres } from 'drizzle-orm/node-postgres';
import * as pg from 'drizzle-orm/pg-core';
import { drizzle as onPostgresProxy } from 'drizzle-orm/pg-proxy';
import { drizzle as onSqliteProxy } from 'drizzle-orm/sqlite-proxy';
import { Q } from 'express-cbv';
import { drizzle } from 'express-cbv/drizzle';
import { Client, Pool } from 'pg';
import { describeEach, scratchDatabase, servers } from '../../typeorm/test/support/engines';

it('refuses another SQLite driver by name', () => {
  const db = onSqliteProxy(() => Promise.resolve({ rows: [] }), { schema: {} });
  expect(() => drizzle(db)).toThrow('does not support the SQLite driver SQLiteRemote');
});

describeEach(servers.filter((engine) => engine === 'postgres'))('another driver of %s', (engine) => {
  it('reads, and is named when it cannot write', async () => {
    const note = pg.pgTable('note', { id: pg.serial().primaryKey(), day: pg.date() });
    const scratch = await scratchDatabase(engine);
    const client = await new Client(scratch.url).connect();
    const run = (text: string, values: unknown[], method: string) =>
      client.query({ text, values, ...(method === 'all' && { rowMode: 'array' }) });
    const notes = drizzle(onPostgresProxy(run, { schema: { note } })).objects(note);
    try {
      await client.query(
        "CREATE TABLE note (id serial PRIMARY KEY, day date); INSERT INTO note (day) VALUES ('2020-01-02')",
      );
      expect(await notes.filter({ day__in: ['2020-01-01', '2020-01-02'] }).count()).toBe(1);
      await expect(notes.delete()).rejects.toThrow('Postgres Proxy driver');
      expect(await notes.count()).toBe(1);
    } finally {
      await client.end();
      await scratch.drop();
    }
  });
});

describeEach(servers.filter((engine) => engine === 'postgres'))('a single connection to %s', (engine) => {
  it.each([
    ['a client', (url: string) => new Client(url).connect()],
    ['a pool of one', (url: string) => new Pool({ connectionString: url, max: 1 })],
  ])("leaves the app's own transaction open during a search across a relation, with %s", async (_name, connect) => {
    const note = pg.pgTable('note', { id: pg.integer().primaryKey(), text: pg.text(), parentId: pg.integer() });
    const links = relations(note, ({ one }) => ({
      parent: one(note, { fields: [note.parentId], references: [note.id] }),
    }));
    const scratch = await scratchDatabase(engine);
    const client = await connect(scratch.url);
    const notes = drizzle(onNodePostgres(client, { schema: { note, links } })).objects(note);
    try {
      await client.query('CREATE TABLE note (id integer PRIMARY KEY, text text, "parentId" integer)');
      await client.query("BEGIN; INSERT INTO note VALUES (1, 'a', NULL)");
      expect(await notes.filter(Q.or({ text__icontains: 'a' }, { parent__text__icontains: 'a' })).count()).toBe(1);
      await client.query('ROLLBACK');
      expect(await notes.count()).toBe(0);
    } finally {
      await client.end();
      await scratch.drop();
    }
  });
});
