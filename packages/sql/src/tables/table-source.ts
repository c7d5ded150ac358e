import {
  and,
  chunk,
  EVERYTHING,
  ImproperlyConfigured,
  inTurns,
  isSliced,
  keyOf,
  keysAre,
  serializeTypedKey,
  type Annotation,
  type Awaitable,
  type Bookmark,
  type Changes,
  type Condition,
  type Grouping,
  type Includes,
  type Key,
  type Marked,
  type ParentRows,
  type Query,
  type Relation,
  type ScopeSupport,
  type Source,
  type Referrer,
  type SubqueryTest,
  type Write,
  type WriteHints,
} from '../../../query';
import { translateConstraintError, withBlamedColumn } from '../constraint-errors';
import { batchesOf, Queries, type QueryOptions, type RunSql } from '../queries';
import type { ByParent } from '../reading/parent-join';
import type { ReadPlan } from '../reading/read-plan';
import type { Row } from '../reading/row-type';
import type { SqlWriter } from '../sql-writer';
import type { SqlField } from '../storage';
import { isLocal, type SubquerySource } from '../where';
import { MAX_ROWS_PER_STATEMENT } from '../writing/batches';
import type { LockPurpose } from '../writing/locked-rows';
import type { Orm } from '../writing/orm';
import type { StoredModel, StoredRelation } from '../writing/stored-model';
import { TableWriter } from '../writing/table-writer';
import { referrersOf } from './referrers';
import { distinctKeys, serializeFields, matchingKeys, pick, queryWhere, type Values } from './rows';

/** The base class for a table's `Source`. An adapter implements the reads, and everything else is shared. */
export abstract class TableSource<Model extends StoredModel = StoredModel> implements Source<Row>, SubquerySource {
  readonly ordered: boolean = false;
  readonly rollsBack = true;
  readonly sortsByExpressions = true;
  readonly scopeSupport: ScopeSupport;
  protected readonly queries: Queries;

  constructor(
    readonly model: Model,
    protected readonly orm: Orm<Model>,
    protected readonly options: QueryOptions & { readonly run?: RunSql } = {},
  ) {
    this.queries = new Queries(model, orm.dialect, options.run ?? orm.run, options);
    this.scopeSupport = {
      checks: orm.transactions.checks,
      keys: (where) => this.visibleKeys(where),
      hidesLinks: (query) => this.planOf(query) !== null,
    };
  }

  get savesInBatches(): boolean {
    return !this.orm.hasListeners(this.model, 'insert') && !this.orm.hasListeners(this.model, 'update');
  }

  /** Whether some rows of the table are not among this source's. */
  get hidesRows(): boolean {
    return this.model.visible !== undefined || this.options.extraCondition !== undefined;
  }

  get inTransaction(): boolean {
    return this.orm.transactions.isOpen;
  }

  abstract read(query: Query): Awaitable<Row[]>;

  abstract readAfter(query: Query, bookmark: Bookmark | undefined): Promise<Marked<Row>[]>;

  batches(query: Query, size: number): AsyncIterable<Row[]> {
    return batchesOf(this, query, size);
  }

  listKeys(query: Query): AsyncIterable<unknown[]> | undefined {
    return this.queries.listKeys(query);
  }

  /** Returns the keys of the rows that match `where`, in order. */
  async keys(where: Condition): Promise<Key[]> {
    const { key } = this.model;
    return (await this.queries.values(key, where)).map((row) => pick(row, key));
  }

  /** As `keys`, without the rows that only the ORM knows to hide. */
  protected async visibleKeys(where: Condition): Promise<Key[]> {
    const { key } = this.model;
    return (await this.values(key, where)).map((row) => pick(row, key));
  }

  /** Returns the values of `fields` in the rows that match `where`, using our own SQL. */
  async values(fields: readonly SqlField[], where: Condition): Promise<Values[]> {
    return this.queries.values(fields, await this.visible(where));
  }

  /** As `values`, for the rows whose `by` columns equal one of `keys`. There may be any number of keys. */
  async valuesByKey(
    fields: readonly SqlField[],
    by: readonly SqlField[],
    keys: readonly Key[],
    where = EVERYTHING,
  ): Promise<Values[]> {
    const batches: Values[][] = [];
    for await (const some of inTurns(chunk(distinctKeys(by, keys), MAX_ROWS_PER_STATEMENT)))
      batches.push(await this.values(fields, and([matchingKeys(by, some), where])));
    return batches.flat();
  }

  relatedKeys(relation: Relation, where: Condition): Promise<[Key, Key][]> {
    return this.queries.relatedKeys(relation, where);
  }

  /** Returns the rows that match `where`, with all the columns that the ORM reads. */
  storedRows(where: Condition): Awaitable<Row[]> {
    return this.read(queryWhere(this.model, where));
  }

  async count(query: Query): Promise<number> {
    return this.queries.count({ ...query, where: await this.visible(query.where) });
  }

  async occupied(where: Condition, buckets: readonly Condition[]): Promise<number[]> {
    return this.queries.occupied(await this.visible(where), buckets);
  }

  annotate(rows: readonly unknown[], annotations: readonly Annotation[]): Promise<unknown[][]> {
    return (this.options.extraCondition ? this.table() : this).queries.annotate(rows, annotations);
  }

  async aggregate(query: Query, aggregates: readonly Annotation[]): Promise<unknown[]> {
    return this.queries.aggregate({ ...query, where: await this.visible(query.where) }, aggregates);
  }

  async readGroups(query: Query, grouping: Grouping): Promise<unknown[][]> {
    return this.queries.readGroups({ ...query, where: await this.visible(query.where) }, grouping);
  }

  async countGroups(query: Query, grouping: Grouping): Promise<number> {
    return this.queries.countGroups({ ...query, where: await this.visible(query.where) }, grouping);
  }

  async readFor(parents: ParentRows, query: Query): Promise<Row[][]> {
    const { model, rows } = parents;
    const keys = rows.map((row) => serializeTypedKey(model.key, keyOf(model, row, 'Prefetch()')));
    const distinct = [...new Map(keys.map((key, index) => [key, rows[index]])).values()];
    const lists = new Map(keys.map((key): [string, Row[]] => [key, []]));
    for await (const some of inTurns(chunk(distinct, MAX_ROWS_PER_STATEMENT))) {
      const { items, parentKeys } = await this.#readFor({ ...parents, rows: some }, query);
      for (const [index, row] of items.entries()) if (row) lists.get(parentKeys[index] ?? '')?.push(row);
    }
    return keys.map((key) => lists.get(key) ?? []);
  }

  subquerySql(sql: SqlWriter, test: SubqueryTest): string | undefined {
    return !this.hidesRowsFromSql && sql.dialect === this.orm.dialect ? this.queries.subquery(sql, test) : undefined;
  }

  create(changes: Changes, include: Includes, hints?: WriteHints): Promise<Row> {
    return this.#write([changes], hints, (writer) => writer.create(changes, include));
  }

  update(where: Condition, changes: Changes, hints?: WriteHints): Promise<number> {
    return this.#write([changes], hints, (writer) => writer.update(where, changes, hints));
  }

  delete(where: Condition, hints?: WriteHints): Promise<number> {
    return this.#write('delete', hints, (writer) => writer.delete(where, hints));
  }

  saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]> {
    const changes = writes.map((write) => write.changes);
    return this.#write(changes, undefined, (writer) => writer.saveAll(writes, wantsKeys));
  }

  transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.orm.transactions.run(work);
  }

  async lock(where: Condition): Promise<void> {
    await this.lockRows(where, 'update');
  }

  /** Locks rows in key order, so that two writers do not deadlock. Returns their keys, if there are locks to take. */
  async lockRows(where: Condition, purpose: LockPurpose): Promise<Values[] | undefined> {
    const clause = this.#lockClause(purpose);
    return clause ? this.queries.values(this.model.key, where, clause) : undefined;
  }

  async lockByKey(keys: readonly Key[]): Promise<void> {
    for (const some of chunk(keys, MAX_ROWS_PER_STATEMENT)) await this.lock(keysAre(this.model, some, 'A lock'));
  }

  /** After it has waited for a lock, a statement sees the new values of the locked row, but not those of other tables. */
  readLocked(query: Query): Promise<Row[]> | undefined {
    const clause = this.#lockClause('update');
    const isOneTable = isLocal(query.where) && query.orderBy.every(({ relations }) => relations.length === 0);
    const plan = clause && isOneTable && !this.options.extraCondition ? this.planOf(query) : null;
    const run: RunSql = (sql, values) => this.orm.run(`${sql} ${String(clause)}`, values);
    return plan?.isFlat ? Promise.resolve(plan.read(query, run)) : undefined;
  }

  table(relation?: Relation): TableSource {
    return this.orm.sourceOf(relation ? ((relation as StoredRelation).target as Model) : this.model);
  }

  referrers(): Promise<Referrer[]> {
    return referrersOf(this.orm, this.model);
  }

  /** As `table`, with the soft-deleted rows too where the ORM can read them. */
  everyRow(): TableSource {
    return this.table();
  }

  /** Returns the plan that reads `query` with our own SQL, or null if the ORM has to read it. */
  protected abstract planOf(query: Query): ReadPlan | null;

  /** Whether only the ORM knows which rows are among this source's. */
  // eslint-disable-next-line @typescript-eslint/class-literal-property-style -- Subclasses compute it.
  protected get hidesRowsFromSql(): boolean {
    return false;
  }

  /** Runs the statements of a plan. */
  protected withRun<Result>(work: (run: RunSql) => Promise<Result>): Awaitable<Result> {
    return work(this.orm.run);
  }

  /** Without a plan, SQL finds the keys, and the ORM reads those rows. */
  async #readFor(parents: ParentRows, query: Query): Promise<ByParent<Row | undefined>> {
    const plan = this.planOf(query);
    if (plan) return this.withRun((run) => plan.readFor(parents, query, run));
    const { key } = this.model;
    // A row that the ORM hides must not take a place in a slice.
    const where = isSliced(query) ? await this.visible(query.where) : query.where;
    const { items, parentKeys } = await this.queries.keysFor(parents, { ...query, where });
    const rows = new Map<string, Row>();
    for await (const some of inTurns(chunk(distinctKeys(key, items), MAX_ROWS_PER_STATEMENT))) {
      const byKey = { ...queryWhere(this.model, keysAre(this.model, some, 'Prefetch()')), include: query.include };
      for (const row of await this.read(byKey)) rows.set(serializeFields(row, key), row);
    }
    return { items: items.map((one) => rows.get(serializeTypedKey(key, one))), parentKeys };
  }

  /** Narrows `where` to exclude the rows that the ORM hides but our own SQL would return. */
  protected visible(where: Condition): Awaitable<Condition> {
    return where;
  }

  #lockClause(purpose: LockPurpose): string | undefined {
    const canLock = this.orm.transactions.isOpen && this.model.key.length > 0 && !this.model.isView;
    return canLock ? this.orm.dialect.locks?.[purpose] : undefined;
  }

  async #write<Result>(
    changes: readonly Changes[] | 'delete',
    hints: WriteHints | undefined,
    work: (writer: TableWriter) => Promise<Result>,
  ): Promise<Result> {
    const { model, orm } = this;
    if (model.isView === true || model.key.length === 0) {
      const reason = model.isView ? 'is a database view' : 'has no primary key';
      throw new ImproperlyConfigured(`${model.name} cannot be written, since it ${reason}.`);
    }
    const isDeleting = changes === 'delete';
    const write = (): Promise<Result> => {
      orm.transactions.noteWrite(model, isDeleting);
      return work(new TableWriter(this, orm));
    };
    try {
      return await (hints?.needsNoSavepoint && orm.transactions.isOpen ? write() : this.transaction(write));
    } catch (error) {
      const driverError = withBlamedColumn(orm.transactions.driverErrorOf(error), isDeleting ? [] : changes);
      throw translateConstraintError(error, driverError, model, isDeleting);
    }
  }
}
