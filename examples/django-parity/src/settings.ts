import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const orm = process.env.ORM ?? 'typeorm';
export const databaseUrl = process.env.DATABASE_URL ?? '';
export const engine = databaseUrl.startsWith('postgres')
  ? 'postgres'
  : /^(mysql|mariadb)/.test(databaseUrl)
    ? 'mariadb'
    : 'sqlite';

/** It orders text by code point, as in the recorded cases. */
export const collation = { postgres: 'C', mariadb: 'utf8mb4_nopad_bin', sqlite: undefined }[engine];

/** A path for SQLite, which is removed when the process ends. */
export function temporaryFile(): string {
  const folder = mkdtempSync(join(tmpdir(), 'django-parity-'));
  process.on('exit', () => {
    rmSync(folder, { recursive: true });
  });
  return join(folder, 'parity.sqlite');
}
