// PostgreSQL prices a subquery under OR or NOT as if it ran for every row, although it then hashes it once. That price
// makes it compile the statement, which takes far longer than running it.
import { hash } from 'node:crypto';
import { UNCOUNTED } from '../../query';
import type { RunSql } from './queries';
import type { Raw } from './reading/row-type';

type Rows = Promise<readonly Raw[]>;

/** Calls `read` with a `run` whose statements have a transaction of their own. */
type ReadInTransaction = (read: (run: RunSql) => Rows) => Rows;

/** Compiling takes longer than this, and asking for a plan takes far less. */
const SLOW_MILLISECONDS = 50;
/** A plan may change as a table grows. Asking more often would add to the load of a busy server. */
const RECHECK_MILLISECONDS = 60_000;
const MAX_CHECKS = 1000;

/** The latest look at the plan of each slow statement. */
const checks = new Map<string, { readonly at: number; isCompiled: boolean }>();

/**
 * Returns a `run` that turns the JIT compiler off for a search across a relation, and for any other read with a subquery
 * that it is found to have slowed. It is not for reads in an open transaction: after an extra statement, the read could
 * land behind a write that runs beside it, or behind the commit.
 */
export function withoutJit(run: RunSql, inTransaction: ReadInTransaction): RunSql {
  return (sql, parameters) => {
    if (!sql.startsWith('SELECT ') || !sql.includes('(SELECT ')) return run(sql, parameters);
    if (!isSearchAcrossRelation(sql) && !isKnownAsCompiled(sql)) return runAndCheck(run, sql, parameters);
    return inTransaction(async (runInside) => {
      await runInside(`${UNCOUNTED} SET LOCAL jit = off`, []);
      return runInside(sql, parameters);
    });
  };
}

function isSearchAcrossRelation(sql: string): boolean {
  return sql.includes('EXISTS (') && sql.includes(' OR ') && (sql.includes(' LIKE ') || sql.includes(' ~ '));
}

function isKnownAsCompiled(sql: string): boolean {
  return checks.size > 0 && checks.get(keyOf(sql))?.isCompiled === true;
}

/** Runs a read. If it is slow, asks PostgreSQL whether it compiles that statement. */
async function runAndCheck(run: RunSql, sql: string, parameters: unknown[]): Rows {
  const start = performance.now();
  const rows = await run(sql, parameters);
  const now = performance.now();
  if (now - start < SLOW_MILLISECONDS) return rows;

  const key = keyOf(sql);
  if (now - (checks.get(key)?.at ?? -Infinity) < RECHECK_MILLISECONDS) return rows;
  if (checks.size >= MAX_CHECKS) checks.clear();
  const check = { at: now, isCompiled: false };
  checks.set(key, check);
  try {
    const plan = await run(`${UNCOUNTED} EXPLAIN ${sql}`, parameters);
    check.isCompiled = plan.some(([line]) => line === 'JIT:');
  } catch {
    // The read has succeeded, and a later one checks again.
  }
  return rows;
}

/** All pages of a list have the same key. */
function keyOf(sql: string): string {
  return hash('sha256', sql.replace(/ LIMIT \d+( OFFSET \d+)?$/, ''), 'base64');
}
