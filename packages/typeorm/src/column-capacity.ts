import type { DataSource } from 'typeorm';
import type { Capacity, FieldType } from '../../query';
import { integerRange, MYSQL_TEXT_BYTES } from '../../sql';
import { storedType, type ColumnMetadata } from './column-type';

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
    case 'bigint': {
      // SQLite is given the limits of the others, so that an app can move between them. An `integer` asks for all of its 64 bits.
      const isWide = type === 'bigint' || (dataSource.options.type === 'better-sqlite3' && column.type === 'integer');
      return { range: integerRange(isWide ? 'bigint' : stored, column.unsigned) };
    }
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
