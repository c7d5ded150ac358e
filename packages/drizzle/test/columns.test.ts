import { relations } from 'drizzle-orm';
import { int, mysqlTable, primaryKey } from 'drizzle-orm/mysql-core';
import { drizzle as connectMysql } from 'drizzle-orm/mysql2';
import { jsonb, numeric, pgTable, serial, text, timestamp } from 'drizzle-orm/pg-core';
import { drizzle as connect } from 'drizzle-orm/node-postgres';
import { drizzle as connectSqlite } from 'drizzle-orm/better-sqlite3';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { AllowAny, CreateView, DetailView, UpdateView } from 'express-cbv';
import { drizzle } from 'express-cbv/drizzle';
import { serve } from '../../core/test/support/app';
import { onQuery } from '../../query';
import { scratchDatabase, servers } from '../../typeorm/test/support/engines';

(servers.includes('postgres') ? it : it.skip)(
  'keeps JSON of every type, and gives a blank input its drawn default',
  async () => {
    const notes = pgTable('notes', {
      id: serial().primaryKey(),
      token: text()
        .notNull()
        .$defaultFn(() => 'drawn'),
      meta: jsonb(),
    });
    const scratch = await scratchDatabase('postgres');
    const db = connect(scratch.url, { schema: { notes } });
    try {
      await db.execute('CREATE TABLE notes (id serial PRIMARY KEY, token text NOT NULL, meta jsonb)');
      const database = drizzle(db);
      const view = CreateView.asView({ model: notes, fields: ['token'], successUrl: '/', permissions: [AllowAny] });
      await serve((root) => root.all('/', view), { database })
        .post('/')
        .type('form')
        .send({ token: '' })
        .expect(302);
      for (const meta of [1, '1', '{"a":1}', { a: [true] }, null]) {
        await database.objects(notes).update({ meta });
        expect(await database.objects(notes).get()).toEqual({ id: 1, token: 'drawn', meta });
      }
    } finally {
      await db.$client.end();
      await scratch.drop();
    }
  },
);

(servers.includes('postgres') ? it : it.skip)(
  'shows and edits a timestamp in the time zone, if its mode is string',
  async () => {
    const visits = pgTable('visits', {
      id: serial().primaryKey(),
      at: timestamp({ withTimezone: true, mode: 'string' }),
    });
    const scratch = await scratchDatabase('postgres');
    const db = connect(scratch.url, { schema: { visits } });
    try {
      await db.execute(`CREATE TABLE visits (id serial PRIMARY KEY, at timestamptz);
      INSERT INTO visits (at) VALUES ('2025-06-01 22:30:00.123456Z')`);
      const edit = UpdateView.asView({ model: visits, fields: ['at'], successUrl: '/', permissions: [AllowAny] });
      const app = serve((root) => root.all('/:pk/edit', edit).all('/:pk', DetailView.asView({ model: visits })), {
        ...{ database: drizzle(db), timeZone: 'Europe/Oslo', builtInTemplates: true },
      });
      const stored = async () =>
        (await db.execute(`SELECT (at AT TIME ZONE 'UTC')::text AS at FROM visits`)).rows[0].at;
      await app.get('/1').expect(200, /Jun 2, 2025.*12:30/);
      await app.get('/1/edit').expect(200, /value="2025-06-02T00:30:00.123"/);
      await app.post('/1/edit').type('form').send({ at: '2025-06-02T00:30:00.123' }).expect(302);
      expect(await stored()).toBe('2025-06-01 22:30:00.123456');
      await app.post('/1/edit').type('form').send({ at: '2025-06-02T12:00' }).expect(302);
      expect(await stored()).toBe('2025-06-02 10:00:00');
    } finally {
      await db.$client.end();
      await scratch.drop();
    }
  },
);

(servers.includes('postgres') ? it : it.skip)(
  'writes a row whose key is finer than a Date, unless another has the same Date',
  async () => {
    const events = pgTable('events', { at: timestamp({ withTimezone: true }).primaryKey(), name: text() });
    const scratch = await scratchDatabase('postgres');
    const db = connect(scratch.url, { schema: { events } });
    try {
      await db.execute(`CREATE TABLE events (at timestamptz PRIMARY KEY, name text);
      INSERT INTO events VALUES ('2020-01-01 00:00:00.123Z', 'coarse'), ('2020-01-02 00:00:00.123456Z', 'fine')`);
      const rows = drizzle(db).objects(events);
      expect(await rows.filter({ name: 'coarse' }).update({ name: 'changed' })).toBe(1);
      expect(await rows.filter({ name: 'fine' }).update({ name: 'finer' })).toBe(1);
      await db.execute("INSERT INTO events VALUES ('2020-01-02 00:00:00.123789Z', 'twin')");
      await expect(rows.update({ name: 'changed' })).rejects.toThrow('finer than a millisecond');
      await expect(rows.filter({ name: 'finer' }).delete()).rejects.toThrow('finer than a millisecond');
      expect((await rows.toArray()).map(({ name }) => name)).toEqual(['changed', 'finer', 'twin']);
    } finally {
      await db.$client.end();
      await scratch.drop();
    }
  },
);

(servers.includes('mysql') ? it : it.skip)('reads back a generated key that the table declares', async () => {
  const notes = mysqlTable('notes', { id: int().autoincrement().notNull(), size: int() }, ({ id }) => [
    primaryKey({ columns: [id] }),
  ]);
  const scratch = await scratchDatabase('mysql');
  const db = connectMysql(scratch.url, { schema: { notes }, mode: 'default' });
  try {
    await db.execute('CREATE TABLE notes (id int AUTO_INCREMENT PRIMARY KEY, size int) AUTO_INCREMENT = 7');
    expect(await drizzle(db).objects(notes).create({ size: 1 })).toEqual({ id: 7, size: 1 });
  } finally {
    await db.$client.promise().end();
    await scratch.drop();
  }
});

(servers.includes('postgres') ? it : it.skip)('reads a numeric that is not a number', async () => {
  const prices = pgTable('prices', { id: serial().primaryKey(), amount: numeric({ precision: 8, scale: 2 }) });
  const scratch = await scratchDatabase('postgres');
  const db = connect(scratch.url, { schema: { prices } });
  try {
    await db.execute(
      "CREATE TABLE prices (id serial PRIMARY KEY, amount numeric(8, 2)); INSERT INTO prices VALUES (1, 'NaN')",
    );
    expect(await drizzle(db).objects(prices).first()).toEqual({ id: 1, amount: 'NaN' });
  } finally {
    await db.$client.end();
    await scratch.drop();
  }
});

it.each([
  ['a short string', sqlite.text({ length: 50 }), 1],
  ['a choice', sqlite.text({ enum: ['a', 'b'] }), 1],
  ['text of any length', sqlite.text(), 2],
])('reads a row with %s and its list on SQLite', async (_name, label, expected) => {
  const box = sqlite.sqliteTable('box', { id: sqlite.integer().primaryKey(), label });
  const item = sqlite.sqliteTable('item', { id: sqlite.integer().primaryKey(), boxId: sqlite.integer() });
  const ofBox = relations(box, ({ many }) => ({ items: many(item) }));
  const ofItem = relations(item, ({ one }) => ({ box: one(box, { fields: [item.boxId], references: [box.id] }) }));
  const db = connectSqlite(':memory:', { schema: { box, item, ofBox, ofItem } });
  db.$client.exec(`CREATE TABLE box (id integer PRIMARY KEY, label text); INSERT INTO box VALUES (1, 'a');
    CREATE TABLE item (id integer PRIMARY KEY, boxId integer); INSERT INTO item VALUES (1, 1), (2, 1)`);
  const boxes: any = drizzle(db).objects(box);
  let queries = 0;
  const stop = onQuery(() => queries++);
  const row = await boxes.include('items').get({ pk: 1 }).finally(stop);
  db.$client.close();
  expect([row, queries]).toEqual([{ id: 1, label: 'a', items: [1, 2].map((id) => ({ id, boxId: 1 })) }, expected]);
});
