import { Transactions, type Awaitable } from '../../../query';
import { Mutex } from '../mutex';

const LOCK_TIMEOUT_MILLISECONDS = 5000;

/** How one ORM opens a transaction. `Handle` is its client, or what stands for that inside one. */
export interface Connection<Handle> {
  readonly client: Handle;
  /** Whether all queries share one connection. */
  readonly isShared: boolean;
  /** Whether a query has ended when its call returns. */
  readonly isSynchronous?: boolean;
  /** Whether the app has opened a transaction of its own on that one. */
  isTaken?(): boolean;
  transact<Result>(work: (handle: Handle) => Promise<Result>): Promise<Result>;
  execute(handle: Handle, sql: string): Promise<unknown>;
}

interface Open<Handle> {
  readonly handle: Handle;
  savepoints: number;
  /** Whether a query may have failed without our knowing, which ends a transaction of PostgreSQL. */
  isDoubtful: boolean;
  /** Why the database has ended it, as MariaDB does after a deadlock. */
  ending?: unknown;
}

/** The transactions of one client, carried across `await` and nested by savepoints. */
export class SqlTransactions<Handle> {
  readonly #transactions: Transactions<Open<Handle>>;
  readonly #mutex: Mutex | undefined;

  constructor(private readonly connection: Connection<Handle>) {
    const mutex = connection.isShared
      ? new Mutex(() => connection.isTaken?.() ?? false, LOCK_TIMEOUT_MILLISECONDS)
      : undefined;
    this.#mutex = mutex;
    this.#transactions = new Transactions({
      transact: (work) => (mutex ? mutex.alone(() => this.#transact(work)) : this.#transact(work)),
      savepoint: (open, work) => this.#savepoint(open, work),
    });
  }

  get isOpen(): boolean {
    return this.#transactions.current !== undefined;
  }

  /** Whether the one connection is in the transaction of another request. */
  get isHeldByOther(): boolean {
    return !this.isOpen && (this.#mutex?.isHeld ?? false);
  }

  /** Whether a query can go straight to the client, with no transaction to join or to wait for. */
  get isFree(): boolean {
    const mutex = this.#mutex;
    return !this.isOpen && (!mutex || (this.connection.isSynchronous === true && !mutex.isHeld));
  }

  /** The handle of the caller's transaction, for the app. */
  lend(): Handle | undefined {
    const open = this.#transactions.current;
    return open && Object.assign(open, { isDoubtful: true }).handle;
  }

  run<Result>(work: () => Awaitable<Result>): Promise<Result> {
    return this.#transactions.run(() => work());
  }

  onCommit(callback: () => unknown): void {
    this.#transactions.onCommit(callback);
  }

  /** Runs a query in the caller's transaction, or outside everyone's. */
  async use<Result>(query: (handle: Handle) => Awaitable<Result>): Promise<Result> {
    const { client } = this.connection;
    const open = this.#transactions.current;
    if (!open) return this.#mutex ? this.#mutex.between(async () => query(client)) : query(client);
    await this.#transactions.turnToQuery();
    requireAlive(open);
    try {
      return await query(open.handle);
    } catch (error) {
      open.isDoubtful = true;
      throw error;
    }
  }

  #transact<Result>(work: (open: Open<Handle>) => Promise<Result>): Promise<Result> {
    return this.connection.transact(async (handle) => {
      const open: Open<Handle> = { handle, savepoints: 0, isDoubtful: false };
      const result = await work(open);
      requireAlive(open);
      // After a failed query, PostgreSQL's COMMIT rolls back and reports success. Any other statement tells the truth.
      if (open.isDoubtful) await this.connection.execute(handle, 'SAVEPOINT cbv_alive');
      return result;
    });
  }

  async #savepoint<Result>(open: Open<Handle>, work: (open: Open<Handle>) => Promise<Result>): Promise<Result> {
    const name = `SAVEPOINT cbv_${String(++open.savepoints)}`;
    const execute = (sql: string): Promise<unknown> => this.connection.execute(open.handle, sql);
    requireAlive(open);
    await execute(name);
    try {
      const result = await work(open);
      await execute(`RELEASE ${name}`);
      return result;
    } catch (error) {
      await execute(`ROLLBACK TO ${name}`).catch(() => (open.ending = error));
      throw error;
    }
  }
}

function requireAlive({ ending: cause }: Open<unknown>): void {
  if (cause) throw new Error('The database ended the transaction, after an error that was caught.', { cause });
}
