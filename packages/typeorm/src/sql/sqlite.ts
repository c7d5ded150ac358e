import { foldCase, type Comparison, type DatePart, type Field, type TextTest, type Value } from '../../../query';
import { columnOf } from '../entity-model';
import { isExactNumber, type Bind, type Dialect, type Expression } from './dialect';

/** SQLite's own `lower()` knows only ASCII. The connection gets this function before its first query. */
export const FOLD_CASE = 'express_cbv_fold_case';

const DATE_PARTS: Record<DatePart, string> = { year: '%Y', month: '%m', day: '%d' };

export class SqliteDialect implements Dialect {
  readonly ordersNulls = true;

  /** A `simple-enum` of numbers is stored as text. */
  comparable({ sql, field }: Expression): string {
    return field.choices && field.type === 'integer' ? `CAST(${sql} AS INTEGER)` : sql;
  }

  compare(column: Expression, comparison: Comparison, value: Value, bind: Bind): string {
    const parameter = isNumber(column.field) ? this.number(value, bind) : bind(encode(value));
    return `${this.comparable(column)} ${comparison} ${parameter}`;
  }

  /** One parameter holds the whole list, since a statement can have only so many. */
  isIn(column: Expression, values: readonly Value[], bind: Bind): string {
    const isBinary = column.field.type === 'binary';
    const items = values.map((value) => (isBinary ? Buffer.from(value as Uint8Array).toString('hex') : encode(value)));
    const item = isBinary ? 'unhex(value)' : isNumber(column.field) ? 'CAST(value AS NUMERIC)' : 'value';
    return `${this.comparable(column)} IN (SELECT ${item} FROM json_each(${bind(JSON.stringify(items))}))`;
  }

  /** LIKE ignores the case of ASCII, so it is of no use either way. */
  hasText(column: Expression, { value, atStart, atEnd, ignoreCase }: TextTest, bind: Bind): string {
    const text = ignoreCase ? `${FOLD_CASE}(${asText(column)})` : asText(column);
    const wanted = bind(ignoreCase ? foldCase(value) : value);
    if (atStart && atEnd) return `${text} = ${wanted}`;
    if (atEnd) return `substr(${text}, -length(${wanted}), length(${wanted})) = ${wanted}`;
    return `instr(${text}, ${wanted}) ${atStart ? '= 1' : '> 0'}`;
  }

  datePart({ sql }: Expression, part: DatePart): string {
    return `CAST(strftime('${DATE_PARTS[part]}', ${sql}) AS INTEGER)`;
  }

  number(value: Value, bind: Bind): string {
    return `CAST(${bind(String(value))} AS NUMERIC)`;
  }

  /** The plus hides the declared type, by which a decimal would be rounded to its scale. */
  bookmark(column: Expression): string {
    return `+${this.comparable(column)}`;
  }

  fromBookmark(field: Field, bookmark: unknown, bind: Bind): string {
    return isNumber(field)
      ? this.number(bookmark as Value, bind)
      : bind(typeof bookmark === 'boolean' ? Number(bookmark) : bookmark);
  }
}

function isNumber(field: Field): boolean {
  return isExactNumber(field) || field.type === 'float';
}

/**
 * Instants are text, with milliseconds when TypeORM wrote them and with none when a default did. They are only
 * ever tested with `>=` and `<`, for which the shorter spelling is right for both.
 */
function encode(value: Value): unknown {
  return value instanceof Date
    ? value
        .toISOString()
        .replace('T', ' ')
        .replace(/(\.000)?Z$/, '')
    : value;
}

function asText({ sql, field }: Expression): string {
  const { scale } = columnOf(field);
  if (field.type !== 'decimal' || scale === undefined) return `CAST(${sql} AS TEXT)`;
  return `iif(${sql} IS NULL, NULL, printf('%.${String(scale)}f', ${sql}))`;
}
