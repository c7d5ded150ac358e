import {
  EVERYTHING,
  UNORDERED,
  type Condition,
  type Model,
  type OrderTerm,
  type Query,
  type Relation,
  type Visibility,
} from '../../query';
import { orderClauses, tieBreakersOf, type SortKey } from './order';
import type { SqlWriter } from './sql-writer';
import { hopsOf, type Hop, type SqlModel, type StoredTable } from './storage';
import { scopeSql, whereSql } from './where';

/** MySQL, MariaDB and SQLite do not accept OFFSET without LIMIT. */
export const NO_LIMIT = Number.MAX_SAFE_INTEGER;

/** Returns an extra SQL condition, supplied by the app, that the rows must also match. */
export type ExtraCondition = (sql: SqlWriter, alias: string) => string;

/** A table of a statement whose rows a scope may hide. */
interface ScopeSlot {
  readonly alias: string;
  readonly model: Model;
  /** The index of the join that takes the condition. Without it, WHERE does. */
  readonly join?: number;
}

/** Builds one SELECT statement. */
export class Select {
  readonly alias = 'root';
  #columns: string[] = [];
  #aliases = new Map<string, string>();
  #conditions: string[];
  #from: string;
  #joins: string[] = [];
  #slots: ScopeSlot[] = [];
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
    fork.#joins = [...this.#joins];
    fork.#slots = [...this.#slots];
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

  where(condition: Condition, extraCondition?: ExtraCondition): this {
    if (condition !== EVERYTHING) this.whereSql(whereSql(this.sql, this.alias, condition));
    return extraCondition ? this.whereSql(extraCondition(this.sql, this.alias)) : this;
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
      const hops = hopsOf(relation);
      const alias = hops.reduce((before, hop, index) => {
        const next = this.leftJoin(before, hop);
        const model = index === hops.length - 1 ? relation.target : relation.viaLinkModel?.[0].target;
        if (model) this.#slots.push({ alias: next, model, join: this.#joins.length - 1 });
        return next;
      }, parent);
      this.#aliases.set(`${parent}.${relation.name}`, alias);
      return alias;
    }, this.alias);
  }

  /** Whether `join` would add nothing for `relations`. */
  hasJoined(relations: readonly Relation[]): boolean {
    let alias: string | undefined = this.alias;
    for (const { name } of relations) alias &&= this.#aliases.get(`${alias}.${name}`);
    return alias !== undefined;
  }

  /** Lets the scope of `model` limit the rows of the table `alias`, as it limits those of a joined relation. */
  scopeTable(alias: string, model: Model): void {
    this.#slots.push({ alias, model });
  }

  /** The condition that `visibility` puts on each related table, or an empty string. `sql` takes their parameters. */
  scopeConditions(visibility: Visibility | undefined, sql = this.sql): string[] {
    return visibility ? this.#slots.map(({ alias, model }) => scopeSql(sql, alias, model, visibility) ?? '') : [];
  }

  /** Adds what `scopeConditions` has returned. */
  addScopeConditions(conditions: readonly string[]): this {
    for (const [index, { join }] of this.#slots.entries()) {
      const condition = conditions[index];
      if (condition && join === undefined) this.whereSql(condition);
      else if (condition && join !== undefined) this.#joins[join] = `${String(this.#joins[join])} AND ${condition}`;
    }
    return this;
  }

  /** Joins the table that `hop` leads to from `parent`, and returns its alias. */
  leftJoin(parent: string, hop: Hop): string {
    return this.#join('LEFT JOIN', parent, hop);
  }

  innerJoin(parent: string, hop: Hop): string {
    return this.#join('JOIN', parent, hop);
  }

  #join(kind: string, parent: string, hop: Hop): string {
    const { tables, links, alias } = this.sql.follow(parent, [hop]);
    this.#joins.push(` ${kind} ${tables.join()} ON ${links.join(' AND ')}`);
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

  /** The last step of building: applies the ordering and the slice of `query`, and its scopes to every join. */
  finishWith({ orderBy, offset, limit, visibility }: Omit<Query, 'where' | 'include'>): SortKey[] {
    const keys = this.orderAndSlice(orderBy, offset, limit);
    this.addScopeConditions(this.scopeConditions(visibility));
    return keys;
  }

  /** Sets ORDER BY, LIMIT and OFFSET, and returns the sort keys. */
  orderAndSlice(terms: readonly OrderTerm[], offset = 0, limit?: number): SortKey[] {
    const all = terms === UNORDERED ? terms : [...terms, ...this.#tieBreakers];
    const keys = sortKeysOf(all, this.sql, (relations) => this.join(relations));
    const clauses = orderClauses(this.sql, keys).map((clause) => clause.join(' '));
    this.#suffix = (clauses.length > 0 ? ` ORDER BY ${clauses.join(', ')}` : '') + sliceSql(offset, limit);
    return keys;
  }

  toString(): string {
    const where = this.#conditions.length > 0 ? ` WHERE ${this.#conditions.join(' AND ')}` : '';
    const columns = this.#columns.map((expression, position) => `${expression} AS c${String(position)}`);
    return `SELECT ${columns.join(', ') || '1 AS c0'} FROM ${this.#from}${this.#joins.join('')}${where}${this.#suffix}`;
  }
}

export function sliceSql(offset: number, limit: number | undefined): string {
  if (offset > 0) return ` LIMIT ${String(limit ?? NO_LIMIT)} OFFSET ${String(offset)}`;
  return limit === undefined ? '' : ` LIMIT ${String(limit)}`;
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
