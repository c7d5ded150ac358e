// What a write needs to know about a model, whichever ORM has described it.
import type { ConstraintNames } from '../constraint-errors';
import type { SqlField, SqlModel, SqlRelation } from '../storage';

/** One step to another table: the join columns of this table, and the matching columns of `target`. */
export interface Join {
  readonly target: StoredModel;
  readonly own: readonly SqlField[];
  readonly theirs: readonly SqlField[];
}

/** For a many-to-many relation, `own` and `theirs` are those of the step to the link table. */
export interface StoredRelation extends SqlRelation, Join {
  readonly target: StoredModel;
  /** Whether this side has the foreign key columns. */
  readonly isOwning: boolean;
  /** Whether the app has told the ORM not to write it. */
  readonly isReadOnly?: boolean;
  readonly through?: readonly [toLink: Join, fromLink: Join] | undefined;
  /** What happens to a row that a write leaves out of the relation. By default its foreign key is cleared. */
  readonly onRemove?: 'delete' | 'keep' | undefined;
}

export interface StoredModel extends SqlModel, ConstraintNames {
  readonly name: string;
  readonly fields: readonly SqlField[];
  readonly key: readonly SqlField[];
  readonly relations: readonly StoredRelation[];
  /** The columns that a new row must be given. Any others are left to the database. */
  readonly required: readonly SqlField[];
  /** The columns of each unique constraint other than the primary key. */
  readonly uniqueColumns: readonly (readonly SqlField[])[];
  readonly isView?: boolean;
}
