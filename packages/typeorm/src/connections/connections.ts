import type { QueryRunner } from 'typeorm';
import type { Awaitable, TransactionDriver } from '../../../query';
import type { Run } from '../../../sql';

export type Work<Result> = (runner: QueryRunner) => Promise<Result>;
export type RawWork<Result> = (run: Run) => Awaitable<Result>;

/** How the adapter gets at the connections of one data source. */
export interface Connections extends TransactionDriver<QueryRunner> {
  /** Lends `work` a runner that is in no transaction. It may be a replica's. */
  read<Result>(work: Work<Result>): Promise<Result>;
  /** As `read`, for our own statements, by the shortest way to the driver. */
  readRaw<Result>(work: RawWork<Result>): Awaitable<Result>;
  /** `runner` as querysets use it: one that gives every number whole. */
  exact(runner: QueryRunner): QueryRunner;
}

type Isolation = Parameters<QueryRunner['startTransaction']>[0];

type Query = (this: QueryRunner, sql: string, ...rest: unknown[]) => Promise<never>;

/** Makes every query of `runner` go through `around`, which may give `run` other SQL. */
export function aroundQueries(
  runner: QueryRunner,
  around: (run: (other?: string) => Promise<never>, sql: string) => Promise<never>,
): void {
  const query = Reflect.get(runner, 'query') as unknown as Query;
  runner.query = function (this: QueryRunner, sql: string, ...rest: unknown[]) {
    return around((other = sql) => query.call(this, other, ...rest), sql);
  };
}

/** Runners whose transaction the database has ended. */
const broken = new WeakSet<QueryRunner>();

/** After a deadlock MariaDB rolls everything back, and would store whatever came next at once. */
export function refuseAfterDeadlock(runner: QueryRunner): void {
  aroundQueries(runner, (run, sql) => {
    if (broken.has(runner) && !sql.startsWith('ROLLBACK')) {
      return Promise.reject(new Error('The database ended the transaction, after an error that was caught.'));
    }
    return run().catch((error: unknown) => {
      if ((error as { code?: string }).code === 'ER_LOCK_DEADLOCK') broken.add(runner);
      throw error;
    });
  });
}

/** Runs `work` between a start and a commit. TypeORM makes them a savepoint when `runner` is in a transaction. */
export async function atomically<Result>(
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
    // After a deadlock or a lost connection there is nothing to roll back, and the first error is the one to tell.
    await runner.rollbackTransaction().catch(() => broken.add(runner));
    throw error;
  }
}
