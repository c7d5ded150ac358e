import { Transactions, type Awaitable, type CommitChecks } from '../../../query';
import type { ConstraintNames, DriverError } from '../constraint-errors';
import { endsTransaction, transactionEnded } from '../deadlocks';
import { withoutJit } from '../jit';
import { Mutex } from '../mutex';
import type { RunSql } from '../queries';
import { WriteLog } from '../write-log';

const LOCK_TIMEOUT_MILLISECONDS = 5000;

/** How an ORM opens a transaction. `Handle` is the ORM's client, or its transaction client inside a transaction. */
export interface Connection<Handle> {
  readonly client: Handle;
  /** Whether all queries share one connection. */
  readonly isShared: boolean;
  /** Whether the driver runs queries synchronously. */
  readonly isSynchronous?: boolean;
  /** Whether the app has opened its own transaction on the shared connection. */
  hasAppTransaction?(): boolean;
  transact<Result>(work: (handle: Handle) => Promise<Result>): Promise<Result>;
  /** Runs `work` in a savepoint of the ORM's own. Returns undefined, or is missing, where `execute` can make one. */
  nest?<Result>(handle: Handle, work: (handle: Handle) => Promise<Result>): Promise<Result> | undefined;
  execute(handle: Handle, sql: string): Promise<unknown>;
  /** Whether a failed query leaves its transaction usable, as on MySQL. */
  readonly survivesErrors?: boolean;
  /** Extracts the driver's error from the ORM's. */
  readonly driverErrorOf: (error: unknown) => DriverError;
}

interface OpenTransaction<Handle> {
  /** That of the innermost savepoint, where the ORM has one for each. */
  handle: Handle;
  readonly log: WriteLog;
  savepoints: number;
  /** Whether a query may have failed unnoticed, which aborts a PostgreSQL transaction. */
  mayBeAborted: boolean;
  /** The error that made the database roll back the transaction, as MariaDB does after a deadlock. */
  abortCause?: unknown;
}

/** Manages the transactions of one client. They are propagated across `await`, and nested with savepoints. */
export class SqlTransactions<Handle> {
  readonly #transactions: Transactions<OpenTransaction<Handle>>;
  readonly #mutex: Mutex | undefined;

  constructor(private readonly connection: Connection<Handle>) {
    const mutex = connection.isShared
      ? new Mutex(() => connection.hasAppTransaction?.() ?? false, LOCK_TIMEOUT_MILLISECONDS)
      : undefined;
    this.#mutex = mutex;
    this.#transactions = new Transactions({
      transact: (work) => (mutex ? mutex.runExclusive(() => this.#transact(work)) : this.#transact(work)),
      savepoint: (open, work) => this.#savepoint(open, work),
    });
  }

  get isOpen(): boolean {
    return this.#transactions.current !== undefined;
  }

  get checks(): CommitChecks {
    return this.#transactions;
  }

  /** Whether another request's transaction holds the shared connection. */
  get isHeldByOther(): boolean {
    return !this.isOpen && (this.#mutex?.isHeld ?? false);
  }

  /** Whether a query can go directly to the client, with no transaction to join or wait for. */
  get isFree(): boolean {
    const mutex = this.#mutex;
    return !this.isOpen && (!mutex || (this.connection.isSynchronous === true && !mutex.isHeld));
  }

  /** Returns the handle of the current transaction for the app's own queries, whose failures we cannot see. */
  exposeHandle(): Handle | undefined {
    const open = this.#transactions.current;
    return open && Object.assign(open, { mayBeAborted: true }).handle;
  }

  run<Result>(work: () => Awaitable<Result>): Promise<Result> {
    return this.#transactions.run(() => work());
  }

  /** Applies `withoutJit` to `run` while no transaction is open. The connection must not be shared. */
  withoutJit(run: RunSql, runOn: (handle: Handle, ...query: Parameters<RunSql>) => ReturnType<RunSql>): RunSql {
    const outside = withoutJit(run, (read) =>
      this.connection.transact((handle) => read((...query) => runOn(handle, ...query))),
    );
    return (sql, parameters) => (this.isOpen ? run : outside)(sql, parameters);
  }

  /** Records a write of the current transaction, to explain an error at its commit. */
  noteWrite(model: ConstraintNames, isDelete: boolean): void {
    this.#transactions.current?.log.add(model, isDelete);
  }

  driverErrorOf(error: unknown): DriverError {
    return this.connection.driverErrorOf(error);
  }

  onCommit(callback: () => unknown): void {
    this.#transactions.onCommit(callback);
  }

  /** Runs a query in the current transaction if there is one, otherwise outside any transaction. */
  async use<Result>(query: (handle: Handle) => Awaitable<Result>): Promise<Result> {
    const { client } = this.connection;
    const open = this.#transactions.current;
    if (!open) return this.#mutex ? this.#mutex.runShared(async () => query(client)) : query(client);
    if (this.#transactions.mustWait) await this.#transactions.turnToQuery();
    return this.#guard(open, () => query(open.handle));
  }

  /** Runs a query that the app makes on the handle, unless the database has ended the current transaction. */
  guard<Result>(query: () => PromiseLike<Result>): PromiseLike<Result> {
    const open = this.#transactions.current;
    return open ? this.#guard(open, query) : query();
  }

  async #guard<Result>(open: OpenTransaction<Handle>, query: () => Result | PromiseLike<Result>): Promise<Result> {
    this.#requireNotAborted(open);
    try {
      return await query();
    } catch (error) {
      open.mayBeAborted = true;
      if (endsTransaction(this.driverErrorOf(error))) open.abortCause ??= error;
      throw error;
    }
  }

  #transact<Result>(work: (open: OpenTransaction<Handle>) => Promise<Result>): Promise<Result> {
    const log = new WriteLog(this.connection.driverErrorOf);
    return log.explaining((committing) =>
      this.connection.transact(async (handle) => {
        const open: OpenTransaction<Handle> = { handle, log, savepoints: 0, mayBeAborted: false };
        const result = await work(open);
        this.#requireNotAborted(open);
        // After a failed query, PostgreSQL's COMMIT rolls back but reports success. Any other statement throws.
        if (open.mayBeAborted && !this.connection.survivesErrors)
          await this.connection.execute(handle, 'SAVEPOINT cbv_alive');
        committing();
        return result;
      }),
    );
  }

  async #savepoint<Result>(
    open: OpenTransaction<Handle>,
    work: (open: OpenTransaction<Handle>) => Promise<Result>,
  ): Promise<Result> {
    this.#requireNotAborted(open);
    const outer = open.handle;
    const nested = this.connection.nest?.(outer, (handle) => work(Object.assign(open, { handle })));
    if (nested) return nested.finally(() => (open.handle = outer));

    const name = `SAVEPOINT cbv_${String(++open.savepoints)}`;
    const execute = (sql: string): Promise<unknown> => this.connection.execute(outer, sql);
    await execute(name);
    try {
      const result = await work(open);
      await execute(`RELEASE ${name}`);
      return result;
    } catch (error) {
      await execute(`ROLLBACK TO ${name}`).catch(() => (open.abortCause ??= error));
      throw error;
    }
  }

  #requireNotAborted({ abortCause: cause }: OpenTransaction<Handle>): void {
    if (cause) throw transactionEnded(cause, this.driverErrorOf(cause));
  }
}
