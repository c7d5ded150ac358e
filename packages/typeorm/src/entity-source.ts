import type { ObjectLiteral, QueryRunner } from 'typeorm';
import {
  isSliced,
  keyIn,
  memoizeWeak,
  serializeKey,
  totalOrdering,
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
} from '../../query';
import { afterSql, batchesOf, Queries, whereSql, type ReadPlan, type Run, type SortKey } from '../../sql';
import type { Backend } from './backend';
import { throughRunner } from './connections/raw-rows';
import { asEntityRelation, type EntityField, type EntityModel } from './entity-model';
import { planOf } from './entity-plans';
import { EntityWriter } from './entity-writer';
import { finishLoading, joinRelations } from './relation-loader';
import { Statement } from './statement';

export interface Fetched {
  readonly entities: ObjectLiteral[];
  readonly raw: Record<string, unknown>[];
}

/** All rows of an entity, as `find` returns them. */
export class EntitySource implements Source<ObjectLiteral> {
  readonly ordered: boolean = false;
  readonly rollsBack = true;
  readonly isNarrowed: boolean = false;
  /** Whether soft-deleted rows are included. */
  readonly withDeleted: boolean = false;

  /** A source holds no query state, so there is one instance per model. */
  static readonly of = memoizeWeak((model: EntityModel, backend: Backend) => new EntitySource(model, backend));

  constructor(
    readonly model: EntityModel,
    protected readonly backend: Backend,
  ) {}

  get inTransaction(): boolean {
    return this.backend.transactions.current !== undefined;
  }

  read(query: Query): Awaitable<ObjectLiteral[]> {
    const plan = this.#planOf(query);
    if (plan) return this.backend.readRaw((run) => plan.read(query, run));
    return this.withRunner(async (runner) => {
      const statement = this.statement(runner).where(query.where);
      this.order(statement, query);
      return (await this.fetch(statement, query)).entities;
    });
  }

  async readAfter(query: Query, bookmark: Bookmark | undefined): Promise<Marked<ObjectLiteral>[]> {
    const plan = this.#planOf(query);
    if (plan) return this.backend.readRaw((run) => plan.readAfter(query, bookmark, run));
    return this.withRunner(async (runner) => {
      const statement = this.statement(runner).where(query.where);
      const sortKeys = this.order(statement, query);
      if (bookmark) statement.whereSql(afterSql(statement.sql, sortKeys, bookmark));
      const names = sortKeys.map(({ column }) => statement.select(this.backend.dialect.bookmark(column)));

      const { entities, raw } = await this.fetch(statement, query);
      // The app's joins may duplicate a row, and so its bookmark.
      const all = raw.map((values) => names.map((name) => values[name]));
      const bookmarks = [...new Map(all.map((values) => [serializeKey(values), values])).values()];
      return entities.map((row, index) => ({ row, bookmark: bookmarks[index] ?? [] }));
    });
  }

  batches(query: Query, size: number): AsyncIterable<ObjectLiteral[]> {
    return batchesOf(this, query, size);
  }

  listKeys(query: Query): AsyncIterable<unknown[]> | undefined {
    return this.isNarrowed ? undefined : this.#queries().listKeys(query);
  }

  annotate(rows: readonly unknown[], annotations: readonly Annotation[]): Promise<unknown[][]> {
    return this.#queries().annotate(rows, annotations);
  }

  /** For an app's query builder, finds the rows first, because its joins may duplicate them. */
  async aggregate(query: Query, aggregates: readonly Annotation[]): Promise<unknown[]> {
    if (!this.isNarrowed) return this.#queries().aggregate(query, aggregates);
    const rows = await (isSliced(query) ? this.read(query) : this.keys(query.where));
    return this.#queries().aggregate(
      { ...query, where: keyIn(this.model, rows, 'aggregate()'), offset: 0, limit: undefined },
      aggregates,
    );
  }

  count(query: Query): Promise<number> {
    return this.#queries().count(query);
  }

  occupied(where: Condition, buckets: readonly Condition[]): Promise<number[]> {
    return this.withRunner(async (runner) => {
      const statement = this.statement(runner).where(where);
      const cases = buckets.map(
        (bucket, index) => `WHEN ${whereSql(statement.sql, statement.alias, bucket)} THEN ${String(index)}`,
      );
      if (!this.isNarrowed) statement.builder.select([]);
      const name = statement.select(`CASE ${cases.join(' ')} ELSE -1 END`);
      const [rows, parameters] = statement.builder.orderBy().setOption('disable-global-order').getQueryAndParameters();
      const found = (await runner.query(`SELECT DISTINCT ${name} AS bucket FROM (${rows}) all_rows`, parameters)) as {
        bucket: unknown;
      }[];
      return found.map(({ bucket }) => Number(bucket));
    });
  }

  create(changes: Changes, include: Includes): Promise<ObjectLiteral> {
    return this.#writer().create(changes, include);
  }

  update(where: Condition, changes: Changes): Promise<number> {
    return this.#writer().update(where, changes);
  }

  delete(where: Condition): Promise<number> {
    return this.#writer().delete(where);
  }

  saveAll(writes: readonly Write[], wantsKeys: boolean): Promise<Key[]> {
    return this.#writer().saveAll(writes, wantsKeys);
  }

  transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.backend.transactions.run(() => work());
  }

  async lock(where: Condition): Promise<void> {
    const runner = this.backend.transactions.current;
    const canLock = this.backend.dialect.locks && this.model.key.length > 0;
    if (runner && canLock) await this.#writer().lock(runner, where, 'update');
  }

  table(relation?: Relation): Source {
    return EntitySource.of(relation ? asEntityRelation(relation).target : this.model, this.backend);
  }

  /** Returns the rows that match `where`, as entities with only their keys loaded. */
  keys(where: Condition): Promise<ObjectLiteral[]> {
    return this.withRunner((runner) => {
      const statement = this.statement(runner).where(where).selectIdentity([], this.model);
      statement.orderBy(totalOrdering(this.model, []));
      return statement.builder.getMany();
    });
  }

  protected withRunner<Result>(work: (runner: QueryRunner) => Promise<Result>): Promise<Result> {
    return this.backend.read(work);
  }

  protected statement(runner: QueryRunner): Statement {
    return Statement.on(this.model, this.backend, runner);
  }

  protected order(statement: Statement, query: Query): SortKey[] {
    return statement.orderBy([...query.orderBy, ...this.model.tieBreakers]);
  }

  /** Runs `statement`, with the slice and the includes of `query`. */
  protected async fetch(statement: Statement, query: Query): Promise<Fetched> {
    const pending = joinRelations(statement.slice(query.offset, query.limit), this.model, query.include);
    const fetched = await statement.builder.getRawAndEntities<Record<string, unknown>>();
    await finishLoading(statement, this.model, fetched.entities, pending);
    return fetched;
  }

  /** Ordering by a virtual column has no plan, because its SQL may differ between queries. */
  #planOf({ include, orderBy }: Query): ReadPlan | null {
    return this.isNarrowed || orderBy.some(({ field }) => (field as Partial<EntityField>).expression)
      ? null
      : planOf(this.model, include, this.backend);
  }

  #queries(): Queries {
    const run: Run = (sql, parameters) =>
      this.isNarrowed
        ? this.withRunner(async (runner) => throughRunner(runner)(sql, parameters))
        : this.backend.readRaw((runRaw) => runRaw(sql, parameters));
    return new Queries(this.model, this.backend.dialect, run, { withDeleted: this.withDeleted });
  }

  #writer(): EntityWriter {
    return new EntityWriter(this, this.backend);
  }
}
