import { setTimeout as delay } from 'node:timers/promises';

/** A query fails after waiting this long, because the transaction that it waits for may be waiting for it. */
const MAX_WAIT_MILLISECONDS = 30_000;

/**
 * Gives one transaction at a time exclusive use of a single shared connection, as on SQLite. Without it, a query from
 * another request would see uncommitted rows, and its writes would be lost in a rollback.
 */
export class Mutex {
  #queue: Promise<unknown> = Promise.resolve();
  #released: Promise<unknown> | undefined;
  #activeQueries = 0;

  constructor(
    /** Whether the app has opened its own transaction directly through the ORM. */
    private readonly hasAppTransaction: () => boolean,
    /** How many milliseconds to wait for such a transaction. */
    private readonly timeout: number,
  ) {}

  get isHeld(): boolean {
    return this.#released !== undefined;
  }

  /** Runs a query once no transaction holds the connection. */
  async runShared<Result>(query: () => Promise<Result>): Promise<Result> {
    while (this.#released) await waitWithTimeout(Math.max(this.timeout, MAX_WAIT_MILLISECONDS), this.#released);
    this.#activeQueries++;
    try {
      return await query();
    } finally {
      this.#activeQueries--;
    }
  }

  /** Queues a transaction, and runs it with exclusive use of the connection. */
  runExclusive<Result>(transaction: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => this.#runLocked(transaction));
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async #runLocked<Result>(transaction: () => Promise<Result>): Promise<Result> {
    const deadline = performance.now() + this.timeout;
    while (this.#activeQueries > 0 || this.hasAppTransaction()) {
      if (performance.now() > deadline) throw new Error(BUSY_MESSAGE);
      await delay(1);
    }
    let release = (): void => undefined;
    this.#released = new Promise<void>((resolve) => (release = resolve));
    try {
      return await transaction();
    } finally {
      this.#released = undefined;
      release();
    }
  }
}

function waitWithTimeout(milliseconds: number, promise: Promise<unknown>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new Error(`A transaction has held the only connection for ${String(milliseconds / 1000)} seconds.`));
    }, milliseconds);
    void promise.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

const BUSY_MESSAGE =
  "SQLite's connection is held by a transaction that was opened straight through the ORM. A queryset cannot " +
  'write inside one: open it with `database.transaction()` instead.';
