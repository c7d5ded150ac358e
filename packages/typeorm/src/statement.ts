import type { ObjectLiteral, QueryRunner, SelectQueryBuilder } from 'typeorm';
import { EVERYTHING, type Condition, type OrderTerm, type Relation } from '../../query';
import { orderClauses, sortKeysOf, SqlWriter, whereSql, type SortKey } from '../../sql';
import type { Backend } from './backend';
import { asEntityRelation, type EntityModel } from './entity-model';

export type Builder = SelectQueryBuilder<ObjectLiteral>;

/** MySQL and MariaDB take no offset without a limit. */
const NO_LIMIT = Number.MAX_SAFE_INTEGER;

/** One SELECT in the making. TypeORM's builder chooses the columns and makes the entities; the tests are ours. */
export class Statement {
  readonly sql: SqlWriter;
  readonly #builder: Builder;
  readonly #tests: string[] = [];
  readonly #joins = new Map<string, string>();

  /** A statement on all the rows of `model`. */
  static on(model: EntityModel, backend: Backend, runner: QueryRunner, withDeleted = false): Statement {
    const builder = backend.dataSource.createQueryBuilder<ObjectLiteral>(model.metadata.target, 'root', runner);
    if (withDeleted) builder.withDeleted();
    return new Statement(builder.cache(false), backend, runner);
  }

  constructor(
    builder: Builder,
    readonly backend: Backend,
    readonly runner: QueryRunner,
  ) {
    this.#builder = builder.callListeners(false);
    this.sql = new SqlWriter(backend.dialect, builder.expressionMap.withDeleted);
  }

  get alias(): string {
    return this.#builder.alias;
  }

  /** The builder, with every test and parameter so far. */
  get builder(): Builder {
    // `andWhere` would bind more tightly than an `orWhere` of the app's.
    this.#builder.expressionMap.extraAppendedAndWhereCondition = this.#tests.join(' AND ');
    return this.#builder.setParameters(this.sql.parameters);
  }

  where(condition: Condition): this {
    return condition === EVERYTHING ? this : this.whereSql(whereSql(this.sql, this.alias, condition));
  }

  whereSql(test: string): this {
    this.#tests.push(test);
    return this;
  }

  /** Joins the tables along `relations`, each only once, and gives the alias of the last. */
  join(relations: readonly Relation[]): string {
    return relations.reduce((parent, relation) => {
      const property = `${parent}.${asEntityRelation(relation).metadata.propertyPath}`;
      const alias = this.#joins.get(property) ?? this.sql.newName();
      if (!this.#joins.has(property)) this.#builder.leftJoin(property, alias);
      this.#joins.set(property, alias);
      return alias;
    }, this.alias);
  }

  /** Selects, of the `model` at the end of `relations`, only what tells its rows apart. */
  selectIdentity(relations: readonly Relation[], { metadata }: EntityModel): this {
    const alias = this.join(relations);
    const columns = new Set([...metadata.primaryColumns, metadata.discriminatorColumn ?? []].flat());
    const selections = Array.from(columns, (column) => `${alias}.${column.propertyPath}`);
    if (relations.length === 0) this.#builder.select(selections);
    else this.#builder.addSelect(selections);
    return this;
  }

  /** Selects `expression` too, and gives its name in the raw rows. */
  select(expression: string): string {
    const name = this.sql.newName();
    this.#builder.addSelect(expression, name);
    return name;
  }

  /** Adds `terms` to the order, and gives what they sort by. */
  orderBy(terms: readonly OrderTerm[]): SortKey[] {
    const keys = sortKeysOf(terms, this.sql, (relations) => this.join(relations));
    for (const clause of orderClauses(this.sql, keys)) {
      // The builder keeps one direction for each expression, and it is the first that counts.
      if (!(clause[0] in this.#builder.expressionMap.orderBys)) this.#builder.addOrderBy(...clause);
    }
    return keys;
  }

  slice(offset: number, limit: number | undefined): this {
    if (offset > 0) this.#builder.offset(offset);
    if (offset > 0 || limit !== undefined) this.#builder.limit(limit ?? NO_LIMIT);
    return this;
  }
}
