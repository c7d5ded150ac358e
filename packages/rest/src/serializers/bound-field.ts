import type { DataClass, FieldSpec, Input, ReadOptions, RowClass, RowFacts } from '../../../fields';
import type { Model, QuerySet, Relation } from '../../../query';
import type { HiddenField } from '../../../rows';
import type { SerializerContext } from './declared';
import type { NestedWriter } from './nested-writer';
import type { RequestDefault } from './request-defaults';
import type { Serializer } from './serializer';
import type { SerializerBinding } from './serializer-binding';

/** A declared field, resolved against the model. */
export interface SerializerField {
  readonly name: string;
  /** The member name in the row, if the value belongs to the row itself. */
  readonly target?: string;
  /** Undefined if the field is read-only. */
  readonly input?: Input;
  /** Undefined if the field is write-only. It may return a promise. */
  readonly output?: (row: unknown) => unknown;
  /** Set if `output` only serializes one property of the row. `spec` describes that property's value. */
  readonly property?: string | undefined;
  readonly spec?: FieldSpec;
  /** Reads the stored value that input would replace. Of a nested row it gives only null, since the row's own fields have the rest. */
  readonly stored?: (row: unknown) => unknown;
  /** The relation that it sets, if it is a `related` field. */
  readonly relation?: Relation;
  /** The rows that a `related` field can be set to, and how the data refers to one. Undefined if it can create rows. */
  readonly choices?: { rows(): Promise<QuerySet<unknown>>; write(row: unknown): unknown; readonly lookup: string };
  /** The relations that it reads. */
  readonly includes: () => readonly string[];
  /** Loads what it reads of `rows` beyond its `includes`. Returns no promise if there is nothing to load. */
  readonly load?: (rows: readonly unknown[]) => Promise<void> | undefined;
  /** The fields of a nested serializer that the user may not read. */
  readonly hiddenFields?: () => readonly HiddenField[];
  readonly requestDefault?: RequestDefault;
  /** Whether replies leave it out for some users, or at some depth. */
  readonly isOptional?: boolean;
  /** Whether it depends on nothing but the model and its options. */
  readonly isShared?: boolean;
  readonly writer?: NestedWriter;
  readonly schema: () => FieldSchema;
}

/** Describes a field's values for tools. With neither `spec` nor `nested`, they can be anything. */
export interface FieldSchema {
  /** Describes the value or, with `many`, each item. */
  readonly spec?: FieldSpec;
  readonly nested?: {
    readonly shown: Serializer;
    /** For a relation: its key fields. `backReference` is its member that refers back to the parent. */
    readonly key: () => readonly KeyField[] | undefined;
    readonly backReference?: string;
    /** Whether `shown` is of a class that the field is within. */
    readonly isRecursive?: boolean;
  };
  readonly many?: boolean;
  /** Whether the value can be null in a reply. `nullableItems` is the same for its items. */
  readonly nullable?: boolean;
  readonly nullableItems?: boolean;
  /** The models of the rows that the value comes from or names. It is null if a scope hides such a row. */
  readonly linksTo?: readonly Model[];
  /** The route that its URLs are built from. */
  readonly viewName?: string;
}

export interface KeyField {
  readonly name: string;
  readonly spec: FieldSpec;
}

/** What a field needs to know about its serializer. */
export interface BindContext {
  readonly className: string;
  readonly context: SerializerContext;
  /** Every row of the model. A plain serializer has no `table` and no `model`. */
  readonly table?: QuerySet<unknown>;
  readonly model?: Model;
  readonly rowClass?: RowClass | undefined;
  /** What describes the fields of a serializer that has no model. */
  readonly dataClass?: DataClass | undefined;
  readonly groups: readonly string[];
  readonly reading: () => ReadOptions;
  readonly rowFacts: () => RowFacts;
  /** The values that a new row of `model` gets by default. */
  readonly defaults: SerializerBinding['defaults'];
  /** How many serializers it is nested in, since one last nested itself. */
  readonly depth: number;
  /** The classes of the serializers that it is nested in, and then its own. */
  readonly lineage: readonly object[];
  readonly recursion: SerializerBinding['recursion'];
}
