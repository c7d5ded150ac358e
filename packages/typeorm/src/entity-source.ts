import type { ObjectLiteral, QueryRunner } from 'typeorm';
import {
  isSliced,
  totalOrdering,
  type Changes,
  type Condition,
  type Includes,
  type Query,
  type Source,
} from '../../query';
import type { Backend } from './backend';
import type { EntityModel } from './entity-model';
import { EntityWriter } from './entity-writer';
import { finishLoading, joinRelations } from './relation-loader';
import { afterSql } from './sql/order';
import { Statement, type Builder } from './statement';

/** Rows, with the sort keys of the last as the database spells them. */
interface Batch {
  readonly rows: ObjectLiteral[];
  readonly bookmarks?: readonly unknown[];
}

/** All the rows of an entity, as `find` gives them. */
export class EntitySource implements Source<ObjectLiteral> {
  readonly ordered: boolean = false;
  readonly isNarrowed: boolean = false;
  /** Whether rows that have been soft-deleted count. */
  readonly withDeleted: boolean = false;

  constructor(
    readonly model: EntityModel,
    protected readonly backend: Backend,
  ) {}

  async read(query: Query): Promise<ObjectLiteral[]> {
    return (await this.reading((runner) => this.readBatch(runner, query))).rows;
  }

  /** Each batch starts after the last row of the one before, so that rows which come and go move no others. */
  async *batches(query: Query, size: number): AsyncGenerator<ObjectLiteral[]> {
    let after: readonly unknown[] | undefined = [];
    for (let done = 0; done < (query.limit ?? Infinity); done += size) {
      const limit = Math.min(size, (query.limit ?? Infinity) - done);
      const offset = done > 0 && after ? 0 : query.offset + done;
      const next = { ...query, offset, limit };
      const batch: Batch = await this.reading((runner) => this.readBatch(runner, next, after));
      if (batch.rows.length > 0) yield batch.rows;
      if (batch.rows.length < limit) return;
      after = batch.bookmarks;
    }
  }

  count(query: Query): Promise<number> {
    return this.reading(async (runner) => {
      const statement = this.statement(runner).where(query.where).slice(query.offset, query.limit);
      const builder = statement.builder.setOption('disable-global-order');
      if (isSliced(query)) return countRows(runner, builder.select('1', 'one'));
      return Number((await builder.select('COUNT(*)', 'count').getRawOne<{ count: unknown }>())?.count);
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

  /** The keys of the rows that meet `where`, each as an entity that has nothing else. */
  keys(where: Condition): Promise<ObjectLiteral[]> {
    return this.reading((runner) => {
      const statement = this.statement(runner).where(where).selectIdentity([], this.model);
      statement.orderBy(totalOrdering(this.model, []));
      return statement.builder.getMany();
    });
  }

  protected reading<Result>(work: (runner: QueryRunner) => Promise<Result>): Promise<Result> {
    return this.backend.read(work);
  }

  protected statement(runner: QueryRunner): Statement {
    return Statement.on(this.model, this.backend, runner);
  }

  /** `after` asks for bookmarks. When it holds some, the rows start after the one that they came from. */
  protected async readBatch(runner: QueryRunner, query: Query, after?: readonly unknown[]): Promise<Batch> {
    const statement = this.statement(runner).where(query.where).slice(query.offset, query.limit);
    const sortKeys = statement.orderBy([...query.orderBy, ...this.model.tieBreakers]);
    const pending = joinRelations(statement, this.model, query.include);

    // Without a key, rows can be alike in every way, and are only told apart by counting.
    const marked = after && this.model.key.length > 0 ? sortKeys : undefined;
    if (marked && after?.length) statement.whereSql(afterSql(statement.sql, marked, after));
    const names = marked?.map(({ column }) => {
      const name = statement.sql.newName();
      statement.builder.addSelect(this.backend.dialect.bookmark(column), name);
      return name;
    });

    const { entities, raw } = await statement.builder.getRawAndEntities<Record<string, unknown>>();
    await finishLoading(statement, this.model, entities, pending);
    return { rows: entities, bookmarks: names?.map((name) => raw.at(-1)?.[name]) };
  }

  #writer(): EntityWriter {
    return new EntityWriter(this, this.backend);
  }
}

export async function countRows(runner: QueryRunner, builder: Builder): Promise<number> {
  const [rows, parameters] = builder.getQueryAndParameters();
  const [result] = (await runner.query(`SELECT COUNT(*) AS count FROM (${rows}) counted`, parameters)) as [
    { count: unknown },
  ];
  return Number(result.count);
}
