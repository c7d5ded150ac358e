import type { DataSource } from 'typeorm';
import type { Comparison, DatePart, Field, TextTest, Value } from '../../../query';
import { storedType } from '../column-type';
import { columnOf } from '../entity-model';
import { asSingle, isExactNumber, like, type Bind, type Dialect, type Expression } from './dialect';
import { localOffset } from './wall-clock';

const MINUTE = 60_000;
const ASCII = /^[ -~]*$/;

export class MysqlDialect implements Dialect {
  readonly ordersNulls = false;
  readonly lockModes = { update: 'pessimistic_write', delete: 'pessimistic_write' } as const;
  readonly #dataSource: DataSource;

  constructor(dataSource: DataSource) {
    this.#dataSource = dataSource;
  }

  /** An enum is ordered by position, yet compared as text. */
  comparable({ sql, field }: Expression): string {
    if (this.#storedType(field) !== 'enum') return sql;
    return field.type === 'integer' ? `CAST(CONCAT(${sql}) AS SIGNED)` : `CONCAT(${sql})`;
  }

  compare(column: Expression, comparison: Comparison, value: Value, bind: Bind): string {
    if (comparison === '=') return this.isIn(column, [value], bind);
    return `${this.comparable(column)} ${comparison} ${this.#parameter(column.field, value, bind)}`;
  }

  /** The usual collations ignore case, accents and spaces at the end. The first test finds the index. */
  isIn(column: Expression, values: readonly Value[], bind: Bind): string {
    const { sql, field } = column;
    if (field.type !== 'text') {
      return `${this.comparable(column)} IN (${values.map((value) => this.#parameter(field, value, bind)).join(', ')})`;
    }
    const list = values.map(bind);
    // Text that an older character set cannot hold would be an error. Given a collation, the column gives way.
    const roughly = values.every((value) => ASCII.test(String(value))) ? list : list.map(mindingCase);
    return `(${sql} IN (${roughly.join(', ')}) AND ${bytesOf(sql)} IN (${list.map(bytesOf).join(', ')}))`;
  }

  hasText({ sql }: Expression, test: TextTest, bind: Bind): string {
    if (!test.ignoreCase) return like(mindingCase(sql), test, (pattern) => mindingCase(bind(pattern)));
    // No collation ignores case and minds accents on both MariaDB and MySQL, and LOWER() knows an old Unicode.
    const literal = test.value.replace(/[^\w\P{ASCII}]/gu, '\\$&');
    const pattern = `(?i)${test.atStart ? '\\A' : ''}${literal}${test.atEnd ? '\\z' : ''}`;
    return `${mindingCase(sql)} REGEXP ${mindingCase(bind(pattern))}`;
  }

  datePart({ sql, field }: Expression, part: DatePart): string {
    if (field.type !== 'instant') return `EXTRACT(${part} FROM ${sql})`;
    return `EXTRACT(${part} FROM ${sql} - INTERVAL (${String(this.#fixedOffset() ?? localOffset(sql))}) MINUTE)`;
  }

  /** Text would be compared as a float, and lose digits. */
  number(value: Value, bind: Bind): string {
    return Number.isSafeInteger(value) ? bind(value) : `CAST(${bind(String(value))} AS DECIMAL(65, 30))`;
  }

  bookmark(column: Expression): string {
    const { sql, field } = column;
    if (field.type === 'float') return `${sql} + 0e0`;
    return field.type === 'binary' ? sql : `CAST(${this.comparable(column)} AS CHAR)`;
  }

  fromBookmark(field: Field, bookmark: unknown, bind: Bind): string {
    return isExactNumber(field) ? this.number(bookmark as string, bind) : bind(bookmark);
  }

  #parameter(field: Field, value: Value, bind: Bind): string {
    if (isExactNumber(field)) return this.number(value, bind);
    if (value instanceof Date && this.#isPastTheEnd(value)) return bind('9999-12-31 23:59:59.999999');
    return bind(this.#storedType(field) === 'float' ? asSingle(value) : value);
  }

  /** The minutes by which the times that the driver writes are ahead of UTC, unless they are in local time. */
  #fixedOffset(): number | undefined {
    const { timezone = 'local' } = this.#dataSource.options as { timezone?: string };
    if (timezone === 'local') return undefined;
    return (Date.parse('1970-01-02T00:00Z') - Date.parse(`1970-01-02T00:00${timezone}`)) / MINUTE;
  }

  /** East of UTC, the last hours of the year 9999 fall in a year that the database cannot read. */
  #isPastTheEnd(instant: Date): boolean {
    const offset = this.#fixedOffset() ?? -instant.getTimezoneOffset();
    return new Date(instant.getTime() + offset * MINUTE).getUTCFullYear() > 9999;
  }

  #storedType(field: Field): string {
    return storedType(columnOf(field), this.#dataSource);
  }
}

function mindingCase(sql: string): string {
  return `CONVERT(${sql} USING utf8mb4) COLLATE utf8mb4_bin`;
}

function bytesOf(sql: string): string {
  return `CAST(CONVERT(${sql} USING utf8mb4) AS BINARY)`;
}
