import type { DriverError } from './constraint-errors';

/** Runs one statement of a transaction. */
type Guard = <Result>(sql: string, run: () => Promise<Result>) => Promise<Result>;

/**
 * Returns a guard for the statements of one MySQL transaction, which rejects all but ROLLBACK after a deadlock. The
 * server has rolled the whole transaction back by then, and would commit each later statement by itself.
 */
export function rejectAfterDeadlock(): Guard {
  let deadlock: unknown;
  return async (sql, run) => {
    if (deadlock && !/^rollback/i.test(sql)) throw transactionEnded(deadlock);
    try {
      return await run();
    } catch (error) {
      if (endsTransaction(Object(error) as DriverError)) deadlock = error;
      throw error;
    }
  };
}

/** Whether the server has rolled back the whole transaction, and left it. */
export function endsTransaction({ code }: DriverError): boolean {
  return code === 'ER_LOCK_DEADLOCK';
}

/** The error of a statement that comes after the server has ended its transaction. It has the code of `cause`. */
export function transactionEnded(cause: unknown, { code } = Object(cause) as DriverError): Error {
  return Object.assign(new Error('The database ended the transaction, after an error that was caught.', { cause }), {
    code,
  });
}
