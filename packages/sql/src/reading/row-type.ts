import type { Relation } from '../../../query';
import type { SqlField } from '../storage';

export type Row = Record<string, unknown>;

/** The values of one row of a result, in the order that they were selected. */
export type Raw = readonly unknown[];

/** How an ORM makes a row of one model from the values that its driver gives. */
export interface RowType {
  readonly columns: readonly RowColumn[];
  newRow(): Row;
  attach(row: Row, relation: Relation, related: Row | Row[] | null): void;
}

export interface RowColumn {
  readonly field: SqlField;
  /** Whether it is selected as text. */
  readonly asText?: boolean;
  readonly decode: (raw: unknown) => unknown;
  /** Needed where the value is no property of the row by the name of its field. */
  readonly store?: (row: Row, value: unknown) => void;
}

/** It is only given the adapter's own models. */
export type RowTypes = (model: never) => RowType;
