import { isAnnotation, isRank, type Field } from '../../query';
import { annotationSql } from './aggregates';
import type { Bind, Dialect, Expression } from './dialects/dialect';
import { storageOf, type Hop, type StoredTable } from './storage';
import { rankSql } from './where';

/** Keeps our aliases and parameter names from colliding with those in an app's own query builder. */
const PREFIX = 'cbv';
const PARAMETER = new RegExp(`:${PREFIX}(\\d+)`, 'g');

/** Generates the aliases and collects the parameters of one statement. */
export class SqlWriter {
  /** Each value is at the number in its parameter's name. The numbers of aliases are gaps. */
  #values: unknown[] = [];
  #names = 0;
  #derived?: Map<string, (field: Field) => string>;

  constructor(
    readonly dialect: Dialect,
    /** Whether soft-deleted rows are included. */
    readonly withDeleted = false,
  ) {}

  readonly bind: Bind = (value) => {
    const name = this.newName();
    this.#values[this.#names] = value;
    return `:${name}`;
  };

  /** The values of the parameters, by number. */
  get values(): readonly unknown[] {
    return this.#values;
  }

  /** The values of the parameters, by name. */
  get parameters(): Record<string, unknown> {
    return Object.fromEntries(Object.entries(this.#values).map(([number, value]) => [PREFIX + number, value]));
  }

  /** Returns a copy that can be extended without changing this writer. */
  fork(): SqlWriter {
    const fork = new SqlWriter(this.dialect, this.withDeleted);
    fork.#names = this.#names;
    fork.#values = this.#values.slice();
    return fork;
  }

  newName(): string {
    return PREFIX + String(++this.#names);
  }

  table({ table }: StoredTable, alias?: string): string {
    const name = table.map((part) => this.dialect.escape(part)).join('.');
    return alias === undefined ? name : `${name} ${this.dialect.escape(alias)}`;
  }

  column(alias: string, name: string): string {
    return `${this.dialect.escape(alias)}.${this.dialect.escape(name)}`;
  }

  /** Returns an alias for fields that are no columns of a table. `sqlOf` gives the SQL of each. */
  derived(sqlOf: (field: Field) => string): string {
    const alias = this.newName();
    (this.#derived ??= new Map()).set(alias, sqlOf);
    return alias;
  }

  field(alias: string, field: Field): Expression {
    if (isRank(field)) return { sql: rankSql(this, alias, field), field };
    const derived = this.#derived?.get(alias);
    if (derived) return { sql: derived(field), field };
    if (isAnnotation(field)) return { sql: annotationSql(this, alias, field), field };
    const { expression, columnName = '' } = storageOf(field);
    return { sql: expression ? `(${expression(this.dialect.escape(alias))})` : this.column(alias, columnName), field };
  }

  /** Returns the tables along `hops` from `parent`, their join conditions, and the alias of the last table. */
  follow(parent: string, hops: readonly Hop[]): { tables: string[]; links: string[]; alias: string } {
    const [tables, links]: [string[], string[]] = [[], []];
    const alias = hops.reduce((before, hop) => {
      const next = this.newName();
      tables.push(this.table(hop, next));
      links.push(...hop.pairs.map(([from, to]) => `${this.column(next, to)} = ${this.column(before, from)}`));
      links.push(...(hop.visible?.(this, next) ?? []));
      return next;
    }, parent);
    return { tables, links, alias };
  }

  /** Replaces the named parameters in `text` with the database's placeholders, and returns the values in order. */
  finish(text: string): [sql: string, parameters: unknown[]] {
    const { sql, numbers } = this.compile(text);
    return [sql, numbers.map((number) => this.#values[number])];
  }

  /** Splits `text` into SQL and the values of its parameters, for an ORM that writes the placeholders itself. */
  split(text: string): (string | { readonly value: unknown })[] {
    return text.split(PARAMETER).map((part, index) => {
      if (index % 2 === 0) return part;
      return Number(part) in this.#values ? { value: this.#values[Number(part)] } : `:${PREFIX}${part}`;
    });
  }

  /** Like `finish`, but returns the numbers of the parameters instead of their values. */
  compile(text: string): { sql: string; numbers: number[] } {
    const numbers: number[] = [];
    const sql = text.replace(PARAMETER, (token, digits: string) =>
      Number(digits) in this.#values ? this.dialect.placeholder(numbers.push(Number(digits))) : token,
    );
    return { sql, numbers };
  }
}
