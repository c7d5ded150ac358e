// Statements whose rows are wanted as arrays.
import { QueryFailedError, type DataSource, type QueryRunner } from 'typeorm';
import { isThenable, type Awaitable } from '../../../query';
import type { Raw, Run } from '../../../sql';

/** The columns of our statements have names of their own, in their order. */
export function throughRunner(runner: QueryRunner): Run {
  return async (sql, parameters) =>
    ((await runner.query(sql, parameters)) as object[]).map((row): Raw => Object.values(row));
}

/** Whether a subscriber wants to hear of reads, which only TypeORM's own path tells it. */
export function isListenedTo({ subscribers }: DataSource): boolean {
  return subscribers.some(
    (subscriber) => 'afterLoad' in subscriber || 'beforeQuery' in subscriber || 'afterQuery' in subscriber,
  );
}

/** Runs `query` on the driver itself, with the log and the errors that it would have through `runner`. */
export function logged(
  { logger, options }: DataSource,
  runner: QueryRunner,
  [sql, parameters]: Parameters<Run>,
  query: () => Awaitable<readonly Raw[]>,
): Awaitable<readonly Raw[]> {
  const { maxQueryExecutionTime: timeout } = options;
  const start = timeout ? performance.now() : 0;
  const succeed = (rows: readonly Raw[]): readonly Raw[] => {
    const time = timeout ? Math.round(performance.now() - start) : 0;
    if (timeout && time > timeout) logger.logQuerySlow(time, sql, parameters, runner);
    return rows;
  };
  const fail = (error: unknown): never => {
    logger.logQueryError(error as Error, sql, parameters, runner);
    throw new QueryFailedError(sql, parameters, error as Error);
  };
  logger.logQuery(sql, parameters, runner);
  try {
    const rows = query();
    return isThenable(rows) ? rows.then(succeed, fail) : succeed(rows);
  } catch (error) {
    return fail(error);
  }
}
