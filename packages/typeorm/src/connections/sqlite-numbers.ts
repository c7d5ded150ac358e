// SQLite gives decimals and big integers as floats. Querysets give them as strings, as the other databases do.
import type { DataSource } from 'typeorm';
import { spellDecimal } from '../../../query';
import { columnType, type ColumnMetadata } from '../column-type';

const MOST_STATEMENTS = 200;

/** The part of better-sqlite3's statement that is used here. */
export interface SqliteStatement {
  readonly reader: boolean;
  all(...parameters: unknown[]): Record<string, unknown>[];
  columns(): { name: string; table: string | null; column: string | null }[];
  safeIntegers(): unknown;
}

type Convert = (value: number | bigint) => number | string;

/** Gives a function that prepares statements whose rows lose no digit, and keeps the latest. */
export function exactStatements(
  dataSource: DataSource,
  prepare: (sql: string) => SqliteStatement,
): (sql: string) => SqliteStatement {
  const statements = new Map<string, SqliteStatement>();
  return (sql) => {
    const statement = statements.get(sql) ?? makeExact(prepare(sql), dataSource);
    statements.delete(sql);
    statements.set(sql, statement);
    const [oldest = ''] = statements.keys();
    if (statements.size > MOST_STATEMENTS) statements.delete(oldest);
    return statement;
  };
}

function makeExact(statement: SqliteStatement, dataSource: DataSource): SqliteStatement {
  if (!statement.reader) return statement;
  const converters = statement
    .columns()
    .map(({ name, table, column }) => [name, converterOf(findColumn(dataSource, table, column), dataSource)] as const);
  const all = statement.all.bind(statement);
  statement.safeIntegers();
  statement.all = (...parameters) => {
    const rows = all(...parameters);
    for (const row of rows) {
      for (const [name, convert] of converters) {
        const value = row[name];
        if (typeof value === 'number' || typeof value === 'bigint') row[name] = convert(value);
      }
    }
    return rows;
  };
  return statement;
}

function findColumn(dataSource: DataSource, table: string | null, name: string | null): ColumnMetadata | undefined {
  const entity = dataSource.entityMetadatas.find((metadata) => metadata.tableName === table);
  const column = entity?.columns.find((candidate) => candidate.databaseName === name);
  return column?.referencedColumn ?? column;
}

/** A transformer is given the number that it was written for. */
function converterOf(column: ColumnMetadata | undefined, dataSource: DataSource): Convert {
  if (!column || column.transformer) return numberIfSafe;
  const type = columnType(column, dataSource);
  if (type === 'decimal') return (value) => spellDecimal(String(value), column.scale);
  return type === 'bigint' ? String : numberIfSafe;
}

function numberIfSafe(value: number | bigint): number | string {
  return typeof value === 'number' || Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
