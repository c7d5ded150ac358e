import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const orm = process.env.ORM ?? 'typeorm';
export const databaseUrl = process.env.DATABASE_URL ?? '';
export const engine = databaseUrl.startsWith('postgres')
  ? 'postgres'
  : /^(mysql|mariadb)/.test(databaseUrl)
    ? 'mysql'
    : 'sqlite';

/** It orders text by code point, as in the recorded cases. On MySQL, `prepareMysql` sees to that. */
export const collation = engine === 'postgres' ? 'C' : undefined;

/** Gives the database a collation that orders text by code point. Returns which of the two servers it is on. */
export async function prepareMysql(): Promise<'mariadb' | 'mysql'> {
  const connection = await (await import('mysql2/promise')).createConnection(databaseUrl);
  const [rows] = await connection.query('SELECT VERSION()');
  const isMariadb = JSON.stringify(rows).includes('MariaDB');
  await connection.query(`ALTER DATABASE COLLATE ${isMariadb ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin'}`);
  await connection.end();
  return isMariadb ? 'mariadb' : 'mysql';
}

/** A path for SQLite, which is removed when the process ends. */
export function temporaryFile(): string {
  const folder = mkdtempSync(join(tmpdir(), 'django-parity-'));
  process.on('exit', () => {
    rmSync(folder, { recursive: true });
  });
  return join(folder, 'parity.sqlite');
}
