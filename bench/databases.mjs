// A database of the parity example's tables, filled with books, for one ORM.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { runScript } from './processes.mjs';

const POSTGRES = process.env.TEST_POSTGRES_URL ?? `postgres://${userInfo().username}@127.0.0.1:5432/postgres`;
let made = 0;

export async function makeDatabase(engine, orm, books) {
  const database = await (engine === 'sqlite' ? onSqlite() : onPostgres());
  const env = { ORM: orm, DATABASE_URL: database.url };
  await runScript('seed.mjs', { ...env, BOOKS: books });
  return { ...database, env };
}

function onSqlite() {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-bench-'));
  const url = join(folder, 'books.sqlite');
  return {
    url,
    execute: (sql) => new Sqlite(url).exec(sql).close(),
    drop: () => rmSync(folder, { recursive: true }),
  };
}

async function onPostgres() {
  const name = `express_cbv_bench_${process.pid}_${made++}`;
  const url = Object.assign(new URL(POSTGRES), { pathname: name }).href;
  await executeOn(POSTGRES, `CREATE DATABASE ${name}`);
  return {
    url,
    execute: (sql) => executeOn(url, sql).then(() => executeOn(url, 'VACUUM ANALYZE')),
    drop: () => executeOn(POSTGRES, `DROP DATABASE ${name} WITH (FORCE)`),
  };
}

async function executeOn(connectionString, sql) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  await client.query(sql).finally(() => client.end());
}
