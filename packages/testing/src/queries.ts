import { AssertionError } from 'node:assert';
import { onQuery } from '../../query';

/** Returns the SQL of each query that the process runs during `work`, except transaction statements. */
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
 * Fails with a list of the queries unless `work` runs exactly `expected` queries. Returns the result of `work`.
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
