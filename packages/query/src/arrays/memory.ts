import type { Awaitable } from '../awaitable';
import type { Class, Database, ModelReference } from '../database';
import { ImproperlyConfigured } from '../errors';
import { internals, type QuerySet } from '../query-set';
import { Transactions, type TransactionDriver } from '../transactions';
import type { ArrayDescription } from './array-model';
import { ArraySource, type ArrayHost } from './array-source';

/** The rows of one model, with any details that cannot be inferred from their values. */
export interface MemoryTable extends ArrayDescription {
  readonly model: Class<object>;
  readonly rows: object[];
}

/**
 * A database of arrays, for views that set `model`. It supports rollback, but has no constraints, and reads see
 * uncommitted writes.
 *
 * @example configure(app, { database: memory([{ model: Planet, rows: planets }]) })
 */
export function memory(tables: readonly MemoryTable[]): Database {
  return new MemoryDatabase(tables);
}

type UndoLog = (() => void)[];

/** Runs transactions one at a time, so that a rollback never undoes the writes of another. */
class UndoLogs implements TransactionDriver<UndoLog> {
  #queue: Promise<unknown> = Promise.resolve();

  transact<Result>(work: (log: UndoLog) => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => this.savepoint([], work));
    this.#queue = result.catch(() => undefined);
    return result;
  }

  async savepoint<Result>(log: UndoLog, work: (log: UndoLog) => Promise<Result>): Promise<Result> {
    const start = log.length;
    try {
      return await work(log);
    } catch (error) {
      for (const undo of log.splice(start).reverse()) undo();
      throw error;
    }
  }
}

class MemoryDatabase implements Database {
  readonly #tables: readonly MemoryTable[];
  readonly #transactions = new Transactions(new UndoLogs());

  constructor(tables: readonly MemoryTable[]) {
    this.#tables = tables;
  }

  objects<T>(model: ModelReference<T>): QuerySet<T> {
    const table = this.#tables.find((candidate) => candidate.model === model);
    if (!table) {
      const name = typeof model === 'function' ? model.name : 'this model';
      throw new ImproperlyConfigured(`The database has no array for ${name}.`, {
        cure: 'Add { model, rows } to memory().',
      });
    }
    return internals.make(() => this.#sourceOf(table)) as QuerySet<T>;
  }

  transaction<Result>(work: () => Awaitable<Result>): Promise<Result> {
    return this.#transactions.run(() => work());
  }

  onCommit(callback: () => unknown): void {
    this.#transactions.onCommit(callback);
  }

  #sourceOf(table: MemoryTable): ArraySource<unknown> {
    return new ArraySource<unknown>(table.rows, { name: table.model.name, ...table }, this.#hostOf(table));
  }

  #hostOf(table: MemoryTable): ArrayHost {
    return {
      newRow: () => new (table.model as new () => object)(),
      sourceOf: (description) => {
        const related = this.#tables.find((candidate) => candidate === description);
        return related && this.#sourceOf(related);
      },
      transaction: (work) => this.transaction(work),
      inTransaction: () => this.#transactions.current !== undefined,
      checks: this.#transactions,
      write: (change) =>
        this.#transactions.run((log) => {
          const [result, undo] = change();
          log.push(undo);
          return result;
        }),
    };
  }
}
