import { EVERYTHING, UNORDERED, type Condition, type OrderTerm, type Relation } from '../../query';
import { orderClauses, tieBreakersOf, type SortKey } from './order';
import type { SqlWriter } from './sql-writer';
import { hopsOf, type Hop, type SqlModel, type StoredTable } from './storage';
import { whereSql } from './where';

/** MySQL, MariaDB and SQLite do not accept OFFSET without LIMIT. */
const NO_LIMIT = Number.MAX_SAFE_INTEGER;

/** Returns an extra SQL condition, supplied by the app, that the rows must also match. */
export type Scope = (sql: SqlWriter, alias: string) => string;

/** Builds one SELECT statement. */
export class Select {
  readonly alias = 'root';
  #columns: string[] = [];
  #aliases = new Map<string, string>();
  #conditions: string[];
  #from: string;
  #suffix = '';
  #tieBreakers: readonly OrderTerm[];

  constructor(
    readonly sql: SqlWriter,
    private readonly stored: StoredTable & Partial<Pick<SqlModel, 'key' | 'fields'>>,
  ) {
    this.#from = sql.table(stored, this.alias);
    this.#conditions = stored.visible?.(sql, this.alias) ?? [];
    this.#tieBreakers = tieBreakersOf(stored);
  }

  /** Returns a copy that can be extended without changing this select. */
  fork(sql = this.sql.fork()): Select {
    const fork = new Select(sql, { table: this.stored.table });
    fork.#tieBreakers = this.#tieBreakers;
    fork.#columns = [...this.#columns];
    fork.#aliases = new Map(this.#aliases);
    fork.#conditions = [...this.#conditions];
    fork.#from = this.#from;
    return fork;
  }

  /** Adds `expression` to the select list and returns its column index. */
  add(expression: string): number {
    return this.#columns.push(expression) - 1;
  }

  /** Returns the column index of `expression`, and adds it to the select list if it is missing. */
  positionOf(expression: string): number {
    return this.#columns.includes(expression) ? this.#columns.indexOf(expression) : this.add(expression);
  }

  where(condition: Condition, scope?: Scope): this {
    if (condition !== EVERYTHING) this.whereSql(whereSql(this.sql, this.alias, condition));
    return scope ? this.whereSql(scope(this.sql, this.alias)) : this;
  }

  whereSql(condition: string): this {
    this.#conditions.push(condition);
    return this;
  }

  /** Joins the tables along `relations`, each only once, and returns the alias of the last. */
  join(relations: readonly Relation[]): string {
    return relations.reduce((parent, relation) => {
      const known = this.#aliases.get(`${parent}.${relation.name}`);
      if (known) return known;
      const alias = hopsOf(relation).reduce((before, hop) => this.leftJoin(before, hop), parent);
      this.#aliases.set(`${parent}.${relation.name}`, alias);
      return alias;
    }, this.alias);
  }

  /** Joins the table that `hop` leads to from `parent`, and returns its alias. */
  leftJoin(parent: string, hop: Hop): string {
    const { tables, links, alias } = this.sql.follow(parent, [hop]);
    this.#from += ` LEFT JOIN ${tables.join()} ON ${links.join(' AND ')}`;
    return alias;
  }

  /**
   * Makes the query start from the `link` table, whose `hop` leads to this table, and returns the link table's alias.
   * Must be called before any other join.
   */
  startFromLink(link: StoredTable, hop: Hop): string {
    const pairs = hop.pairs.map(([from, to]) => [to, from] as const);
    const { tables, links, alias } = this.sql.follow(this.alias, [{ table: link.table, pairs }]);
    const [own, on] = [this.#from, links.join(' AND ')];
    const joined = this.sql.dialect.indexLookupJoin?.(own, on, this.sql.dialect.escape(this.alias));
    this.#from = `${tables.join()} ${joined ?? `JOIN ${own} ON ${on}`}`;
    return alias;
  }

  /** Sets ORDER BY, LIMIT and OFFSET, and returns the sort keys. */
  orderAndSlice(terms: readonly OrderTerm[], offset = 0, limit?: number): SortKey[] {
    const all = terms === UNORDERED ? terms : [...terms, ...this.#tieBreakers];
    const keys = sortKeysOf(all, this.sql, (relations) => this.join(relations));
    const clauses = orderClauses(this.sql, keys).map((clause) => clause.join(' '));
    this.#suffix = clauses.length > 0 ? ` ORDER BY ${clauses.join(', ')}` : '';
    if (offset > 0 || limit !== undefined) this.#suffix += ` LIMIT ${String(limit ?? NO_LIMIT)}`;
    if (offset > 0) this.#suffix += ` OFFSET ${String(offset)}`;
    return keys;
  }

  toString(): string {
    const where = this.#conditions.length > 0 ? ` WHERE ${this.#conditions.join(' AND ')}` : '';
    const columns = this.#columns.map((expression, position) => `${expression} AS c${String(position)}`);
    return `SELECT ${columns.join(', ') || '1 AS c0'} FROM ${this.#from}${where}${this.#suffix}`;
  }
}

/** `join` returns the alias of the table at the end of a path of relations. */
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
