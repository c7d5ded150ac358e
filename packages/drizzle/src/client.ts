// What is used of a Drizzle database, whatever its dialect. Its own types differ for each.
import type { EventEmitter } from 'node:events';
import { is, sql, type Column, type SQL, type Table, type TableRelationalConfig } from 'drizzle-orm';
import { MySqlDatabase } from 'drizzle-orm/mysql-core';
import { PgDatabase } from 'drizzle-orm/pg-core';
import { BaseSQLiteDatabase } from 'drizzle-orm/sqlite-core';
import { announceQuery, foldCase, ImproperlyConfigured } from '../../query';
import { FOLD_CASE, SqlTransactions } from '../../sql';

export type Kind = 'postgres' | 'mysql' | 'sqlite';

type Rows = PromiseLike<Record<string, unknown>[]>;
type Method = (...args: unknown[]) => unknown;

interface Logger {
  logQuery(sql: string, parameters: unknown[]): void;
}

export interface Prepared extends Record<'execute' | 'run' | 'all' | 'get' | 'values', Method> {
  readonly stmt?: { readonly readonly: boolean };
}

interface Sqlite {
  readonly inTransaction: boolean;
  function(name: string, options: object, body: (text: string | null) => string | null): unknown;
}

export interface Client {
  readonly _: {
    readonly schema?: Record<string, TableRelationalConfig>;
    readonly fullSchema: Record<string, unknown>;
    readonly tableNamesMap: Record<string, string>;
  };
  readonly $client?: object;
  readonly dialect: {
    readonly casing: { getColumnCasing(column: Column): string };
    escapeName(name: string): string;
    escapeString(text: string): string;
    buildSelectQuery(config: object): SQL;
  };
  readonly session: { logger?: Logger; options?: { logger?: Logger }; prepareQuery(...args: unknown[]): Prepared };
  insert(table: Table): { values(rows: object[]): Rows & { returning(columns: object): Rows; $returningId(): Rows } };
  update(table: Table): { set(values: object): { where(condition: SQL | undefined): Rows } };
  delete(table: Table): { where(condition: SQL | undefined): Rows };
  execute(query: SQL): PromiseLike<unknown>;
  run(query: SQL): unknown;
  transaction<Result>(work: (client: Client) => Promise<Result>, config?: object): Promise<Result>;
}

export function kindOf(db: unknown): Kind {
  if (is(db, PgDatabase)) return 'postgres';
  if (is(db, MySqlDatabase)) return 'mysql';
  if (is(db, BaseSQLiteDatabase) && 'inTransaction' in Object(Reflect.get(db, '$client'))) return 'sqlite';
  throw new ImproperlyConfigured(
    "drizzle() takes what Drizzle's own `drizzle()` gives, on PostgreSQL, MySQL or better-sqlite3.",
  );
}

const byClient = new WeakMap<Client, SqlTransactions<Client>>();

/** Apps that share a client must share its transactions too. */
export function transactionsOf(client: Client, kind: Kind): SqlTransactions<Client> {
  const known = byClient.get(client);
  if (known) return known;
  const sqlite = kind === 'sqlite' ? (client.$client as Sqlite) : undefined;
  const execute = async (handle: Client, text: string): Promise<unknown> =>
    sqlite ? handle.run(sql.raw(text)) : await handle.execute(sql.raw(text));
  const transactions = new SqlTransactions<Client>({
    client,
    isShared: sqlite !== undefined || isOneConnection(client.$client),
    isSynchronous: sqlite !== undefined,
    isTaken: () => sqlite?.inTransaction ?? false,
    execute,
    // Under MySQL's default, REPEATABLE READ, a write would be worked out from rows that have since changed.
    transact: (work) =>
      sqlite
        ? transactByHand(client, work)
        : client.transaction(work, kind === 'mysql' ? { isolationLevel: 'read committed' } : undefined),
  });
  sqlite?.function(FOLD_CASE, { deterministic: true }, (text) => text && foldCase(text));
  if (sqlite) keepOutOfOthers(client, transactions);
  if (client.$client && 'totalCount' in client.$client)
    surviveLostConnections(client.$client as unknown as EventEmitter);
  announceQueriesOf(client);
  byClient.set(client, transactions);
  return transactions;
}

function isOneConnection(driver: object | undefined): boolean {
  return typeof driver === 'object' && !('getConnection' in driver || 'totalCount' in driver);
}

/** pg tells of a lost connection by an event too, which ends the process unless it is heard. Its queries fail either way. */
function surviveLostConnections(pool: EventEmitter): void {
  const hear = (emitter: EventEmitter): unknown =>
    emitter.listeners('error').includes(ignore) || emitter.on('error', ignore);
  hear(pool.on('acquire', hear));
}

function ignore(): undefined {
  return undefined;
}

/** Drizzle's own transaction on better-sqlite3 commits at the first `await`. */
async function transactByHand<Result>(client: Client, work: (client: Client) => Promise<Result>): Promise<Result> {
  const sqlite = client.$client as Sqlite & { exec(sql: string): unknown };
  sqlite.exec('BEGIN IMMEDIATE');
  try {
    const result = await work(client);
    sqlite.exec('COMMIT');
    return result;
  } finally {
    if (sqlite.inTransaction) sqlite.exec('ROLLBACK');
  }
}

/** A write of the app's own would join the transaction of another request, and be lost if that is rolled back. */
function keepOutOfOthers({ session }: Client, transactions: SqlTransactions<Client>): void {
  const prepare = session.prepareQuery.bind(session);
  session.prepareQuery = (...args) => {
    const prepared = prepare(...args);
    if (prepared.stmt?.readonly) return prepared;
    for (const name of ['run', 'all', 'get', 'values'] as const) {
      const method = prepared[name].bind(prepared);
      prepared[name] = (...values) => {
        if (!transactions.isHeldByOther) return method(...values);
        // Drizzle's `await` ends in one of these methods too, and so can wait. A caller that does not await gets a promise.
        return transactions.use(() => method(...values));
      };
    }
    return prepared;
  };
}

/** The sessions of transactions are made from `options`. */
function announceQueriesOf({ session }: Client): void {
  const { logger } = session;
  session.logger = {
    logQuery(text, parameters) {
      announceQuery(text);
      logger?.logQuery(text, parameters);
    },
  };
  if (session.options) session.options.logger = session.logger;
}
