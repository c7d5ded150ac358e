import type { Driver, EntityMetadata } from 'typeorm';
import type { Field } from '../../../query';
import type { ColumnMetadata } from '../column-type';
import { columnOf } from '../entity-model';
import type { Bind, Dialect, Expression } from './dialect';

/** Keeps our aliases and parameters apart from those in an app's own query builder. */
const PREFIX = 'cbv';

/** The names and parameters of one statement. */
export class SqlWriter {
  readonly parameters: Record<string, unknown> = {};
  #names = 0;

  constructor(
    readonly dialect: Dialect,
    readonly driver: Driver,
    /** Whether rows that have been soft-deleted count. */
    readonly withDeleted: boolean,
  ) {}

  readonly bind: Bind = (value) => {
    const name = this.newName();
    this.parameters[name] = value;
    return `:${name}`;
  };

  newName(): string {
    return PREFIX + String(++this.#names);
  }

  table({ tablePath }: EntityMetadata, alias: string): string {
    const parts = tablePath.split('.').map((part) => this.driver.escape(part));
    return `${parts.join('.')} ${this.driver.escape(alias)}`;
  }

  column(alias: string, column: ColumnMetadata): string {
    const table = this.driver.escape(alias);
    return column.query ? `(${column.query(table)})` : `${table}.${this.driver.escape(column.databaseName)}`;
  }

  field(alias: string, field: Field): Expression {
    return { sql: this.column(alias, columnOf(field)), field };
  }
}
