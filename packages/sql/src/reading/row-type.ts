import type { Relation, Visibility } from '../../../query';
import type { SqlField } from '../storage';

export type Row = Record<string, unknown>;

/** The values of one result row, in select order. */
export type Raw = readonly unknown[];

/** Describes how an ORM builds a row of one model from the values that its driver returns. */
export interface RowType {
  readonly columns: readonly RowColumn[];
  newRow(): Row;
  attach(row: Row, relation: Relation, related: Row | Row[] | null): void;
}

export interface RowColumn {
  readonly field: SqlField;
  /** Whether the column is cast to text when selected. */
  readonly asText?: boolean;
  readonly decode: (raw: unknown) => unknown;
  /** Assigns the value. Only needed if it is not stored as `row[field.name]`. */
  readonly store?: (row: Row, value: unknown) => void;
}

/** Returns the row type of a model. Only called with the adapter's own models. */
export type RowTypes = (model: never) => RowType;

/** How the rows of a plan are built. */
export interface RowShapes {
  readonly types: RowTypes;
  /** For a plan that reads under scopes: the models whose rows may be hidden. */
  readonly isScoped?: Visibility['isScoped'] | undefined;
}
