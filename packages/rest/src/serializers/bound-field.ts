import type { FieldSpec, Input, ReadOptions, RowClass } from '../../../fields';
import type { Model, QuerySet } from '../../../query';
import type { SerializerContext } from './declared';
import type { NestedWriter } from './nested-writer';
import type { Serializer } from './serializer';
import type { SerializerBinding } from './serializer-binding';

/** A declared field, resolved against the model. */
export interface BoundField {
  readonly name: string;
  /** Its name in the row, when it is the row's own. */
  readonly target?: string;
  /** Missing when it is read-only. */
  readonly input?: Input;
  /** Missing when it is write-only. It may return a promise. */
  readonly output?: (row: unknown) => unknown;
  /** Where `output` only writes one property of the row: that property, and what it holds. */
  readonly property?: string | undefined;
  readonly spec?: FieldSpec;
  /** The relations that it reads. */
  readonly includes: () => readonly string[];
  /** Whether it depends on nothing but the model and its options. */
  readonly isShared?: boolean;
  readonly writer?: NestedWriter;
  readonly schema: () => FieldSchema;
}

/** What the values of a field look like, for tools that describe it. With neither `spec` nor `nested`, they can be anything. */
export interface FieldSchema {
  /** Of the value, or with `many` of each. */
  readonly spec?: FieldSpec;
  readonly nested?: {
    readonly shown: Serializer;
    /** Of a relation: the fields of its key, and its member that refers back to the parent. */
    readonly key: () => readonly KeyField[] | undefined;
    readonly backReference?: string;
  };
  readonly many?: boolean;
  /** Whether a reply can have null for it, or for an item of it. */
  readonly nullable?: boolean;
  readonly nullableItems?: boolean;
  /** The route that its URLs are made from. */
  readonly viewName?: string;
}

export interface KeyField {
  readonly name: string;
  readonly spec: FieldSpec;
}

/** The serializer that a field is bound in. */
export interface BindContext {
  readonly className: string;
  readonly context: SerializerContext;
  /** Every row of the model. A plain serializer has neither. */
  readonly table?: QuerySet<unknown>;
  readonly model?: Model;
  readonly rowClass?: RowClass | undefined;
  readonly groups: readonly string[];
  readonly reading: () => ReadOptions;
  /** The values that a new row of `model` gets by default. */
  readonly defaults: SerializerBinding['defaults'];
  /** How many serializers it is nested in. */
  readonly depth: number;
}
