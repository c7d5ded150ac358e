import { sql, type SQL } from 'drizzle-orm';
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import { drizzle } from 'express-cbv/drizzle';
import { schema } from './drizzle-schema';
import { BookRules, PublisherRules } from './rules';
import { databaseUrl, engine, temporaryFile } from './settings';
import type { Store } from './store';
import { createTables, replaceRows, restartIds } from './tables';

type Db = NodePgDatabase<typeof schema> & { run?(query: SQL): unknown };

/** What the types of SQLite cannot say. */
const ON_SQLITE = {
  author: { born: { range: [-(2 ** 31), 2 ** 31 - 1] } },
  book: { price: { precision: 8, scale: 2 }, publishedOn: 'date' },
} as const;

export function databaseOf(db: Db) {
  const fields = engine === 'sqlite' ? ON_SQLITE : { author: {}, book: {} };
  return drizzle(db, {
    user: { name: 'User' },
    publisher: { name: 'Publisher', rules: PublisherRules },
    author: { name: 'Author', ordering: ['id'], manyToMany: { books: 'credits.book' }, fields: fields.author },
    book: { name: 'Book', rules: BookRules, manyToMany: { authors: 'credits.author' }, fields: fields.book },
  });
}

export async function drizzleStore(): Promise<Store> {
  const database = databaseOf((await connect()) as Db);
  const execute = (text: string): unknown =>
    database.manager.run?.(sql.raw(text)) ?? database.manager.execute(sql.raw(text));
  const insert = (table: string, rows: object[]): unknown =>
    database.manager.insert(schema[table as 'book']).values(rows as (typeof schema.book.$inferInsert)[]);
  await createTables(execute);
  return {
    database,
    async reset(data) {
      await database.transaction(() => replaceRows(data, execute, insert));
      await restartIds(execute);
    },
  };
}

async function connect(): Promise<unknown> {
  if (engine === 'postgres') return (await import('drizzle-orm/node-postgres')).drizzle(databaseUrl, { schema });
  if (engine === 'mysql') return (await import('drizzle-orm/mysql2')).drizzle(databaseUrl, { schema, mode: 'default' });
  const db = (await import('drizzle-orm/better-sqlite3')).drizzle(temporaryFile(), { schema });
  db.$client.pragma('journal_mode = WAL');
  return db;
}
