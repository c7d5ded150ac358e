import { EVERYTHING, type Condition, type OrderTerm, type Relation } from '../../query';
import { orderClauses, type SortKey } from './order';
import type { SqlWriter } from './sql-writer';
import { hopsOf, type Stored } from './storage';
import { whereSql } from './where';

/** MySQL, MariaDB and SQLite take no offset without a limit. */
const NO_LIMIT = Number.MAX_SAFE_INTEGER;

/** One SELECT in the making. */
export class Select {
  readonly alias = 'root';
  readonly #columns: string[] = [];
  readonly #aliases = new Map<string, string>();
  readonly #tests: string[];
  #from: string;
  #ending = '';

  constructor(
    readonly sql: SqlWriter,
    model: Stored,
  ) {
    this.#from = sql.table(model, this.alias);
    this.#tests = model.visible?.(sql, this.alias) ?? [];
  }

  /** Selects `expression` too, and gives its place in each row. */
  add(expression: string): number {
    return this.#columns.push(`${expression} AS c${String(this.#columns.length)}`) - 1;
  }

  where(condition: Condition): this {
    return condition === EVERYTHING ? this : this.whereSql(whereSql(this.sql, this.alias, condition));
  }

  whereSql(test: string): this {
    this.#tests.push(test);
    return this;
  }

  /** Joins the tables along to-one `relations`, each only once, and gives the alias of the last. */
  join(relations: readonly Relation[]): string {
    return relations.reduce((parent, relation) => {
      const known = this.#aliases.get(`${parent}.${relation.name}`);
      if (known) return known;
      const { tables, links, alias } = this.sql.follow(parent, hopsOf(relation));
      this.#from += ` LEFT JOIN ${tables.join()} ON ${links.join(' AND ')}`;
      this.#aliases.set(`${parent}.${relation.name}`, alias);
      return alias;
    }, this.alias);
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
    return `SELECT ${this.#columns.join(', ') || '1 AS c0'} FROM ${this.#from}${where}${this.#ending}`;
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
