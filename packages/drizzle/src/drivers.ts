// What differs between the drivers below Drizzle.
import { entityKind, is } from 'drizzle-orm';
import { MySqlDatabase } from 'drizzle-orm/mysql-core';
import { PgDatabase } from 'drizzle-orm/pg-core';
import { BaseSQLiteDatabase } from 'drizzle-orm/sqlite-core';
import { ImproperlyConfigured } from '../../query';

export type DatabaseKind = 'postgres' | 'mysql' | 'sqlite';

export interface Driver {
  /** Drizzle's name for it, such as `PostgresJs`. */
  readonly name: string;
  readonly kind: DatabaseKind;
  /** Whether it is better-sqlite3, which returns no promises and can call JavaScript from SQL. */
  readonly isSynchronous: boolean;
  /** Whether one transaction keeps all other queries of this process waiting. */
  readonly isShared: boolean;
}

export function driverOf(db: unknown): Driver {
  const kind = kindOf(db);
  const { session, $client: connection } = db as { session: object; $client?: object };
  const name = String(Reflect.get(session.constructor, entityKind)).replace(/Session$/, '');
  if (kind !== 'sqlite') return { name, kind, isSynchronous: false, isShared: isOneConnection(connection) };
  if (name === 'BetterSQLite') return { name, kind, isSynchronous: true, isShared: true };
  // A second writer of a local file would fail at once. A server lets it wait.
  if (name === 'LibSQL')
    return { name, kind, isSynchronous: false, isShared: Reflect.get(connection ?? {}, 'protocol') === 'file' };
  throw new ImproperlyConfigured(`drizzle() does not support the SQLite driver ${name}.`, {
    cure: 'Use better-sqlite3 or libSQL.',
  });
}

/** Whether queries are spread over a pool. postgres.js lets an app send its own BEGIN if the pool's size is 1. */
export function hasSeveralConnections({ $client }: { readonly $client?: object }, { isShared }: Driver): boolean {
  return !isShared && (Object($client) as { options?: { max?: number } }).options?.max !== 1;
}

/** The number of rows that a statement has written. Each driver has its own name for it. */
export function affectedCountOf(result: unknown, { name }: Driver): number {
  const outcome = Object(result) as Partial<Record<string, unknown>>;
  const header = Object(outcome[0]) as typeof outcome;
  const count =
    outcome.rowCount ??
    outcome.changes ??
    outcome.count ??
    outcome.affectedRows ??
    outcome.rowsAffected ??
    header.affectedRows;
  if (count !== undefined) return Number(count);
  throw new ImproperlyConfigured(`Drizzle's driver ${name} does not tell how many rows it has written.`, {
    cure: 'Use it only to read, or write through a supported driver.',
  });
}

function kindOf(db: unknown): DatabaseKind {
  if (is(db, PgDatabase)) return 'postgres';
  if (is(db, MySqlDatabase)) return 'mysql';
  if (is(db, BaseSQLiteDatabase)) return 'sqlite';
  throw new ImproperlyConfigured(
    "drizzle() takes what Drizzle's own `drizzle()` gives, on PostgreSQL, MySQL or SQLite.",
    { cure: '$primary' in Object(db) ? 'With `withReplicas`, pass `db.$primary`.' : undefined },
  );
}

function isOneConnection(connection: object | undefined): boolean {
  return typeof connection === 'object' && !('getConnection' in connection || 'totalCount' in connection);
}
