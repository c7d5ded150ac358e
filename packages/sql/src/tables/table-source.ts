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
import { explainConstraint, type DriverError } from '../constraint-errors';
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

/** What to store in the columns of one row. */
export type Values = ReadonlyMap<SqlField, unknown>;

/** What an ORM does itself. Each method runs in the caller's transaction. */
export interface Orm {
  readonly dialect: Dialect;
  readonly transactions: Pick<SqlTransactions<unknown>, 'run' | 'isOpen'>;
  readonly run: Run;
  sourceOf(model: TableModel): TableSource;
  /** It gives the keys of the new rows, in their order, if they are wanted. */
  insert(model: TableModel, rows: readonly Values[], wantsKeys: boolean): Promise<Key[]>;
  /** Each of `keys` has the values of `by` in one row. */
  update(model: TableModel, by: readonly SqlField[], keys: readonly Key[], values: Values): Promise<unknown>;
  delete(model: TableModel, by: readonly SqlField[], keys: readonly Key[]): Promise<unknown>;
  /** Whether `delete` may keep the rows, as a soft delete does. They then keep their links too. */
  maySpare?(model: TableModel): boolean;
  /** What the driver has said, within an error of the ORM's. */
  faultOf(error: unknown): DriverError;
}

/** The rows of a table. An adapter reads them, and the rest is the same for each. */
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

  /** The keys of the rows that SQL finds for `where`. */
  async keys(where: Condition): Promise<Key[]> {
    return (await this.queries.keys(queryWhere(this.model, where))).map(({ key }) => key);
  }

  /** The ORM names a row by a `Date`, and would silently miss one whose key is finer than that. */
  async requireNameable(where: Condition): Promise<void> {
    const { key, name } = this.model;
    if (!key.some(({ type }) => type === 'instant')) return;
    const isFiner = (mark: unknown, index: number): boolean =>
      key[index]?.type === 'instant' && SUB_MILLISECOND.test(String(mark));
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

  /** `where`, without the rows that the ORM would hide and our own SQL would not. */
  protected visible(where: Condition): Awaitable<Condition> {
    return where;
  }

  async #write<Result>(isDeleting: boolean, work: (writer: TableWriter) => Promise<Result>): Promise<Result> {
    const { model, orm } = this;
    if (model.key.length === 0)
      throw new ImproperlyConfigured(`${model.name} cannot be written, since it has no primary key.`);
    try {
      return await this.transaction(() => work(new TableWriter(this, orm)));
    } catch (error) {
      throw explainConstraint(error, orm.faultOf(error), model, isDeleting);
    }
  }
}
