// The column types that differ between the databases.
import type { ColumnOptions } from 'typeorm';
import { collation, engine } from './settings';

export function text(length: number, options?: ColumnOptions): ColumnOptions {
  return { type: 'varchar', length, collation, ...options };
}

export function instant(options?: ColumnOptions): ColumnOptions {
  if (engine === 'postgres') return { type: 'timestamptz', ...options };
  return { type: 'datetime', precision: 6, ...options };
}
