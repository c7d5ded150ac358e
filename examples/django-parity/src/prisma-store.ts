import { prisma, type PrismaDatabase } from 'express-cbv/prisma';
import { generated } from './prisma-client';
import { BookRules, PublisherRules } from './rules';
import { databaseUrl, engine, temporaryFile } from './settings';
import type { Store } from './store';
import { createTables, replaceRows, restartIds } from './tables';

interface Client {
  $transaction: unknown;
  $executeRawUnsafe(sql: string): unknown;
  book: { createMany(args: { data: object[] }): unknown };
}

/** What a schema for SQLite cannot say. */
const ON_SQLITE = {
  Publisher: { name: { maxLength: 60 }, slug: { maxLength: 60 }, country: { maxLength: 2 }, email: { maxLength: 254 } },
  Author: { name: { maxLength: 60 } },
  Book: { title: { maxLength: 100 }, slug: { maxLength: 100 }, price: { precision: 8, scale: 2 }, publishedOn: 'date' },
} as const;

export function databaseOf(client: Client): PrismaDatabase<Client> {
  const fields = engine === 'sqlite' ? ON_SQLITE : { Publisher: {}, Author: {}, Book: {} };
  return prisma(client, {
    Publisher: { rules: PublisherRules, fields: fields.Publisher },
    Author: { ordering: ['id'], fields: fields.Author },
    Book: { rules: BookRules, fields: fields.Book },
  });
}

export async function prismaStore(): Promise<Store> {
  const { PrismaClient } = generated('client') as { PrismaClient: new (options: object) => Client };
  const database = databaseOf(new PrismaClient({ adapter: await adapter() }));
  const execute = (sql: string): unknown => database.manager.$executeRawUnsafe(sql);
  const insert = (table: string, rows: object[]): unknown =>
    database.manager[table as 'book'].createMany({ data: rows.map(withDates) });
  await createTables(execute);
  return {
    database,
    async reset(data) {
      await database.transaction(() => replaceRows(data, execute, insert));
      await restartIds(execute);
    },
  };
}

/** The client takes a day as a `Date`. */
function withDates(row: object): object {
  return 'publishedOn' in row ? { ...row, publishedOn: new Date(row.publishedOn as string) } : row;
}

async function adapter(): Promise<object> {
  if (engine === 'postgres')
    return new (await import('@prisma/adapter-pg')).PrismaPg({ connectionString: databaseUrl });
  if (engine === 'mysql') return new (await import('@prisma/adapter-mariadb')).PrismaMariaDb(databaseUrl);
  return new (await import('@prisma/adapter-better-sqlite3')).PrismaBetterSqlite3({ url: temporaryFile() });
}
