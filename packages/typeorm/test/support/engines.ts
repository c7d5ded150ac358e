import { randomBytes } from 'node:crypto';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { typeorm } from 'express-cbv/typeorm';

export type Engine = 'sqlite' | 'postgres' | 'mariadb';

const SERVERS = { postgres: process.env.TEST_POSTGRES_URL, mariadb: process.env.TEST_MYSQL_URL };

/** The servers that the environment names. A test of one that cannot be reached fails. */
export const servers = (['postgres', 'mariadb'] as const).filter((engine) => SERVERS[engine]);
export const engines: Engine[] = ['sqlite', ...servers];

/** An empty database of its own on the server of `engine`. */
export async function scratchDatabase(engine: 'postgres' | 'mariadb') {
  const admin = await new DataSource({ type: engine, url: SERVERS[engine] }).initialize();
  const name = `cbv_test_${randomBytes(6).toString('hex')}`;
  await admin.query(`CREATE DATABASE ${name}`);
  const url = new URL(SERVERS[engine]!);
  url.pathname = name;
  return {
    url: url.href,
    async drop() {
      await admin.query(`DROP DATABASE ${name}${engine === 'postgres' ? ' WITH (FORCE)' : ''}`);
      await admin.destroy();
    },
  };
}

/** A connected data source on an empty database, which records the SQL that it runs. */
export async function connect(engine: Engine, entities: DataSourceOptions['entities'], options: object = {}) {
  const scratch = engine === 'sqlite' ? undefined : await scratchDatabase(engine);
  const connection = scratch ? { type: engine, url: scratch.url } : { type: 'better-sqlite3', database: ':memory:' };
  const queries: string[] = [];
  const ignore = () => undefined;
  const logger = {
    logQuery: (sql: string) => queries.push(sql),
    ...{ logQueryError: ignore, logQuerySlow: ignore, logSchemaBuild: ignore, logMigration: ignore, log: ignore },
  };
  const dataSource = new DataSource({ ...connection, entities, synchronize: true, logger, ...options } as any);
  const database = typeorm(dataSource);
  await dataSource.initialize();
  return {
    dataSource,
    database,
    url: scratch?.url,
    /** The SQL that `work` runs. */
    async record(work: () => PromiseLike<unknown>) {
      queries.length = 0;
      await work();
      return [...queries];
    },
    async close() {
      await dataSource.destroy();
      await scratch?.drop();
    },
  };
}

export type Connection = Awaited<ReturnType<typeof connect>>;

/** Connects before the tests of a `describe`, and drops the database after them. */
export function useConnection(engine: Engine, entities: DataSourceOptions['entities'], options?: object): Connection {
  const connection = {} as Connection;
  beforeAll(async () => Object.assign(connection, await connect(engine, entities, options)));
  afterAll(() => connection.close());
  return connection;
}
