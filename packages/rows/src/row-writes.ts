import { authorizationOf, contextOf, ownerPathsIn, type View } from '../../core';
import {
  ArraySource,
  isNarrowed,
  isSameModel,
  modelOf,
  SEPARATOR,
  sourceOf,
  type Model,
  type QuerySet,
  type Source,
} from '../../query';
import { identityOfRow, isRowOf } from './row-set';
import { hasRows } from './view-queryset';
import { WriteGuard, WriteRefused, type Transact, type WriteRules } from './write-guard';

/** What `RowWrites` needs to know of a view's rows. */
interface WrittenRows {
  rows(): Promise<QuerySet<unknown>>;
  /** The rows of `table` that the user may reach. Undefined if it is not of the view's model. */
  reachableIn(table: QuerySet<unknown>): Promise<QuerySet<unknown> | undefined>;
}

/** The part of `RowAccess` that opens transactions, and puts the writes in them under a `WriteGuard`. */
export class RowWrites {
  readonly #rules: WriteRules;
  /** The identities of the rows that the request is deleting. */
  readonly #deleting = new Set();
  #inTransaction = false;

  constructor(
    private readonly view: View,
    private readonly access: WrittenRows,
  ) {
    this.#rules = {
      writable: (table) => access.reachableIn(table),
      checked: new Set(),
      isSoftDelete: (model, row, assigned) =>
        this.#deleting.has(identityOfRow(model, row)) &&
        !ownerMembers(view, model).some((name) => assigned.includes(name)),
      undoLog: [],
    };
  }

  /** Runs `work` with no transaction. Each of its writes is checked by itself. */
  withoutTransaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#guarded(undefined, work);
  }

  /**
   * Runs `work` in a transaction of the configured database, which hooks and `onCommit` use, and with `ofRows` also in
   * one of the rows' database if that is another. A transaction that the view has already opened is joined.
   */
  async transaction<Result>(work: () => Promise<Result>, ofRows: boolean): Promise<Result> {
    const { database } = contextOf(this.view).settings;
    const isJoined = this.#inTransaction;
    if (isJoined && !(await this.#uncoveredSource(true))) return work();
    const transact: Transact = (guarded) => {
      const inRowsDatabase = async (): ReturnType<typeof guarded> => {
        const source = ofRows && (await this.#uncoveredSource(isJoined || database !== undefined));
        return source ? source.transaction(guarded) : guarded();
      };
      return database && !isJoined ? database.transaction(inRowsDatabase) : inRowsDatabase();
    };
    return this.#guarded(transact, async () => {
      this.#inTransaction = true;
      try {
        return await work();
      } finally {
        this.#inTransaction = isJoined;
      }
    });
  }

  /** Runs `work` in a savepoint. The rows that it writes must be among `rows`, before and after. */
  savepoint<Result>(rows: QuerySet<unknown>, work: () => Promise<Result>): Promise<Result> {
    const source = sourceOf(rows);
    if (!isNarrowed(rows)) return source.transaction(work);
    const writable = (table: QuerySet<unknown>): Promise<QuerySet<unknown> | undefined> =>
      Promise.resolve(isSameModel(source.model, modelOf(table)) ? rows : undefined);
    return WriteGuard.run(
      { ...this.#rules, writable, checked: new Set() },
      (guarded) => source.transaction(guarded),
      work,
    );
  }

  /** Records that `row` of `rows` is within the scope, so that writing it needs no check beforehand. */
  async noteFound(rows: QuerySet<unknown>, row: unknown): Promise<void> {
    const guard = WriteGuard.current;
    if (!guard || !hasRows(rows)) return;
    const source = sourceOf(rows).table();
    if (!isRowOf(source.model, row) || !(await guard.governs(source))) return;
    this.#rules.checked.add(identityOfRow(source.model, row));
    if (source instanceof ArraySource) guard.watchInPlace(source, row);
  }

  /** Lets `row` end up outside the scope, as it does when deleting it means marking it. */
  noteDeleting(model: Model, row: unknown): void {
    if (isRowOf(model, row)) this.#deleting.add(identityOfRow(model, row));
  }

  /** The source of the rows, unless the view's open transaction already covers it. */
  async #uncoveredSource(hasOpened: boolean): Promise<Source | undefined> {
    const rows = await this.access.rows();
    const source = hasRows(rows) ? sourceOf(rows) : undefined;
    return hasOpened && source?.inTransaction ? undefined : source;
  }

  /** Without a scope, there is nothing for a guard to check. */
  async #guarded<Result>(transact: Transact | undefined, work: () => Promise<Result>): Promise<Result> {
    const authorization = authorizationOf(this.view);
    if (!authorization.hasScope) return transact ? transact(work) : work();
    try {
      return await WriteGuard.run(this.#rules, transact, work);
    } catch (error) {
      throw error instanceof WriteRefused ? authorization.blameScope(error) : error;
    }
  }
}

/** The members of `model` by which the view's `ownedBy` permissions find a row's owner. */
function ownerMembers(view: View, model: Model): string[] {
  return ownerPathsIn(authorizationOf(view).permissions).flatMap((path) => {
    const [name = ''] = path.split(SEPARATOR);
    const member = model.member(name);
    return [name, ...(member?.kind === 'relation' ? (member.heldIn ?? []) : [])];
  });
}
