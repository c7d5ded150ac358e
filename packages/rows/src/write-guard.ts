import { PermissionDenied } from '../../core';
import {
  gettext,
  identityOfRow,
  ArraySource,
  currentInterceptor,
  forbiddenValuesMessage,
  interceptWrites,
  nextTurn,
  querySetOf,
  tableIdentityOf,
  type Model,
  type QuerySet,
  type Source,
  type WriteInterceptor,
  type Writer,
} from '../../query';
import { RowSet } from './row-set';
import { assignedBy, describingWriter, relinkedRows, reverseRelationsIn, type Operation } from './write-operations';

/** What the guards of one request share. */
export interface WriteRules {
  /** Those of `rows` that may be written. Undefined if the rules are not about their model. */
  writable(rows: QuerySet<unknown>): Promise<QuerySet<unknown> | undefined>;
  /** For each table, the identities of the rows that are known to have been writable. */
  readonly checked: Map<object, Set<unknown>>;
  /** Whether a stored row may stop being `writable` when the members `assigned` are given values. */
  mayLeave(writable: QuerySet<unknown>, assigned: readonly string[]): boolean;
  /** Undoes changes to arrays, which no transaction takes back. */
  readonly undoLog: (() => void)[];
}

/** Opens a transaction, and runs `work` in it. */
export type Transact = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** A write that would change a row that its user cannot reach, or put one there. */
export class WriteRefused extends PermissionDenied {}

/** A table that the rules are about. */
interface Target {
  readonly table: QuerySet<unknown>;
  readonly writable: QuerySet<unknown>;
  readonly checked: Set<unknown>;
  /** The rows to check at the end. */
  readonly written: RowSet;
}

/**
 * Checks every write that is made through a queryset, by whichever hook. A row must be writable before it is changed
 * or deleted, and every row that was written must be writable at the end, before the transaction commits.
 */
export class WriteGuard implements WriteInterceptor {
  readonly #outer = currentInterceptor();
  readonly #targets = new Map<object, Target>();
  readonly #pending = new Set<Promise<unknown>>();
  readonly #watched: { target: Target; row: object; before: Record<string, unknown> }[] = [];
  #refusal?: WriteRefused;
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
      const mustUndo = rules.undoLog.length > start && (error instanceof WriteRefused || (await guard.#hasEscaped()));
      if (mustUndo) for (const undo of rules.undoLog.splice(start).reverse()) undo();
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
    return describingWriter(
      source,
      (operation) => this.#track(this.#perform(source, operation)),
      (work) => (this.#covers(source) ? source.transaction(work) : this.#nest(source, work)),
    );
  }

  reports(error: unknown): boolean {
    return error instanceof WriteRefused;
  }

  /** Records that `row` is writable now, so that writing it needs no check beforehand. */
  async noteFound(source: Source, row: object): Promise<void> {
    const target = await this.#targetOf(source);
    target?.checked.add(identityOfRow(source.model, row));
    if (!target || !(source instanceof ArraySource)) return;
    // This is the array's own object, which a form or a hook can change in place, with no write.
    const before = { ...row };
    this.rules.undoLog.push(() => Object.assign(row, before));
    this.#watched.push({ target, row, before });
  }

  /** Drops `row` from the check at the end, unless it is written again. */
  forget(model: Model, row: unknown): void {
    this.#targets.get(tableIdentityOf(model))?.written.delete(row);
  }

  async #watch<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await work();
      // A hook may have started a write without awaiting it. Outside a transaction, that write checks itself.
      await nextTurn();
      while (this.isAtomic && this.#pending.size > 0) await Promise.allSettled(this.#pending);
      if (this.#refusal) throw this.#refusal;
      if (await this.#hasEscaped()) throw new WriteRefused(forbiddenValuesMessage());
      return result;
    } finally {
      this.#isOpen = false;
    }
  }

  async #hasEscaped(): Promise<boolean> {
    for (const { target, row, before } of this.#watched) {
      const changed = Object.entries(row).filter(([name, value]) => value !== before[name]);
      const assigned = changed.filter(([, value]) => value !== null).map(([name]) => name);
      if (changed.length > 0 && !this.rules.mayLeave(target.writable, assigned)) target.written.add(row);
    }
    for (const { written, writable, table } of this.#targets.values())
      if (await written.escapes(writable, table)) return true;
    return false;
  }

  /** A refusal is remembered, so that the request fails even if the hook has caught or dropped it. */
  async #track<Result>(write: Promise<Result>): Promise<Result> {
    this.#pending.add(write);
    try {
      return await write;
    } catch (error) {
      if (error instanceof WriteRefused) this.#refusal ??= error;
      throw error;
    } finally {
      this.#pending.delete(write);
    }
  }

  async #perform<T, Result>(source: Source<T>, operation: Operation<T, Result>): Promise<Result> {
    for (const relation of reverseRelationsIn(operation.changes)) {
      const related = source.table(relation);
      const target = await this.#targetOf(related);
      if (target) await this.#requireWritable(target, related, await relinkedRows(source, operation, relation));
    }
    const target = await this.#targetOf(source);
    if (!target) return operation.run(source, false);
    if (!this.#covers(source))
      return this.#nest(source, () => (WriteGuard.current ?? this).#perform(source, operation));

    const identityOf = (row: unknown): unknown => identityOfRow(source.model, row);
    const affected = await operation.affected((pk) => target.checked.has(identityOf(pk)));
    await this.#requireWritable(target, source, affected);
    const result = await operation.run(
      source instanceof ArraySource ? source.withUndoLog(this.rules.undoLog) : source,
      true,
    );

    const mayLeave = affected.length > 0 && this.rules.mayLeave(target.writable, assignedBy(operation.changes));
    const leaving = new Set(mayLeave ? affected.map(identityOf) : []);
    for (const row of operation.written(result, affected)) {
      if (!leaving.has(identityOf(row))) target.written.add(row);
      // Until the end, a row may be outside the scope, as between its creation and the step that links its owner.
      target.checked.add(identityOf(row));
    }
    return result;
  }

  /** It asks `source` and not its table, which hides the soft-deleted rows that a query builder may include. */
  async #requireWritable(target: Target, source: Source, rows: readonly unknown[]): Promise<void> {
    const { model } = source;
    const unchecked = rows.filter((row) => !target.checked.has(identityOfRow(model, row)));
    if (unchecked.length === 0) return;
    const all = querySetOf(() => source);
    const writable = (source.table() === source ? undefined : await this.rules.writable(all)) ?? target.writable;
    if (await new RowSet(model, unchecked).escapes(writable, all))
      throw new WriteRefused(gettext('You may not change these rows.'));
  }

  /** Whether a refusal at the end of this guard would undo a write to `source`. */
  #covers(source: Source): boolean {
    return this.isAtomic && source.inTransaction !== false;
  }

  #nest<Result>(source: Source, work: () => Promise<Result>): Promise<Result> {
    return WriteGuard.run(this.rules, (guarded) => source.transaction(guarded), work);
  }

  async #targetOf(source: Source): Promise<Target | undefined> {
    const identity = tableIdentityOf(source.model);
    const table = querySetOf(() => source.table());
    const writable = this.#targets.has(identity) ? undefined : await this.rules.writable(table);
    // Another write may have made the target meanwhile.
    if (writable && !this.#targets.has(identity)) {
      const checked = this.rules.checked.get(identity) ?? new Set();
      this.rules.checked.set(identity, checked);
      this.#targets.set(identity, { table, writable, checked, written: new RowSet(source.model) });
    }
    return this.#targets.get(identity);
  }
}
