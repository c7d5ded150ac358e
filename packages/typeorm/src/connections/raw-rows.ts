// Runs statements that return their rows as arrays.
import { QueryFailedError, type DataSource, type QueryRunner } from 'typeorm';
import { isThenable, type Awaitable } from '../../../query';
import type { Raw, RunSql } from '../../../sql';

/** `Object.values` is safe here, because our statements give each column a unique name, in select order. */
export function throughRunner(runner: QueryRunner): RunSql {
  return async (sql, parameters) =>
    ((await runner.query(sql, parameters)) as object[]).map((row): Raw => Object.values(row));
}

/** Whether a subscriber listens to every statement. Only those that go through TypeORM notify subscribers. */
export function hasQuerySubscribers({ subscribers }: DataSource): boolean {
  return subscribers.some((subscriber) => 'beforeQuery' in subscriber || 'afterQuery' in subscriber);
}

export function hasReadSubscribers(dataSource: DataSource): boolean {
  return hasQuerySubscribers(dataSource) || dataSource.subscribers.some((subscriber) => 'afterLoad' in subscriber);
}

/** Runs `query` directly on the driver, with the same logging and errors as a query through `runner`. */
export function runWithLogging<Result>(
  { logger, options }: DataSource,
  runner: QueryRunner,
  [sql, parameters]: Parameters<RunSql>,
  query: () => Awaitable<Result>,
): Awaitable<Result> {
  const { maxQueryExecutionTime: timeout } = options;
  const start = timeout ? performance.now() : 0;
  const succeed = (rows: Result): Result => {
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
