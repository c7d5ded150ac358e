import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { createConnection } from 'mysql2/promise';
import { Client } from 'pg';
import { scratchDatabase, type Engine } from '../../../typeorm/test/support/engines';
import { pglites } from '../../../typeorm/test/support/drivers';

export interface RawDatabase {
  /** The URL of the database, or the path of SQLite's file. */
  readonly url: string;
  /** Runs one statement and returns its rows. Names go in double quotes, and a backslash is a plain character. */
  readonly sql: (statement: string) => Promise<any[]>;
  readonly drop: () => Promise<void>;
}

/** An empty database, with a connection that no ORM knows of. */
export async function rawDatabase(engine: Engine): Promise<RawDatabase> {
  if (engine === 'sqlite') return sqliteFile();
  const scratch = await scratchDatabase(engine);
  const { url } = scratch;
  const pglite = pglites.get(url);
  if (pglite) return { ...scratch, sql: async (statement) => (await pglite.exec(statement)).at(-1).rows };
  if (engine === 'postgres') {
    const client = new Client(url);
    await client.connect();
    const sql = async (statement: string) => (await client.query(statement)).rows;
    return { url, sql, drop: () => client.end().then(() => scratch.drop()) };
  }
  const connection = await createConnection({ uri: url, charset: 'utf8mb4' });
  await connection.query("SET sql_mode = CONCAT(@@sql_mode, ',ANSI_QUOTES,NO_BACKSLASH_ESCAPES')");
  await connection.query('ALTER DATABASE CHARACTER SET utf8mb4');
  const sql = async (statement: string) => {
    const [rows] = await connection.query(statement);
    return Array.isArray(rows) ? rows : [];
  };
  return { url, sql, drop: () => connection.end().then(() => scratch.drop()) };
}

function sqliteFile(): RawDatabase {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-schema-'));
  const url = join(folder, 'test.sqlite');
  const file = new Sqlite(url);
  // A commit then does not wait for the disk.
  file.pragma('journal_mode = WAL');
  const run = (statement: string) => {
    const prepared = file.prepare(statement);
    if (prepared.reader) return prepared.all();
    prepared.run();
    return [];
  };
  return {
    url,
    sql: (statement) => Promise.resolve(statement).then(run),
    drop() {
      file.close();
      rmSync(folder, { recursive: true });
      return Promise.resolve();
    },
  };
}
