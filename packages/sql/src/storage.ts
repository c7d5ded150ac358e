// The storage details that an adapter adds to a model, so that SQL can be generated for it.
import { isAnnotation, type Field, type Model, type Relation } from '../../query';
import type { SqlWriter } from './sql-writer';

/**
 * How dates and instants are stored in SQLite, which has no type for them: as `2020-01-02 03:04:05`, as ISO 8601, or as
 * Unix time.
 */
export type TimeFormat = 'text' | 'iso' | 'seconds' | 'milliseconds';

export interface SqlField extends Field {
  readonly columnName: string;
  /** The database's name for the type, in lower case and without a length. */
  readonly storedType: string;
  /** The UTC offset, in minutes, of a column without a time zone. Defaults to the time zone of the process. */
  readonly offset?: number | undefined;
  readonly timeFormat?: TimeFormat | undefined;
  /** Maps each choice to its value in the database, if the app uses a different name. */
  readonly storedChoices?: Readonly<Record<string, string>> | undefined;
  /** Whether the column has a type that we do not know, and so is cast to text to be compared or sorted. */
  readonly isComparedAsText?: boolean;
  /** Whether the ORM replaces the stored value with another one in the rows that it returns. */
  readonly isMasked?: boolean;
  /** Whether it is a join column that is not a member of the model. A row has its value only through the relation. */
  readonly isVirtual?: boolean;
  readonly isAutoIncrement?: boolean;
  /** The inverse of `toStored`. */
  readonly fromStored?: ((stored: unknown) => unknown) | undefined;
  /** Returns the SQL of a computed field, which has no column. */
  readonly expression?: ((table: string) => string) | undefined;
}

/** A table, with the conditions that its rows must match to be visible. */
export interface StoredTable {
  /** The table name, preceded by the schema name if there is one. */
  readonly table: readonly string[];
  readonly visible?: ((sql: SqlWriter, alias: string) => string[]) | undefined;
}

/** One join to a related table. Each pair is a column of the previous table and the matching column of this one. */
export interface Hop extends StoredTable {
  readonly pairs: readonly (readonly [from: string, to: string])[];
}

export interface SqlRelation extends Relation {
  /** Two hops for a many-to-many relation, otherwise one. */
  readonly hops: readonly Hop[];
}

export interface SqlModel extends Model, StoredTable {
  readonly fields: readonly SqlField[];
}

/** Every field in a query comes from the adapter's model, except counts, sums and averages, which need no storage. */
export function storageOf(field: Field): Partial<SqlField> {
  return field;
}

export function hopsOf(relation: Relation): readonly Hop[] {
  return (relation as SqlRelation).hops;
}

export function storedTypeOf(field: Field): string {
  const { storedType = '' } = storageOf(field);
  // The minimum or maximum of an enum is already text.
  return storedType === 'enum' && isAnnotation(field) ? '' : storedType;
}
