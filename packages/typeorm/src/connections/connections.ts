import type { QueryRunner } from 'typeorm';
import type { TransactionDriver } from '../../../query';

export type Work<Result> = (runner: QueryRunner) => Promise<Result>;

/** How the adapter gets at the connections of one data source. */
export interface Connections extends TransactionDriver<QueryRunner> {
  /** Lends `work` a runner that is in no transaction. It may be a replica's. */
  read<Result>(work: Work<Result>): Promise<Result>;
  /** `runner` as querysets use it: one that gives every number whole. */
  exact(runner: QueryRunner): QueryRunner;
}

type Isolation = Parameters<QueryRunner['startTransaction']>[0];

/** Runners whose transaction the database has ended, or will not commit. */
const broken = new WeakSet<QueryRunner>();

/** Runs `work` between a start and a commit. TypeORM makes them a savepoint when `runner` is in a transaction. */
export async function atomically<Result>(
  runner: QueryRunner,
  work: Work<Result>,
  isolation?: Isolation,
): Promise<Result> {
  await runner.startTransaction(isolation);
  try {
    const result = await work(runner);
    if (broken.has(runner)) throw new Error('The database ended the transaction after an error that was caught.');
    await runner.commitTransaction();
    return result;
  } catch (error) {
    // After a deadlock or a lost connection there is nothing to roll back, and the first error is the one to tell.
    await runner.rollbackTransaction().catch(() => broken.add(runner));
    throw error;
  }
}
