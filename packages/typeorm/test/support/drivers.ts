// Connects Drizzle and Prisma. TEST_DRIVER replaces the usual driver of its database.
import type { Engine } from './engines';

/* eslint-disable @typescript-eslint/no-require-imports -- A run loads only the drivers that it uses. */

const USUAL = { postgres: 'pg', mysql: 'mysql2', sqlite: 'better-sqlite3' };
const OTHERS: Record<string, Engine> = { 'postgres.js': 'postgres', pglite: 'postgres', libsql: 'sqlite' };

export function driverOf(engine: Engine): string {
  const { TEST_DRIVER: named = '' } = process.env;
  return OTHERS[named] === engine ? named : USUAL[engine];
}

/** PGlite runs in this process, so its databases are found by a made-up URL. */
export const pglites = new Map<string, any>();

export function connectDrizzle(engine: Engine, url: string, schema: object) {
  const open = (driver: string, client: unknown, more = {}) =>
    require(`drizzle-orm/${driver}`).drizzle(client, { schema, ...more });
  const drivers: Record<string, [connect: () => any, close: (client: any) => unknown]> = {
    pg: [() => open('node-postgres', url), (pool) => pool.end()],
    'postgres.js': [() => open('postgres-js', require('postgres')(url, { onnotice() {} })), (sql) => sql.end()],
    pglite: [() => open('pglite', pglites.get(url)), () => undefined],
    mysql2: [() => open('mysql2', url, { mode: 'default' }), (pool) => pool.promise().end()],
    'better-sqlite3': [() => open('better-sqlite3', url), (file) => file.close()],
    libsql: [() => open('libsql', `file:${url}`), (client) => client.close()],
  };
  const [connect, close] = drivers[driverOf(engine)]!;
  const db = connect();
  return { db, close: () => close(db.$client) };
}

export function prismaAdapter(engine: Engine, url: string) {
  if (engine === 'postgres') return new (require('@prisma/adapter-pg').PrismaPg)({ connectionString: url });
  if (engine === 'mysql') return new (require('@prisma/adapter-mariadb').PrismaMariaDb)(url);
  if (driverOf(engine) === 'libsql')
    return new (require('@prisma/adapter-libsql').PrismaLibSql)({ url: `file:${url}`, intMode: 'bigint' });
  return new (require('@prisma/adapter-better-sqlite3').PrismaBetterSqlite3)({ url });
}
