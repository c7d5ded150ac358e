// PostgreSQL prices an EXISTS under OR or NOT as if it ran for every row, although it then hashes it once. That price
// makes it compile the statement, which takes far longer than running it.
import { andThen, Memo } from '../../query';
import type { RunSql } from './queries';

/** Runs `work` in a transaction, or in the open one. */
type Transact = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Compiling takes longer than this, and turning the compiler off takes far less. */
const SLOW_MILLISECONDS = 50;
/** One slow run may be chance. */
const MAX_SLOW_RUNS = 2;
/** The conditions of a statement are at its end, which is enough to tell it from others. */
const KEY_LENGTH = 2000;

const slowRuns = new Memo<{ inARow: number }>(1000);

/**
 * Returns a `run` that turns the JIT compiler off for a search across a relation, and for any other read across one
 * that has been slow. The setting ends with its transaction.
 */
export function withoutJit(run: RunSql, transact: Transact): RunSql {
  return (sql, parameters) => {
    if (!sql.startsWith('SELECT ') || !sql.includes('EXISTS (')) return run(sql, parameters);
    const slow = slowRuns.of(sql.slice(-KEY_LENGTH), () => ({ inARow: 0 }));
    if (slow.inARow >= MAX_SLOW_RUNS || isSearch(sql))
      return transact(async () => {
        await run('SET LOCAL jit = off', []);
        return run(sql, parameters);
      });
    const start = performance.now();
    return andThen(run(sql, parameters), (rows) => {
      slow.inARow = performance.now() - start > SLOW_MILLISECONDS ? slow.inARow + 1 : 0;
      return rows;
    });
  };
}

function isSearch(sql: string): boolean {
  return sql.includes(' OR ') && (sql.includes(' LIKE ') || sql.includes(' ~ '));
}
