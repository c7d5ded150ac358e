import type { DataSource } from 'typeorm';
import type { Capacity, FieldType } from '../../query';
import { integerRange, MYSQL_TEXT_BYTES } from '../../sql';
import { storedType, type ColumnMetadata } from './column-type';

const MAX_FLOAT32 = 3.4e38;

/** Returns the length, range or precision limits of `column`, whose field type is `type`. */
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
      // SQLite gets the limits of the other databases, so that apps stay portable. A column declared as `integer` gets
      // the full 64 bits.
      const isWide = type === 'bigint' || (dataSource.options.type === 'better-sqlite3' && column.type === 'integer');
      return { range: integerRange(isWide ? 'bigint' : stored, column.unsigned) };
    }
    case 'decimal': {
      const precision = column.precision ?? (isMysql ? 10 : undefined);
      return { precision, scale: column.scale ?? (precision && 0) };
    }
    case 'float':
      return stored === (isMysql ? 'float' : 'real') ? { range: [-MAX_FLOAT32, MAX_FLOAT32] } : {};
    default:
      return {};
  }
}
