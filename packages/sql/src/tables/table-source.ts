import {
  ImproperlyConfigured,
  type Annotation,
  type Awaitable,
  type Bookmark,
  type Changes,
  type Condition,
  type Includes,
  type Key,
  type Marked,
  type Query,
  type Relation,
  type Source,
  type Write,
} from '../../../query';
import { translateConstraintError } from '../constraint-errors';
import type { Dialect } from '../dialects/dialect';
import { batchesOf, Queries, type Run } from '../queries';
import type { Row } from '../reading/row-type';
import type { Scope } from '../select';
import type { SqlField } from '../storage';
import { queryWhere } from './rows';
import type { SqlTransactions } from './sql-transactions';
import type { TableModel, TableRelation } from './table-model';
import { TableWriter } from './table-writer';

const SUB_MILLISECOND = /\.\d{3}0*[1-9]/;

/** The column values to store in one row. */
export type Values = ReadonlyMap<SqlField, unknown>;

/** The operations that each ORM adapter implements. Every method runs in the current transaction. */
export interface Orm {
  readonly dialect: Dialect;
  readonly transactions: Pick<SqlTransactions<unknown>, 'run' | 'isOpen' | 'noteWrite' | 'driverErrorOf'>;
  readonly run: Run;
  sourceOf(model: TableModel): TableSource;
  /** If `wantsKeys` is true, returns the keys of the new rows in the order of `rows`. */
  insert(model: TableModel, rows: readonly Values[], wantsKeys: boolean): Promise<Key[]>;
  /** Updates the rows whose `by` fields equal one of `keys`. */
  update(model: TableModel, by: readonly SqlField[], keys: readonly Key[], values: Values): Promise<unknown>;
  delete(model: TableModel, by: readonly SqlField[], keys: readonly Key[]): Promise<unknown>;
  /** Whether `delete` may keep the rows, as a soft delete does. Their many-to-many links are then kept too. */
  maySoftDelete?(model: TableModel): boolean;
}

/** The base class for a table's `Source`. An adapter implements the reads, and everything else is shared. */
export abstract class TableSource implements Source<Row> {
  readonly ordered = false;
  readonly rollsBack = true;
  protected readonly queries: Queries;

  constructor(
    readonly model: TableModel,
    protected readonly orm: Orm,
    scope?: Scope,
  ) {
    this.queries = new Queries(model, orm.dialect, orm.run, { scope });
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

  /** Returns the keys of the rows that match `where`, using our own SQL. */
  async keys(where: Condition): Promise<Key[]> {
    return (await this.queries.keys(queryWhere(this.model, where))).map(({ key }) => key);
  }

  /** Throws if a key has sub-millisecond precision. The ORM finds rows by a `Date`, and would silently miss them. */
  async requireMillisecondKeys(where: Condition): Promise<void> {
    const { key, name } = this.model;
    if (!key.some(({ type }) => type === 'instant')) return;
    const isFiner = (value: unknown, index: number): boolean =>
      key[index]?.type === 'instant' && SUB_MILLISECOND.test(String(value));
    if (!(await this.queries.keys(queryWhere(this.model, where))).some(({ bookmark }) => bookmark.some(isFiner)))
      return;
    throw new ImproperlyConfigured(`The ORM cannot write a row of ${name} whose key is finer than a millisecond.`, {
      cure: 'Give the column a precision of 3.',
    });
  }

  async count(query: Query): Promise<number> {
    return this.queries.count({ ...query, where: await this.visible(query.where) });
  }

  async occupied(where: Condition, buckets: readonly Condition[]): Promise<number[]> {
    return this.queries.occupied(await this.visible(where), buckets);
  }

  annotate(rows: readonly unknown[], annotations: readonly Annotation[]): Promise<unknown[][]> {
    return this.orm.sourceOf(this.model).queries.annotate(rows, annotations);
  }

  async aggregate(query: Query, aggregates: readonly Annotation[]): Promise<unknown[]> {
    return this.queries.aggregate({ ...query, where: await this.visible(query.where) }, aggregates);
  }

  create(changes: Changes, include: Includes): Promise<Row> {
    return this.#write(false, (writer) => writer.create(changes, include));
  }

  update(where: Condition, changes: Changes): Promise<number> {
    return this.#write(false, (writer) => writer.update(where, changes));
  }

  delete(where: Condition): Promise<number> {
    return this.#write(true, (writer) => writer.delete(where));
  }

  saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]> {
    return this.#write(false, (writer) => writer.saveAll(writes, wantsKeys));
  }

  transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.orm.transactions.run(work);
  }

  async lock(where: Condition, purpose: 'update' | 'delete' = 'update'): Promise<void> {
    if (this.orm.transactions.isOpen) await this.queries.lock(where, purpose);
  }

  table(relation?: Relation): TableSource {
    return this.orm.sourceOf(relation ? (relation as TableRelation).target : this.model);
  }

  /** Narrows `where` to exclude the rows that the ORM hides but our own SQL would return. */
  protected visible(where: Condition): Awaitable<Condition> {
    return where;
  }

  async #write<Result>(isDeleting: boolean, work: (writer: TableWriter) => Promise<Result>): Promise<Result> {
    const { model, orm } = this;
    if (model.key.length === 0)
      throw new ImproperlyConfigured(`${model.name} cannot be written, since it has no primary key.`);
    try {
      return await this.transaction(() => {
        orm.transactions.noteWrite(model, isDeleting);
        return work(new TableWriter(this, orm));
      });
    } catch (error) {
      throw translateConstraintError(error, orm.transactions.driverErrorOf(error), model, isDeleting);
    }
  }
}
