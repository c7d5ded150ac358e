import { AssertionError } from 'node:assert';
import { onQuery } from '../../query';

/** The SQL of each query that the process makes while `work` runs, without the statements of transactions. */
export async function recordQueries(work: () => unknown): Promise<string[]> {
  const queries: string[] = [];
  const stop = onQuery((sql) => queries.push(sql));
  try {
    await work();
    return queries;
  } finally {
    stop();
  }
}

/**
 * Fails, with a list of the queries, unless `work` makes exactly `expected`. It gives what `work` gives.
 *
 * @example await assertNumQueries(3, () => callView(app, { url: '/books' }));
 */
export async function assertNumQueries<Result>(expected: number, work: () => Result): Promise<Awaited<Result>> {
  let result: unknown;
  const queries = await recordQueries(async () => (result = await work()));
  if (queries.length === expected) return result as Awaited<Result>;
  const list = queries.map((sql, index) => `\n${String(index + 1)}. ${sql}`).join('');
  const message = `Expected ${String(expected)} queries, and got ${String(queries.length)}.${list}`;
  throw new AssertionError({ message, expected, actual: queries.length, operator: 'strictEqual' });
}
