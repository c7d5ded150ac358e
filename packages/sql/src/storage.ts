// Where and how a model is stored: what an adapter adds to its description, so that SQL can be written for it.
import { isAnnotation, type Field, type Model, type Relation } from '../../query';
import type { SqlWriter } from './sql-writer';

/** How SQLite, which has no type for them, holds dates and instants: `2020-01-02 03:04:05`, ISO 8601, or a count since 1970. */
export type Clock = 'text' | 'iso' | 'seconds' | 'milliseconds';

export interface SqlField extends Field {
  readonly columnName: string;
  /** The database's name for the type, in lower case and without its length. */
  readonly storedType: string;
  /** The minutes by which a column with no zone is ahead of UTC. Without it, the column is in the zone of the process. */
  readonly offset?: number | undefined;
  readonly clock?: Clock | undefined;
  /** What the database calls each choice, where the app has another name for it. */
  readonly storedChoices?: Readonly<Record<string, string>> | undefined;
  /** The ORM gives rows another value than the one that is stored. */
  readonly isMasked?: boolean;
  /** The SQL of a field that is no column. */
  readonly expression?: ((table: string) => string) | undefined;
}

/** A table, and the tests that its rows must pass to count. */
export interface Stored {
  /** The name, after that of its schema if it has one. */
  readonly table: readonly string[];
  readonly visible?: ((sql: SqlWriter, alias: string) => string[]) | undefined;
}

/** One step to a related table. Each pair is a column of the table before it, and the one of this that it equals. */
export interface Hop extends Stored {
  readonly pairs: readonly (readonly [from: string, to: string])[];
}

export interface SqlRelation extends Relation {
  /** Two for a many-to-many relation, and else one. */
  readonly hops: readonly Hop[];
}

export interface SqlModel extends Model, Stored {}

/** Every field of a query comes from the adapter's own model, except a count, a sum or an average, which needs none of this. */
export function storageOf(field: Field): Partial<SqlField> {
  return field;
}

export function hopsOf(relation: Relation): readonly Hop[] {
  return (relation as SqlRelation).hops;
}

export function storedTypeOf(field: Field): string {
  const { storedType = '' } = storageOf(field);
  // The lowest of an enum is already text.
  return storedType === 'enum' && isAnnotation(field) ? '' : storedType;
}
