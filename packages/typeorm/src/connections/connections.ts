import type { QueryResult, QueryRunner } from 'typeorm';
import type { Awaitable, TransactionDriver } from '../../../query';
import { rejectAfterDeadlock, transactionEnded, type RunSql } from '../../../sql';

export type Work<Result> = (runner: QueryRunner) => Promise<Result>;
export type RawWork<Result> = (run: RunSql) => Awaitable<Result>;

/** The rows that a write returns, or else how many it has changed. On MySQL, `raw` has the key of a new row. */
export type Written = Pick<QueryResult, 'records' | 'affected'> & { readonly raw?: unknown };

/** Provides access to the connections of one data source. */
export interface Connections extends TransactionDriver<QueryRunner> {
  /** Calls `work` with a runner that is not in a transaction. It may be connected to a replica. */
  read<Result>(work: Work<Result>): Promise<Result>;
  /** Like `read`, for SQL that we generate ourselves. Calls the driver directly where possible. */
  readRaw<Result>(work: RawWork<Result>): Awaitable<Result>;
  /** Returns a function that runs our own SQL in the transaction of `runner`. */
  rawIn(runner: QueryRunner): RunSql;
  /** Runs a write of our own SQL in the transaction of `runner`, directly on the driver, if it can. */
  writeIn?(runner: QueryRunner, statement: Parameters<RunSql>): Awaitable<Written> | undefined;
  /** Returns a version of `runner` that reads numbers without losing precision. Querysets use it. */
  exact(runner: QueryRunner): QueryRunner;
}

type Isolation = Parameters<QueryRunner['startTransaction']>[0];

type Query = (this: QueryRunner, sql: string, ...rest: unknown[]) => Promise<never>;

/** Passes every query of `runner` through `around`, which can call `run` with different SQL. */
export function interceptQueries(
  runner: QueryRunner,
  around: (run: (other?: string) => Promise<never>, sql: string) => Promise<never>,
): void {
  const query = Reflect.get(runner, 'query') as unknown as Query;
  const intercepted: Query = function (sql, ...rest) {
    return around((other = sql) => query.call(this, other, ...rest), sql);
  };
  // V8 allocates a function that is assigned straight to a property in old space, which would keep each request alive.
  runner.query = intercepted;
}

/** Runners whose transaction was rolled back by the database, each with the error that led to it. */
const aborted = new WeakMap<QueryRunner, unknown>();

/** Rejects the queries of a MySQL transaction once the server has rolled it back. */
export function rejectOnceEnded(runner: QueryRunner): void {
  const guard = rejectAfterDeadlock();
  interceptQueries(runner, (run, sql) =>
    aborted.has(runner) && !sql.startsWith('ROLLBACK')
      ? Promise.reject(transactionEnded(aborted.get(runner)))
      : guard(sql, run),
  );
}

/** Runs `work` in a transaction. TypeORM uses a savepoint if `runner` is already in one. */
export async function runInTransaction<Result>(
  runner: QueryRunner,
  work: Work<Result>,
  isolation?: Isolation,
): Promise<Result> {
  await runner.startTransaction(isolation);
  try {
    const result = await work(runner);
    await runner.commitTransaction();
    return result;
  } catch (error) {
    // Rollback fails after a deadlock or a lost connection. The original error is the one to throw.
    await runner.rollbackTransaction().catch(() => aborted.set(runner, error));
    throw error;
  }
}
