import Sqlite from 'better-sqlite3';
import { relations } from 'drizzle-orm';
import { drizzle as connect } from 'drizzle-orm/better-sqlite3';
import { integer, primaryKey, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { drizzle } from 'express-cbv/drizzle';

const users = sqliteTable('users', { id: integer().primaryKey(), name: text() });
const profiles = sqliteTable('profiles', {
  userId: integer()
    .primaryKey()
    .references(() => users.id),
});
const seats = sqliteTable('seats', { line: integer(), place: integer(), guest: text() }, ({ line, place }) => [
  primaryKey({ columns: [line, place] }),
]);
const ofUsers = relations(users, ({ one }) => ({
  profile: one(profiles, { fields: [users.id], references: [profiles.userId] }),
}));
const ofProfiles = relations(profiles, ({ one }) => ({
  user: one(users, { fields: [profiles.userId], references: [users.id] }),
}));

const sqlite = new Sqlite(':memory:').exec(`
  CREATE TABLE users (id integer PRIMARY KEY, name text);
  CREATE TABLE profiles (userId integer PRIMARY KEY REFERENCES users);
  CREATE TABLE seats (line integer, place integer, guest text, PRIMARY KEY (line, place));
`);
const database: any = drizzle(connect(sqlite, { schema: { users, profiles, seats, ofUsers, ofProfiles } }));

it('writes a table whose key is declared beside its columns', async () => {
  const seat = await database.objects(seats).create({ line: 1, place: 2 });
  await database.objects(seats).filter({ pk: seat }).update({ guest: 'a' });
  expect(await database.objects(seats).get()).toEqual({ line: 1, place: 2, guest: 'a' });
});

it('tells the two sides of a shared key by the foreign key', async () => {
  const user = await database.objects(users).create({ id: 7, name: 'a' });
  await database.objects(profiles).create({ user });
  expect((await database.objects(users).include('profile').get()).profile).toEqual({ userId: 7 });
});

it('gives a row the children that its collation lets refer to it', async () => {
  const lands = sqliteTable('lands', { code: text().primaryKey() });
  const towns = sqliteTable('towns', { id: integer().primaryKey(), code: text() });
  const ofLands = relations(lands, ({ many }) => ({ towns: many(towns) }));
  const ofTowns = relations(towns, ({ one }) => ({
    land: one(lands, { fields: [towns.code], references: [lands.code] }),
  }));
  sqlite.exec(`
    CREATE TABLE lands (code text COLLATE NOCASE PRIMARY KEY);
    CREATE TABLE towns (id integer PRIMARY KEY, code text COLLATE NOCASE REFERENCES lands);
    INSERT INTO lands VALUES ('no'), ('se');
    INSERT INTO towns VALUES (1, 'no'), (2, 'NO'), (3, 'se');
  `);
  const atlas: any = drizzle(connect(sqlite, { schema: { lands, towns, ofLands, ofTowns } }));
  const rows = await atlas.objects(lands).include('towns').toArray();
  expect(rows.map((land: any) => land.towns.map(({ id }: any) => id))).toEqual([[1, 2], [3]]);
});

it('refuses a type of field that does not exist', () => {
  const options: any = { users: { fields: { name: 'txet' } } };
  const rows = () =>
    drizzle(connect(sqlite, { schema: { users } }), options)
      .objects(users)
      .count();
  return expect(Promise.resolve().then(rows)).rejects.toThrow('Did you mean "text"?');
});
