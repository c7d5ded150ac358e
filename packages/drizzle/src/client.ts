// The parts of a Drizzle database that the adapter uses. Drizzle's own types differ for each dialect.
import type { EventEmitter } from 'node:events';
import { sql, type Column, type SQL, type Table, type TableRelationalConfig } from 'drizzle-orm';
import { announceQuery } from '../../query';
import { registerFunctions, SqlTransactions, type FunctionHost } from '../../sql';
import { driverErrorOf } from './driver-error';
import type { Driver } from './drivers';
import { transactOnServer } from './server-transaction';

/** A statement of Drizzle's query builder, which runs when it is awaited. */
export type Built<Result> = PromiseLike<Result> & { toSQL(): { sql: string; params: unknown[] } };
type Rows = Built<Record<string, unknown>[]>;
export type Returns = Built<unknown> & { returning(columns: object): Rows };
export type Insert = Returns & { $returningId(): Rows };
type Method = (...args: unknown[]) => unknown;

interface Logger {
  logQuery(sql: string, parameters: unknown[]): void;
}

export interface Prepared extends Record<'execute' | 'run' | 'all' | 'get' | 'values', Method> {
  readonly stmt?: { readonly readonly: boolean };
}

interface Sqlite extends FunctionHost {
  readonly inTransaction: boolean;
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
  readonly session: {
    logger?: Logger;
    options?: { logger?: Logger };
    prepareQuery(...args: unknown[]): Prepared;
    readonly client?: object;
    transaction: Client['transaction'];
  };
  insert(table: Table): { values(rows: object[]): Insert };
  update(table: Table): { set(values: object): { where(condition: SQL): Returns } };
  delete(table: Table): { where(condition: SQL): Returns };
  execute(query: SQL): PromiseLike<unknown>;
  run(query: SQL): unknown;
  transaction<Result>(work: (client: Client) => Promise<Result>, config?: object): Promise<Result>;
}

const byClient = new WeakMap<Client, SqlTransactions<Client>>();

/** Apps that share a client must share its transactions too. */
export function transactionsOf(
  client: Client,
  { name, kind, isSynchronous, isShared }: Driver,
): SqlTransactions<Client> {
  const known = byClient.get(client);
  if (known) return known;
  const sqlite = isSynchronous ? (client.$client as Sqlite) : undefined;
  const execute = async (handle: Client, text: string): Promise<unknown> =>
    await (kind === 'sqlite' ? handle.run(sql.raw(text)) : handle.execute(sql.raw(text)));
  const transactions = new SqlTransactions<Client>({
    client,
    isShared,
    isSynchronous,
    hasAppTransaction: () => sqlite?.inTransaction ?? false,
    // postgres.js fails a transaction in which any query has failed, unless that was in a savepoint of its own.
    nest: (handle, work) => (name === 'PostgresJs' ? handle.transaction(work) : undefined),
    execute,
    driverErrorOf,
    transact: (work) => (sqlite ? transactManually(client, work) : transactOnServer(client, kind, work)),
  });
  if (sqlite) registerFunctions(sqlite);
  if (kind === 'sqlite' && isShared) isolateAppWrites(client, transactions);
  if (client.$client && 'totalCount' in client.$client)
    ignoreConnectionErrors(client.$client as unknown as EventEmitter);
  announceQueriesOf(client);
  byClient.set(client, transactions);
  return transactions;
}

/** pg emits `error` when a connection is lost, which crashes the process if nothing listens. Queries still fail. */
function ignoreConnectionErrors(pool: EventEmitter): void {
  const ignoreErrors = (emitter: EventEmitter): unknown =>
    emitter.listeners('error').includes(ignore) || emitter.on('error', ignore);
  ignoreErrors(pool.on('acquire', ignoreErrors));
}

function ignore(): undefined {
  return undefined;
}

/** Drizzle's `transaction()` on better-sqlite3 commits at the first `await`. */
async function transactManually<Result>(client: Client, work: (client: Client) => Promise<Result>): Promise<Result> {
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

/**
 * Makes the app's own writes wait for another request's transaction. Otherwise they would join it, and be lost if it
 * rolls back. On libSQL they would fail.
 */
function isolateAppWrites({ session }: Client, transactions: SqlTransactions<Client>): void {
  const prepare = session.prepareQuery.bind(session);
  session.prepareQuery = (...args) => {
    const prepared = prepare(...args);
    if (prepared.stmt?.readonly) return prepared;
    for (const name of ['run', 'all', 'get', 'values'] as const) {
      const method = prepared[name].bind(prepared);
      prepared[name] = (...values) => {
        if (!transactions.isHeldByOther) return method(...values);
        // Awaiting a Drizzle query also calls one of these methods, so it can wait. A synchronous caller gets a
        // promise.
        return transactions.use(() => method(...values));
      };
    }
    return prepared;
  };
}

/** Also sets the logger in `options`, because Drizzle creates the sessions of transactions from them. */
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
