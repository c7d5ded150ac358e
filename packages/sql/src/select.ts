import { EVERYTHING, type Condition, type OrderTerm, type Relation } from '../../query';
import { orderClauses, type SortKey } from './order';
import type { SqlWriter } from './sql-writer';
import { hopsOf, type Hop, type Stored } from './storage';
import { whereSql } from './where';

/** MySQL, MariaDB and SQLite take no offset without a limit. */
const NO_LIMIT = Number.MAX_SAFE_INTEGER;

/** A test of the app's own, which the rows must pass too. */
export type Scope = (sql: SqlWriter, alias: string) => string;

/** One SELECT in the making. */
export class Select {
  readonly alias = 'root';
  #columns: string[] = [];
  #aliases = new Map<string, string>();
  #tests: string[];
  #from: string;
  #ending = '';

  constructor(
    readonly sql: SqlWriter,
    private readonly stored: Stored,
  ) {
    this.#from = sql.table(stored, this.alias);
    this.#tests = stored.visible?.(sql, this.alias) ?? [];
  }

  /** A select that goes on from here, and leaves this one as it is. */
  fork(sql = this.sql.fork()): Select {
    const fork = new Select(sql, { table: this.stored.table });
    fork.#columns = [...this.#columns];
    fork.#aliases = new Map(this.#aliases);
    fork.#tests = [...this.#tests];
    fork.#from = this.#from;
    return fork;
  }

  /** Selects `expression` too, and gives its place in each row. */
  add(expression: string): number {
    return this.#columns.push(expression) - 1;
  }

  /** The place of `expression`, which is selected unless it is already. */
  placeOf(expression: string): number {
    return this.#columns.includes(expression) ? this.#columns.indexOf(expression) : this.add(expression);
  }

  where(condition: Condition, scope?: Scope): this {
    if (condition !== EVERYTHING) this.whereSql(whereSql(this.sql, this.alias, condition));
    return scope ? this.whereSql(scope(this.sql, this.alias)) : this;
  }

  whereSql(test: string): this {
    this.#tests.push(test);
    return this;
  }

  /** Joins the tables along `relations`, each only once, and gives the alias of the last. */
  join(relations: readonly Relation[]): string {
    return relations.reduce((parent, relation) => {
      const known = this.#aliases.get(`${parent}.${relation.name}`);
      if (known) return known;
      const alias = hopsOf(relation).reduce((before, hop) => this.leftJoin(before, hop), parent);
      this.#aliases.set(`${parent}.${relation.name}`, alias);
      return alias;
    }, this.alias);
  }

  /** Joins the table that `hop` leads to from `parent`, and gives its alias. */
  leftJoin(parent: string, hop: Hop): string {
    const { tables, links, alias } = this.sql.follow(parent, [hop]);
    this.#from += ` LEFT JOIN ${tables.join()} ON ${links.join(' AND ')}`;
    return alias;
  }

  /** Starts from the `link` table, whose `hop` leads to this one, and gives its alias. No other join may have been made. */
  reachFrom(link: Stored, hop: Hop): string {
    const pairs = hop.pairs.map(([from, to]) => [to, from] as const);
    const { tables, links, alias } = this.sql.follow(this.alias, [{ table: link.table, pairs }]);
    const [own, tie] = [this.#from, links.join(' AND ')];
    const joined = this.sql.dialect.lookUp?.(own, tie, this.sql.dialect.escape(this.alias));
    this.#from = `${tables.join()} ${joined ?? `JOIN ${own} ON ${tie}`}`;
    return alias;
  }

  /** Orders and slices the rows, and gives what they are sorted by. */
  arrange(terms: readonly OrderTerm[], offset = 0, limit?: number): SortKey[] {
    const keys = sortKeysOf(terms, this.sql, (relations) => this.join(relations));
    const clauses = orderClauses(this.sql, keys).map((clause) => clause.join(' '));
    this.#ending = clauses.length > 0 ? ` ORDER BY ${clauses.join(', ')}` : '';
    if (offset > 0 || limit !== undefined) this.#ending += ` LIMIT ${String(limit ?? NO_LIMIT)}`;
    if (offset > 0) this.#ending += ` OFFSET ${String(offset)}`;
    return keys;
  }

  toString(): string {
    const where = this.#tests.length > 0 ? ` WHERE ${this.#tests.join(' AND ')}` : '';
    const columns = this.#columns.map((expression, place) => `${expression} AS c${String(place)}`);
    return `SELECT ${columns.join(', ') || '1 AS c0'} FROM ${this.#from}${where}${this.#ending}`;
  }
}

/** `join` gives the alias of the table at the end of some relations. */
export function sortKeysOf(
  terms: readonly OrderTerm[],
  sql: SqlWriter,
  join: (relations: readonly Relation[]) => string,
): SortKey[] {
  const mayBeMissing = (relation: Relation): boolean =>
    relation.nullable || hopsOf(relation).some((hop) => hop.visible !== undefined);
  return terms.map(({ relations, field, descending }) => ({
    column: sql.field(join(relations), field),
    descending,
    nullable: field.nullable || relations.some(mayBeMissing),
  }));
}
