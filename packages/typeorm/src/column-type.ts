import type { DataSource, EntityMetadata } from 'typeorm';
import type { Field, FieldType } from '../../query';
import { toPostgresParameter, toScalarParameter, typeOfColumn } from '../../sql';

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

/** The types whose values TypeORM converts by itself, though they are not JSON. */
const CONVERTED = /^(jsonb?|simple-json|simple-array|set|hstore|cube|(half)?vec(tor)?)$/;

/** The types whose arrays PostgreSQL's driver leaves as text, such as `{a,b}`. */
const UNPARSED_ARRAYS = /^(citext|ltree|tsvector|tsquery|xml|bit.*|(int[48]|ts|tstz|date)range|\w+multirange)$/;

export function columnType(column: ColumnMetadata, dataSource: DataSource): FieldType {
  if (column.isArray) return 'json';
  return isComparedAsText(column, dataSource) ? 'text' : scalarType(column, dataSource);
}

/** Rows are looked up by their key, so a key of an unknown type is taken as text. */
export function isComparedAsText(column: ColumnMetadata, dataSource: DataSource): boolean {
  return column.isPrimary && !column.isArray && isUnknown(column, dataSource);
}

/** Returns the item type of a column whose values are arrays. */
export function itemType(column: ColumnMetadata, dataSource: DataSource): FieldType | undefined {
  const isParsed = column.isArray && !UNPARSED_ARRAYS.test(storedType(column, dataSource));
  return isParsed ? scalarType(column, dataSource) : undefined;
}

/** Returns the conversion that lets a column of an unknown type take back the values that it gives. */
export function toWritableOf(column: ColumnMetadata, dataSource: DataSource): Field['toWritable'] {
  if (!isUnknown(column, dataSource)) return undefined;
  const convert = dataSource.options.type === 'postgres' ? toPostgresParameter : toScalarParameter;
  const stored = storedType(column, dataSource);
  return (value) => convert(stored, value);
}

/** Whether TypeORM passes the values of a column to the driver as they are, and we do not know their type. */
function isUnknown(column: ColumnMetadata, dataSource: DataSource): boolean {
  const isGeoJson = dataSource.options.type === 'postgres' && dataSource.driver.spatialTypes.includes(column.type);
  return (
    !column.transformer &&
    !isGeoJson &&
    !CONVERTED.test(String(column.type)) &&
    scalarType(column, dataSource) === 'json'
  );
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
