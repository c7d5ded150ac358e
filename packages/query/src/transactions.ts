import { AsyncLocalStorage } from 'node:async_hooks';

export type Awaitable<T> = T | PromiseLike<T>;

/** How one database opens transactions. Each method commits when `work` resolves, and rolls back when it rejects. */
export interface TransactionDriver<Handle> {
  transact<Result>(work: (handle: Handle) => Promise<Result>): Promise<Result>;
  savepoint<Result>(outer: Handle, work: (handle: Handle) => Promise<Result>): Promise<Result>;
}

/** A transaction, or a savepoint in one. */
interface Level<Handle> {
  readonly handle: Handle;
  readonly outer: Level<Handle> | undefined;
  readonly onCommit: (() => unknown)[];
  state: 'open' | 'done' | 'failed';
  /** Settles when the savepoints asked for so far have ended. They share a connection, so they take turns. */
  turn: Promise<unknown>;
}

/** Carries the open transaction of one database across `await`. */
export class Transactions<Handle> {
  readonly #levels = new AsyncLocalStorage<Level<Handle>>();
  readonly #driver: TransactionDriver<Handle>;

  constructor(driver: TransactionDriver<Handle>) {
    this.#driver = driver;
  }

  /** The handle of the transaction that the caller is in. */
  get current(): Handle | undefined {
    let level = this.#levels.getStore();
    while (level && level.state !== 'open') level = level.outer;
    return level?.handle;
  }

  async run<Result>(work: (handle: Handle) => Awaitable<Result>): Promise<Result> {
    const outer = this.#levelToWriteIn();
    const onCommit: (() => unknown)[] = [];
    const enter = (handle: Handle): Promise<Result> =>
      this.#within({ handle, outer, onCommit, state: 'open', turn: Promise.resolve() }, work);

    if (outer) {
      const result = outer.turn.then(() => this.#driver.savepoint(outer.handle, enter));
      outer.turn = result.then(() => outer.onCommit.push(...onCommit), ignore);
      return result;
    }
    const result = await this.#driver.transact(enter);
    for (const callback of onCommit) await runCommitted(callback);
    return result;
  }

  onCommit(callback: () => unknown): void {
    const level = this.#levelToWriteIn();
    if (level) level.onCommit.push(callback);
    else void runCommitted(callback);
  }

  async #within<Result>(level: Level<Handle>, work: (handle: Handle) => Awaitable<Result>): Promise<Result> {
    let outcome: 'done' | 'failed' = 'failed';
    try {
      const result = await this.#levels.run(level, work, level.handle);
      outcome = 'done';
      return result;
    } finally {
      // One branch of a `Promise.all` can end `work` while the savepoint of another is still open.
      for (let turn; turn !== level.turn;) await (turn = level.turn);
      level.state = outcome;
    }
  }

  /** Work that outlives its transaction goes on outside it, unless it failed: half of it would then be stored. */
  #levelToWriteIn(): Level<Handle> | undefined {
    let level = this.#levels.getStore();
    while (level?.state === 'done') level = level.outer;
    if (level?.state === 'failed') throw new Error('This write belongs to a transaction that has been rolled back.');
    return level;
  }
}

/** The rows are stored by now. To fail the write would invite the client to repeat it. */
async function runCommitted(callback: () => unknown): Promise<void> {
  try {
    await callback();
  } catch (error) {
    console.error('An onCommit callback failed.', error);
  }
}

function ignore(): undefined {
  return undefined;
}
