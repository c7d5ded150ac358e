import type { ObjectLiteral, QueryRunner } from 'typeorm';
import { isSliced, totalOrdering, type Condition, type Query } from '../../query';
import { type SortKey } from '../../sql';
import type { Backend } from './backend';
import type { EntityModel } from './entity-model';
import { EntitySource, type Fetched } from './entity-source';
import { deferRelations, finishLoading } from './relation-loader';
import { Statement, type Builder } from './statement';

/**
 * The rows of an app's own query builder, as `getMany` returns them. Its joins may duplicate rows in the SQL result.
 */
export class BuilderSource extends EntitySource {
  override readonly ordered: boolean;
  override readonly withDeleted: boolean;
  override readonly isNarrowed = true;
  readonly #builder: Builder;

  /** `builder` must be a private copy, with no limit or offset. */
  constructor(model: EntityModel, backend: Backend, builder: Builder) {
    super(model, backend);
    this.#builder = builder;
    this.withDeleted = builder.expressionMap.withDeleted;
    this.ordered = Object.keys(builder.expressionMap.orderBys).length > 0;
  }

  override count(query: Query): Promise<number> {
    return this.withRunner((runner) => {
      const statement = this.statement(runner).where(query.where);
      statement.builder.orderBy().setOption('disable-global-order');
      return countRows(runner, this.#distinctRows(statement, query, runner));
    });
  }

  /** Keeps the builder's select list, because its other clauses may refer to it. */
  override keys(where: Condition): Promise<ObjectLiteral[]> {
    return this.withRunner((runner) => this.statement(runner).where(where).builder.getMany());
  }

  protected override withRunner<Result>(work: (runner: QueryRunner) => Promise<Result>): Promise<Result> {
    return this.backend.read(work, (this.#builder as unknown as { queryRunner?: QueryRunner }).queryRunner);
  }

  protected override statement(runner: QueryRunner): Statement {
    return new Statement(this.#builder.clone().setQueryRunner(runner), this.backend, runner);
  }

  protected override async fetch(statement: Statement, query: Query): Promise<Fetched> {
    if (isSliced(query)) this.#slice(statement, query, statement.runner);
    const fetched = await statement.builder.getRawAndEntities<Record<string, unknown>>();
    await finishLoading(statement, this.model, fetched.entities, deferRelations(query.include));
    return fetched;
  }

  /** The queryset's ordering replaces the builder's. In both cases the primary key is the last sort key. */
  protected override order(statement: Statement, { orderBy }: Query): SortKey[] {
    if (orderBy.length > 0) statement.builder.orderBy();
    const last = Object.values(statement.builder.expressionMap.orderBys).at(-1);
    const descending = (typeof last === 'object' ? last.order : last) === 'DESC';
    const byKey = totalOrdering(this.model, []).map((term) => ({ ...term, descending }));
    return statement.orderBy([...(orderBy.length > 0 ? orderBy : byKey), ...this.model.tieBreakers]);
  }

  /** LIMIT counts SQL rows, so if joins may duplicate entities, it is applied to a subquery of keys instead. */
  #slice(statement: Statement, query: Query, runner: QueryRunner): void {
    const { joinAttributes, aliases } = this.#builder.expressionMap;
    const mayRepeat = joinAttributes.length > 0 || aliases.filter(({ type }) => type === 'from').length > 1;
    if (!mayRepeat || this.model.key.length === 0) {
      statement.slice(query.offset, query.limit);
      return;
    }
    const key = this.model.key.map((field) => statement.sql.field(statement.alias, field).sql);
    // MySQL and MariaDB do not accept LIMIT directly inside IN.
    const page = this.#distinctRows(statement, query, runner).getQuery();
    statement.whereSql(`(${key.join(', ')}) IN (SELECT * FROM (${page}) page_keys)`);
  }

  /** Selects one row for each entity in the slice, in order of first appearance. */
  #distinctRows(statement: Statement, { offset, limit }: Query, runner: QueryRunner): Builder {
    const rows = statement.builder.clone();
    rows.expressionMap.lockMode = undefined;
    const order = orderSql(rows);
    const position = statement.sql.newName();
    rows.orderBy().setOption('disable-global-order').addSelect(`ROW_NUMBER() OVER (${order})`, position);
    const key = this.model.key.map((field) => {
      const name = statement.sql.newName();
      rows.addSelect(statement.sql.field(statement.alias, field).sql, name);
      return name;
    });

    const names = (key.length > 0 ? key : [position]).join(', ');
    const distinct = this.backend.dataSource
      .createQueryBuilder(runner)
      .select(names)
      .from(`(${rows.getQuery()})`, 'all_rows');
    distinct.groupBy(names).orderBy(`MIN(${position})`).setParameters(rows.getParameters());
    return new Statement(distinct, this.backend, runner).slice(offset, limit).builder;
  }
}

/** Returns the ORDER BY of `builder` for use in a window function, which cannot refer to select aliases. */
function orderSql({ expressionMap: { orderBys, selects } }: Builder): string {
  const terms = Object.entries(orderBys).map(([term, order]) => {
    const selected = selects.find(({ aliasName }) => aliasName === term.replace(/^["`]|["`]$/g, ''));
    const direction = typeof order === 'string' ? order : `${order.order} ${order.nulls ?? ''}`;
    return `${selected?.selection ?? term} ${direction}`;
  });
  return terms.length > 0 ? `ORDER BY ${terms.join(', ')}` : '';
}

async function countRows(runner: QueryRunner, builder: Builder): Promise<number> {
  const [rows, parameters] = builder.getQueryAndParameters();
  const [result] = (await runner.query(`SELECT COUNT(*) AS count FROM (${rows}) counted`, parameters)) as [
    { count: unknown },
  ];
  return Number(result.count);
}
