import { isAnnotation, type Field } from '../../query';
import { annotationSql } from './aggregates';
import type { Bind, Dialect, Expression } from './dialects/dialect';
import { storageOf, type Hop, type Stored } from './storage';

/** Keeps our aliases and parameters apart from those in an app's own query builder. */
const PREFIX = 'cbv';
const PARAMETER = new RegExp(`:(${PREFIX}\\d+)`, 'g');

/** The names and parameters of one statement. */
export class SqlWriter {
  readonly parameters: Record<string, unknown> = {};
  #names = 0;

  constructor(
    readonly dialect: Dialect,
    /** Whether rows that have been soft-deleted count. */
    readonly withDeleted = false,
  ) {}

  readonly bind: Bind = (value) => {
    const name = this.newName();
    this.parameters[name] = value;
    return `:${name}`;
  };

  /** A writer that goes on from here, and leaves this one as it is. */
  fork(): SqlWriter {
    const fork = new SqlWriter(this.dialect, this.withDeleted);
    fork.#names = this.#names;
    Object.assign(fork.parameters, this.parameters);
    return fork;
  }

  newName(): string {
    return PREFIX + String(++this.#names);
  }

  table({ table }: Stored, alias?: string): string {
    const name = table.map((part) => this.dialect.escape(part)).join('.');
    return alias === undefined ? name : `${name} ${this.dialect.escape(alias)}`;
  }

  column(alias: string, name: string): string {
    return `${this.dialect.escape(alias)}.${this.dialect.escape(name)}`;
  }

  field(alias: string, field: Field): Expression {
    if (isAnnotation(field)) return { sql: annotationSql(this, alias, field), field };
    const { expression, columnName = '' } = storageOf(field);
    return { sql: expression ? `(${expression(this.dialect.escape(alias))})` : this.column(alias, columnName), field };
  }

  /** The tables along `hops` from `parent`, the tests that tie them together, and the alias of the last. */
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

  /** `text` with the placeholders of its database, and their values. */
  finish(text: string): [sql: string, parameters: unknown[]] {
    const { sql, names } = this.compile(text);
    return [sql, names.map((name) => this.parameters[name])];
  }

  /** `text` with the placeholders of its database, and the names of the parameters that they stand for. */
  compile(text: string): { sql: string; names: string[] } {
    const names: string[] = [];
    const sql = text.replace(PARAMETER, (token, name: string) =>
      name in this.parameters ? this.dialect.placeholder(names.push(name)) : token,
    );
    return { sql, names };
  }
}
