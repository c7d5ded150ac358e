import type { DataSource, EntityMetadata } from 'typeorm';
import type { FieldType } from '../../query';
import { typeOfColumn } from '../../sql';

export type ColumnMetadata = EntityMetadata['columns'][number];

/** The declared types that TypeORM may store as a different database type. */
const DECLARED = new Map<unknown, FieldType>([
  [Boolean, 'boolean'],
  ['boolean', 'boolean'],
  ['bool', 'boolean'],
  ['uuid', 'uuid'],
  ['json', 'json'],
  ['simple-json', 'json'],
  ['simple-array', 'json'],
]);

export function columnType(column: ColumnMetadata, dataSource: DataSource): FieldType {
  return column.isArray ? 'json' : scalarType(column, dataSource);
}

/** Returns the item type of an array column. */
export function itemType(column: ColumnMetadata, dataSource: DataSource): FieldType | undefined {
  return column.isArray ? scalarType(column, dataSource) : undefined;
}

function scalarType(column: ColumnMetadata, dataSource: DataSource): FieldType {
  if (storedType(column, dataSource) === '') return 'text';
  if (column.enum?.every((choice) => typeof choice === 'number') && column.type !== 'set') return 'integer';
  const stored = storedType(column, dataSource);
  return DECLARED.get(column.type) ?? typeOfColumn(stored);
}

/** Returns the database's name for the type of `column`. */
export function storedType(column: ColumnMetadata, dataSource: DataSource): string {
  // A view's column has no type.
  const name: unknown = dataSource.driver.normalizeType(column);
  return typeof name === 'string' ? name.toLowerCase() : '';
}
