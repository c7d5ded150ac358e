import { setImmediate } from 'node:timers/promises';
import { PermissionDenied } from '../../core';
import {
  ArraySource,
  currentInterceptor,
  interceptWrites,
  keyRequiredBy,
  querySetOf,
  rowsWhere,
  type Changes,
  type Condition,
  type Key,
  type Model,
  type QuerySet,
  type Source,
  type WriteInterceptor,
  type Writer,
} from '../../query';
import { identityOfRow, RowSet } from './row-set';

/** What the guards of one request share. */
export interface WriteRules {
  /** The rows of `table` that may be written. Undefined if the rules are not about its model. */
  writable(table: QuerySet<unknown>): Promise<QuerySet<unknown> | undefined>;
  /** The identities of the rows that are known to have been writable. */
  readonly checked: Set<unknown>;
  /** Whether giving values to the members `assigned` is a soft delete of `row`, which may take it out of the scope. */
  isSoftDelete(model: Model, row: unknown, assigned: readonly string[]): boolean;
  /** Undoes changes to arrays, which no transaction takes back. */
  readonly undoLog: (() => void)[];
}

/** Opens a transaction, and runs `work` in it. */
export type Transact = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** A write that would change a row that its user cannot reach, or put one there. */
export class WriteRefused extends PermissionDenied {}

/** One table that has been written to. */
interface Target {
  readonly table: QuerySet<unknown>;
  readonly writable: QuerySet<unknown>;
  readonly written: RowSet;
}

/** One call of a source's write methods. */
interface Operation<T, Result> {
  /** The stored rows that it will change or delete. */
  affected(): Promise<readonly unknown[]>;
  run(source: Source<T>): Promise<Result>;
  /** The rows that are stored afterwards. */
  written(result: Result, affected: readonly unknown[]): readonly unknown[];
}

export const OUT_OF_SCOPE = 'You may not give a row these values.';

/**
 * Checks every write that is made through a queryset, by whichever hook. A row must be writable before it is changed
 * or deleted, and every row that was written must be writable at the end, before the transaction commits.
 */
export class WriteGuard implements WriteInterceptor {
  readonly #outer = currentInterceptor();
  readonly #targets = new Map<object, Promise<Target | undefined>>();
  readonly #pending = new Set<Promise<unknown>>();
  readonly #watched: { source: Source; row: object; before: Record<string, unknown> }[] = [];
  #isOpen = true;

  /** Runs `work` under a new guard. Without `transact`, each write gets a transaction and a check of its own. */
  static async run<Result>(
    rules: WriteRules,
    transact: Transact | undefined,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const guard = new WriteGuard(rules, transact !== undefined);
    const guarded = (): Promise<Result> => interceptWrites(guard, () => guard.#watch(work));
    const start = rules.undoLog.length;
    try {
      return await (transact ? transact(guarded) : guarded());
    } catch (error) {
      if (error instanceof WriteRefused) for (const undo of rules.undoLog.splice(start).reverse()) undo();
      throw error;
    }
  }

  /** The guard that the caller runs under, if any. */
  static get current(): WriteGuard | undefined {
    const interceptor = currentInterceptor();
    return interceptor instanceof WriteGuard ? interceptor : undefined;
  }

  private constructor(
    private readonly rules: WriteRules,
    private readonly isAtomic: boolean,
  ) {}

  writerFor<T>(source: Source<T>): Writer<T> {
    // Work that outlives the request, such as a job that it has started, is not the request's write.
    if (!this.#isOpen) return this.#outer?.writerFor(source) ?? source;
    const matching = (where: Condition) => () => this.#rowsMatching(source, where);
    return {
      create: (changes, include) =>
        this.#start(source, {
          affected: () => Promise.resolve([]),
          run: (to) => to.create(changes, include),
          written: (row) => [row],
        }),
      update: (where, changes) =>
        this.#start(source, {
          affected: matching(where),
          run: (to) => to.update(where, changes),
          written: (_count, rows) =>
            rows.filter((row) => !this.rules.isSoftDelete(source.model, row, assignedBy(changes))),
        }),
      delete: (where) =>
        this.#start(source, { affected: matching(where), run: (to) => to.delete(where), written: () => [] }),
      saveAll: (writes) =>
        this.#start(source, {
          affected: () => Promise.resolve(writes.flatMap(({ key }) => (key ? [asPk(key)] : []))),
          run: (to) => to.saveAll(writes, true),
          written: (keys) => keys.map(asPk),
        }),
      transaction: (work) => (this.#covers(source) ? source.transaction(work) : this.#nest(source, work)),
    };
  }

  /** Whether the rules are about the model of `source`. */
  async governs(source: Source): Promise<boolean> {
    return (await this.#targetOf(source)) !== undefined;
  }

  /** Watches an array's own object, since a form or a hook can change it in place, with no write. */
  watchInPlace(source: Source, row: object): void {
    const before = { ...row };
    this.rules.undoLog.push(() => Object.assign(row, before));
    this.#watched.push({ source, row, before });
  }

  /** Drops `row` from the check at the end, unless it is written again. */
  async forget(source: Source, row: unknown): Promise<void> {
    (await this.#targets.get(tableKeyOf(source)))?.written.delete(row);
  }

  async #watch<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await work();
      // A hook may have started a write without awaiting it.
      do {
        await Promise.allSettled(this.#pending);
        await setImmediate();
      } while (this.#pending.size > 0);
      await this.#verify();
      return result;
    } finally {
      this.#isOpen = false;
    }
  }

  async #verify(): Promise<void> {
    for (const { source, row, before } of this.#watched) {
      const changed = Object.entries(row).filter(([name, value]) => value !== before[name]);
      const assigned = changed.filter(([, value]) => value !== null).map(([name]) => name);
      if (changed.length > 0 && !this.rules.isSoftDelete(source.model, row, assigned))
        (await this.#targetOf(source))?.written.add(row);
    }
    for (const pending of this.#targets.values()) {
      const target = await pending;
      if (await target?.written.escapes(target.writable, target.table)) throw new WriteRefused(OUT_OF_SCOPE);
    }
  }

  async #start<T, Result>(source: Source<T>, operation: Operation<T, Result>): Promise<Result> {
    const pending = this.#perform(source, operation);
    this.#pending.add(pending);
    try {
      return await pending;
    } finally {
      this.#pending.delete(pending);
    }
  }

  async #perform<T, Result>(source: Source<T>, operation: Operation<T, Result>): Promise<Result> {
    const target = await this.#targetOf(source);
    if (!target) return operation.run(source);
    if (!this.#covers(source))
      return this.#nest(source, () => (WriteGuard.current ?? this).#perform(source, operation));

    const { model } = source;
    const { checked, undoLog } = this.rules;
    const affected = await operation.affected();
    const unchecked = new RowSet(
      model,
      affected.filter((row) => !checked.has(identityOfRow(model, row))),
    );
    if (await unchecked.escapes(target.writable, target.table))
      throw new WriteRefused('You may not change these rows.');

    const result = await operation.run(source instanceof ArraySource ? source.withUndoLog(undoLog) : source);
    for (const row of operation.written(result, affected)) {
      target.written.add(row);
      // Until the end, a row may be outside the scope, as between its creation and the step that links its owner.
      checked.add(identityOfRow(model, row));
    }
    return result;
  }

  /** Whether a refusal at the end of this guard would undo a write to `source`. */
  #covers(source: Source): boolean {
    return this.isAtomic && source.inTransaction !== false;
  }

  #nest<Result>(source: Source, work: () => Promise<Result>): Promise<Result> {
    return WriteGuard.run(this.rules, (guarded) => source.transaction(guarded), work);
  }

  #targetOf(source: Source): Promise<Target | undefined> {
    const find = async (): Promise<Target | undefined> => {
      const table = querySetOf(() => source.table());
      const writable = await this.rules.writable(table);
      return writable && { table, writable, written: new RowSet(source.model) };
    };
    const target = this.#targets.get(tableKeyOf(source)) ?? find();
    this.#targets.set(tableKeyOf(source), target);
    return target;
  }

  /** The usual write is to the row that the view has just found, which need not be read again. */
  async #rowsMatching(source: Source, where: Condition): Promise<unknown[]> {
    const { model } = source;
    const key = model.key.some(({ toStored }) => toStored) ? undefined : keyRequiredBy(model, where);
    return key && this.rules.checked.has(identityOfRow(model, asPk(key))) ? [asPk(key)] : rowsWhere(source, where);
  }
}

/** An object that is the same for every source of one table. An array has a new model for each query. */
function tableKeyOf(source: Source): object {
  const table = source.table();
  return table instanceof ArraySource ? table.model.rows : table.model;
}

/** The members to which `changes` give a value, and not null. */
function assignedBy({ fields, relations }: Changes): string[] {
  const assigned = [
    ...[...fields].filter(([, value]) => value !== null),
    ...[...relations].filter(([, keys]) => keys.length > 0),
  ];
  return assigned.map(([{ name }]) => name);
}

function asPk(key: Key): unknown {
  return key.length === 1 ? key[0] : key;
}
