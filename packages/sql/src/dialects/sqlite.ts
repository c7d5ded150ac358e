import { foldCase, type Comparison, type DatePart, type Field, type TextTest, type Value } from '../../../query';
import { storageOf, storedTypeOf } from '../storage';
import { casePairsOf, isExactNumber, quoted, type Bind, type Dialect, type Expression } from './dialect';

/** SQLite's own `lower()` knows only ASCII. The connection gets this function before its first query. */
export const FOLD_CASE = 'express_cbv_fold_case';

const MAX_REPLACEMENTS = 4;

const DATE_PARTS: Record<DatePart, string> = { year: '%Y', month: '%m', day: '%d' };

export class SqliteDialect implements Dialect {
  readonly ordersNulls = true;

  escape(name: string): string {
    return quoted(name, '"');
  }

  placeholder(): string {
    return '?';
  }

  text(sql: string): string {
    return `CAST(${sql} AS TEXT)`;
  }

  float(sql: string): string {
    return `CAST(${sql} AS REAL)`;
  }

  /** Some numbers are stored as text, such as those of a `simple-enum`. */
  comparable({ sql, field }: Expression): string {
    const isText = field.choices !== undefined || /^(text|blob)$/.test(storedTypeOf(field));
    return isText && isNumber(field) ? `CAST(${sql} AS NUMERIC)` : sql;
  }

  compare(column: Expression, comparison: Comparison, value: Value, bind: Bind): string {
    const parameter = isNumber(column.field) ? this.number(value, bind) : bind(encode(column.field, value));
    return `${this.comparable(column)} ${comparison} ${parameter}`;
  }

  /** One parameter holds the whole list, since a statement can have only so many. */
  isIn(column: Expression, values: readonly Value[], bind: Bind): string {
    const [only] = values;
    if (only !== undefined && values.length === 1) return this.compare(column, '=', only, bind);
    const isBinary = column.field.type === 'binary';
    const items = values.map((value) =>
      isBinary ? Buffer.from(value as Uint8Array).toString('hex') : encode(column.field, value),
    );
    const item = isBinary ? 'unhex(value)' : isNumber(column.field) ? 'CAST(value AS NUMERIC)' : 'value';
    return `${this.comparable(column)} IN (SELECT ${item} FROM json_each(${bind(JSON.stringify(items))}))`;
  }

  /** LIKE ignores the case of ASCII, so it is of no use either way. */
  hasText(column: Expression, { value, atStart, atEnd, ignoreCase }: TextTest, bind: Bind): string {
    const text = ignoreCase ? folded(this.asText(column), foldCase(value), bind) : this.asText(column);
    const wanted = bind(ignoreCase ? foldCase(value) : value);
    if (atStart && atEnd) return `${text} = ${wanted}`;
    if (atEnd) return `substr(${text}, -length(${wanted}), length(${wanted})) = ${wanted}`;
    return `instr(${text}, ${wanted}) ${atStart ? '= 1' : '> 0'}`;
  }

  datePart(column: Expression, part: DatePart): string {
    return `CAST(strftime('${DATE_PARTS[part]}', ${momentOf(column)}) AS INTEGER)`;
  }

  number(value: Value, bind: Bind): string {
    return `CAST(${bind(String(value))} AS NUMERIC)`;
  }

  /** The plus hides the declared type, by which a decimal would be rounded to its scale. */
  bookmark(column: Expression): string {
    const { field } = column;
    const { clock = 'text' } = storageOf(field);
    if (field.type === 'date' && clock !== 'text') return this.asText(column);
    if (field.type === 'instant' && clock.endsWith('seconds'))
      return `strftime('%Y-%m-%dT%H:%M:%fZ', ${momentOf(column)})`;
    // Some drivers give a big integer as a float.
    return field.type === 'bigint' ? this.text(this.comparable(column)) : `+${this.comparable(column)}`;
  }

  fromBookmark(field: Field, bookmark: unknown, bind: Bind): string {
    if (isNumber(field)) return this.number(bookmark as Value, bind);
    const isCounted = field.type === 'instant' && storageOf(field).clock?.endsWith('seconds');
    return bind(encode(field, isCounted ? new Date(bookmark as string) : (bookmark as Value)));
  }

  /** The value as it is spelt in rows. */
  protected asText(column: Expression): string {
    const { sql, field } = column;
    if (field.type === 'date') return `date(${momentOf(column)})`;
    if (field.type !== 'decimal' || field.scale === undefined) return this.text(sql);
    return `iif(${sql} IS NULL, NULL, printf('%.${String(field.scale)}f', ${sql}))`;
  }
}

/** `text` with the case taken out of the letters of `wanted`. A few beyond ASCII are quicker to replace than to call out for. */
function folded(text: string, wanted: string, bind: Bind): string {
  const pairs = casePairsOf(wanted).filter(([variant]) => !/[A-Z]/.test(variant));
  if (pairs.length > MAX_REPLACEMENTS) return `${FOLD_CASE}(${text})`;
  return pairs.reduce((inner, [from, to]) => `replace(${inner}, ${bind(from)}, ${bind(to)})`, `lower(${text})`);
}

function isNumber(field: Field): boolean {
  return isExactNumber(field) || field.type === 'float';
}

/**
 * As plain text, an instant has milliseconds when an ORM wrote it and none when a default did. Instants are only
 * ever tested with `>=` and `<`, for which the shorter spelling is right for both.
 */
function encode(field: Field, value: Value): unknown {
  const { clock = 'text' } = storageOf(field);
  const instant = field.type === 'date' && clock !== 'text' ? new Date(value as string) : value;
  if (!(instant instanceof Date)) return typeof instant === 'boolean' ? Number(instant) : instant;
  if (clock.endsWith('seconds')) return instant.getTime() / (clock === 'seconds' ? 1000 : 1);
  const iso = instant.toISOString();
  return clock === 'iso' ? iso.replace('Z', '+00:00') : iso.replace('T', ' ').replace(/(\.000)?Z$/, '');
}

/** A date or an instant, as the arguments of SQLite's functions for them. */
function momentOf({ sql, field }: Expression): string {
  const { clock = 'text' } = storageOf(field);
  return clock.endsWith('seconds') ? `${sql}${clock === 'seconds' ? '' : ' / 1000.0'}, 'unixepoch'` : sql;
}
