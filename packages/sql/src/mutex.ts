import { setTimeout as delay } from 'node:timers/promises';

/** A transaction may be waiting for the very query that waits for it. After this long, the query fails. */
const MAX_WAIT_MILLISECONDS = 30_000;

/**
 * Lets one transaction at a time have the only connection to itself, as on SQLite. Without that, a query from another
 * request would see its rows, and be lost with them in a rollback.
 */
export class Mutex {
  #queue: Promise<unknown> = Promise.resolve();
  #turn: Promise<unknown> | undefined;
  #queries = 0;

  constructor(
    /** Whether the app has opened a transaction of its own, straight through its ORM. */
    private readonly isTaken: () => boolean,
    /** How many milliseconds to wait for such a transaction. */
    private readonly timeout: number,
  ) {}

  get isHeld(): boolean {
    return this.#turn !== undefined;
  }

  /** Runs a query between the turns. */
  async between<Result>(query: () => Promise<Result>): Promise<Result> {
    while (this.#turn) await within(Math.max(this.timeout, MAX_WAIT_MILLISECONDS), this.#turn);
    this.#queries++;
    try {
      return await query();
    } finally {
      this.#queries--;
    }
  }

  /** Runs a transaction when its turn has come. */
  alone<Result>(transaction: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => this.#takeTurn(transaction));
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async #takeTurn<Result>(transaction: () => Promise<Result>): Promise<Result> {
    const deadline = performance.now() + this.timeout;
    while (this.#queries > 0 || this.isTaken()) {
      if (performance.now() > deadline) throw new Error(BUSY);
      await delay(1);
    }
    let end = (): void => undefined;
    this.#turn = new Promise<void>((resolve) => (end = resolve));
    try {
      return await transaction();
    } finally {
      this.#turn = undefined;
      end();
    }
  }
}

function within(milliseconds: number, turn: Promise<unknown>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new Error(`A transaction has held the only connection for ${String(milliseconds / 1000)} seconds.`));
    }, milliseconds);
    void turn.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}

const BUSY =
  "SQLite's connection is held by a transaction that was opened straight through the ORM. A queryset cannot " +
  'write inside one: open it with `database.transaction()` instead.';
