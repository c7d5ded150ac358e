import type { Class, Database, ModelReference } from '../database';
import { ImproperlyConfigured } from '../errors';
import { internals, type QuerySet } from '../query-set';
import { Transactions, type Awaitable, type TransactionDriver } from '../transactions';
import type { ArrayDescription } from './array-model';
import { ArraySource, type ArrayHost } from './array-source';

/** The rows of one model, with what their values cannot tell. */
export interface MemoryTable extends ArrayDescription {
  readonly model: Class<object>;
  readonly rows: object[];
}

/**
 * A database of arrays, for views that name a `model`. It rolls back, but has no constraints and no isolation.
 *
 * @example configure(app, { database: memory([{ model: Planet, rows: planets }]) })
 */
export function memory(tables: readonly MemoryTable[]): Database {
  return new MemoryDatabase(tables);
}

type UndoLog = (() => void)[];

const UNDO_LOGS: TransactionDriver<UndoLog> = {
  transact: (work) => UNDO_LOGS.savepoint([], work),
  async savepoint(log, work) {
    const start = log.length;
    try {
      return await work(log);
    } catch (error) {
      for (const undo of log.splice(start).reverse()) undo();
      throw error;
    }
  },
};

class MemoryDatabase implements Database {
  readonly #tables: readonly MemoryTable[];
  readonly #transactions = new Transactions(UNDO_LOGS);

  constructor(tables: readonly MemoryTable[]) {
    this.#tables = tables;
  }

  objects<T>(model: ModelReference<T>): QuerySet<T> {
    const table = this.#tables.find((candidate) => candidate.model === model);
    if (!table) {
      const name = typeof model === 'function' ? model.name : 'this model';
      throw new ImproperlyConfigured(`The database has no array for ${name}. Add { model, rows } to memory().`);
    }
    const description = { name: table.model.name, ...table };
    return internals.make(() => new ArraySource(table.rows as T[], description, this.#hostOf(table)));
  }

  transaction<Result>(work: () => Awaitable<Result>): Promise<Result> {
    return this.#transactions.run(() => work());
  }

  onCommit(callback: () => unknown): void {
    this.#transactions.onCommit(callback);
  }

  #hostOf(table: MemoryTable): ArrayHost {
    return {
      newRow: () => new (table.model as new () => object)(),
      rowsOf: (description) => this.#tables.find((candidate) => candidate === description)?.rows,
      write: (change) =>
        this.#transactions.run((log) => {
          const [result, undo] = change();
          log.push(undo);
          return result;
        }),
    };
  }
}
