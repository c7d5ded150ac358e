// SQLite returns decimals and bigints as floats. Querysets return them as strings, as on the other databases.
import type { DataSource } from 'typeorm';
import { Memo, formatDecimal } from '../../../query';
import { columnType, type ColumnMetadata } from '../column-type';

const MAX_STATEMENTS = 200;

/** The part of better-sqlite3's statement that is used here. */
export interface SqliteStatement {
  readonly reader: boolean;
  readonly readonly: boolean;
  all(...parameters: unknown[]): Record<string | number, unknown>[];
  run(parameters: unknown[]): { changes: number };
  columns(): { name: string; table: string | null; column: string | null }[];
  raw(): SqliteStatement;
  safeIntegers(isOn: boolean): unknown;
}

/** Prepares statements that read numbers without losing precision, and caches the most recent ones. */
export interface ExactStatements {
  readonly objects: (sql: string) => SqliteStatement;
  readonly arrays: (sql: string) => SqliteStatement;
}

type Convert = (value: number | bigint) => number | string;

export function exactStatements(dataSource: DataSource, prepare: (sql: string) => SqliteStatement): ExactStatements {
  const [objects, arrays] = [new Memo<SqliteStatement>(MAX_STATEMENTS), new Memo<SqliteStatement>(MAX_STATEMENTS)];
  return {
    objects: (sql) => objects.of(sql, () => makeExact(prepare(sql), dataSource, false)),
    arrays: (sql) => arrays.of(sql, () => makeExact(prepare(sql).raw(), dataSource, true)),
  };
}

function makeExact(statement: SqliteStatement, dataSource: DataSource, isRaw: boolean): SqliteStatement {
  if (!statement.reader) return statement;
  const converters = statement.columns().map(({ name, table, column }, position) => ({
    key: isRaw ? position : name,
    convert: converterOf(findColumn(dataSource, table, column), dataSource),
  }));
  const stringConverters = converters.filter(({ convert }) => convert !== numberIfSafe);
  const all = statement.all.bind(statement);
  // BigInts are slow, so a read turns them on, and runs again, only after it sees an unsafe number. A write must not
  // run twice, so it always uses them.
  let isExact = !statement.readonly;
  statement.safeIntegers(isExact);
  statement.all = (...parameters) => {
    let rows = all(...parameters);
    if (!isExact && rows.some(isRounded)) {
      statement.safeIntegers((isExact = true));
      rows = all(...parameters);
    }
    for (const { key, convert } of isExact ? converters : stringConverters) {
      for (const row of rows) {
        const value = row[key];
        if (typeof value === 'number' || typeof value === 'bigint') row[key] = convert(value);
      }
    }
    return rows;
  };
  return statement;
}

function isRounded(row: object): boolean {
  const values: unknown[] = Array.isArray(row) ? row : Object.values(row);
  return values.some((value) => typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER);
}

function findColumn(dataSource: DataSource, table: string | null, name: string | null): ColumnMetadata | undefined {
  const entity = dataSource.entityMetadatas.find((metadata) => metadata.tableName === table);
  const column = entity?.columns.find((candidate) => candidate.databaseName === name);
  return column?.referencedColumn ?? column;
}

/** A column with a transformer stays a number, because that is what the transformer expects. */
function converterOf(column: ColumnMetadata | undefined, dataSource: DataSource): Convert {
  if (!column || column.transformer) return numberIfSafe;
  const type = columnType(column, dataSource);
  if (type === 'decimal') return (value) => formatDecimal(String(value), column.scale);
  return type === 'bigint' ? String : numberIfSafe;
}

function numberIfSafe(value: number | bigint): number | string {
  const number = Number(value);
  return typeof value === 'number' || Number.isSafeInteger(number) ? number : String(value);
}
