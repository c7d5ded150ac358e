import type { DataSource, EntityMetadata } from 'typeorm';
import type { FieldType } from '../../query';

export type ColumnMetadata = EntityMetadata['columns'][number];

/** By the name that the driver gives a type. The first match counts. */
const TYPES: readonly [RegExp, FieldType][] = [
  [/^(bigint|int8|unsigned big int)$/, 'bigint'],
  [/^((tiny|small|medium)?int(eger|2|4)?|year)$/, 'integer'],
  [/^(decimal|numeric)$/, 'decimal'],
  [/^(float|real|double( precision)?)$/, 'float'],
  [/^date$/, 'date'],
  [/^(datetime|timestamp)/, 'instant'],
  [/^time( without time zone)?$/, 'time'],
  [/^(bytea|(var)?binary|\w*blob)$/, 'binary'],
  [/char|^\w*text$|^(clob|enum|inet|cidr|macaddr|ltree)$/, 'text'],
];

/** The types that TypeORM stores in a column of another name. */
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

/** The type of the items of a column that holds a list. */
export function itemType(column: ColumnMetadata, dataSource: DataSource): FieldType | undefined {
  return column.isArray ? scalarType(column, dataSource) : undefined;
}

function scalarType(column: ColumnMetadata, dataSource: DataSource): FieldType {
  if (storedType(column, dataSource) === '') return 'text';
  if (column.enum?.every((choice) => typeof choice === 'number') && column.type !== 'set') return 'integer';
  const stored = storedType(column, dataSource);
  return DECLARED.get(column.type) ?? TYPES.find(([pattern]) => pattern.test(stored))?.[1] ?? 'json';
}

/** The database's name for the type of `column`. */
export function storedType(column: ColumnMetadata, dataSource: DataSource): string {
  // A column of a view has none.
  const name: unknown = dataSource.driver.normalizeType(column);
  return typeof name === 'string' ? name.toLowerCase() : '';
}
