// The column types that differ between the databases.
import type { ColumnOptions } from 'typeorm';

export const databaseUrl = process.env.DATABASE_URL ?? '';
export const engine = databaseUrl.startsWith('postgres')
  ? 'postgres'
  : /^(mysql|mariadb)/.test(databaseUrl)
    ? 'mariadb'
    : 'sqlite';

/** Text that is ordered by code point, as in the recorded cases. */
export function text(length: number, options?: ColumnOptions): ColumnOptions {
  const collation = { postgres: 'C', mariadb: 'utf8mb4_nopad_bin', sqlite: undefined }[engine];
  return { type: 'varchar', length, collation, ...options };
}

export function instant(options?: ColumnOptions): ColumnOptions {
  if (engine === 'postgres') return { type: 'timestamptz', ...options };
  return { type: 'datetime', precision: 6, ...options };
}
