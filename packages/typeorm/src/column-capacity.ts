import type { DataSource } from 'typeorm';
import type { Capacity, FieldType } from '../../query';
import { storedType, type ColumnMetadata } from './column-type';

/** SQLite has no such limits. It is given those of the others, so that an app can move between them. */
const BITS: Record<string, bigint> = { tinyint: 8n, smallint: 16n, int2: 16n, mediumint: 24n };
const MYSQL_TEXT_BYTES: Record<string, number> = { tinytext: 255, text: 65_535, mediumtext: 16_777_215 };
const LARGEST_SINGLE = 3.4e38;

/** What `column`, which holds values of `type`, has room for. */
export function capacityOf(column: ColumnMetadata, type: FieldType, dataSource: DataSource): Omit<Capacity, 'type'> {
  const stored = storedType(column, dataSource);
  const isMysql = /^(mysql|mariadb)$/.test(dataSource.options.type);
  switch (type) {
    case 'text': {
      const implied = stored === 'varchar' && isMysql ? 255 : /^char(acter)?$/.test(stored) ? 1 : undefined;
      return { maxLength: Number(column.length) || implied, maxBytes: isMysql ? MYSQL_TEXT_BYTES[stored] : undefined };
    }
    case 'integer':
    case 'bigint':
      return { range: integerRange(column, type === 'bigint' ? 64n : (BITS[stored] ?? 32n), dataSource) };
    case 'decimal': {
      const precision = column.precision ?? (isMysql ? 10 : undefined);
      return { precision, scale: column.scale ?? (precision && 0) };
    }
    case 'float':
      return stored === (isMysql ? 'float' : 'real') ? { range: [-LARGEST_SINGLE, LARGEST_SINGLE] } : {};
    default:
      return {};
  }
}

function integerRange(column: ColumnMetadata, bits: bigint, dataSource: DataSource): [bigint, bigint] {
  // An `integer` is how an app on SQLite asks for all of its 64 bits, such as for a time in milliseconds.
  const width = dataSource.options.type === 'better-sqlite3' && column.type === 'integer' ? 64n : bits;
  return column.unsigned ? [0n, 2n ** width - 1n] : [-(2n ** (width - 1n)), 2n ** (width - 1n) - 1n];
}
