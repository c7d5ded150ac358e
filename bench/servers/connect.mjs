// The connection of each ORM to DATABASE_URL. Each loads only its own libraries.
import { databaseUrl as url, engine } from '../../examples/django-parity/dist/settings.js';

export const isSqlite = engine === 'sqlite';

/** pg would make a day a `Date` in the zone of the process. */
export async function keepDaysAsText() {
  const { default: pg } = await import('pg');
  pg.types.setTypeParser(pg.types.builtins.DATE, (text) => text);
}

export async function connectDriver() {
  if (!isSqlite) return new (await import('pg')).Pool({ connectionString: url });
  const driver = new (await import('better-sqlite3')).default(url);
  driver.pragma('journal_mode = WAL');
  return driver;
}

export async function connectTypeorm() {
  const { DataSource } = await import('typeorm');
  const { User, Publisher, Author, Book } = await import('../../examples/django-parity/dist/entities.js');
  const connection = isSqlite ? { type: 'better-sqlite3', database: url, enableWAL: true } : { type: 'postgres', url };
  return new DataSource({ ...connection, entities: [User, Publisher, Author, Book] }).initialize();
}

export async function connectDrizzle() {
  const { schema } = await import('../../examples/django-parity/dist/drizzle-schema.js');
  const { drizzle } = await import(isSqlite ? 'drizzle-orm/better-sqlite3' : 'drizzle-orm/node-postgres');
  return drizzle(await connectDriver(), { schema });
}

export async function connectPrisma() {
  const { generated } = await import('../../examples/django-parity/dist/prisma-client.js');
  const adapter = isSqlite
    ? new (await import('@prisma/adapter-better-sqlite3')).PrismaBetterSqlite3({ url })
    : new (await import('@prisma/adapter-pg')).PrismaPg({ connectionString: url });
  return new (generated('client').PrismaClient)({ adapter });
}
