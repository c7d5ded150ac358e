// Internal: links a serializer to its view or its parent, and gives access to its state.
import type { InputBudget, Siblings } from '../../../fields';
import type { Model, QuerySet } from '../../../query';
import type { SerializerContext } from './declared';
import type { Serializer, SerializerClass, SerializerOptions } from './serializer';
import type { SerializerState } from './serializer-state';

/** What a view or a parent serializer passes to a serializer. */
export interface SerializerBinding {
  readonly table?: () => QuerySet<unknown>;
  /** The view's rows. They may have annotations, or be in a different database from the configured one. */
  readonly rows?: QuerySet<unknown> | undefined;
  /** The relations that the view's reply reads, and the rows that they start from. */
  readonly replyIncludes?: { readonly rows: QuerySet<unknown>; readonly names: readonly string[] } | undefined;
  /** Values that the route or the parent has fixed, so that input cannot set them. */
  readonly fixed?: Readonly<Record<string, unknown>>;
  /** Default values for a new row. */
  readonly defaults?: (model: Model) => Readonly<Record<string, unknown>>;
  /** Rows that the same request deletes or changes. Whether one violates a unique constraint is left to the database. */
  readonly leaving?: (row: unknown) => boolean;
  /** The only fields to show, and the query parameter that asked for them. */
  readonly only?: { readonly names: readonly string[]; readonly parameter: string };
  /** How many serializers it is nested in, since one last nested itself. */
  readonly depth?: number;
  /** The classes of the serializers that it is nested in. */
  readonly lineage?: readonly object[];
  /** Counts the rows that a serializer has shown by nesting itself. */
  readonly recursion?: { rows: number } | undefined;
  /** That of the body which its input is a part of. */
  readonly budget?: InputBudget | undefined;
  /** The items that are at the same place in the body as its input. */
  readonly siblings?: Siblings | undefined;
  /** For a nested row: the name of its relation to the parent. */
  readonly parent?: string | undefined;
}

// The binding is passed in the options, because an app's constructor passes only those on to `super`.
const BINDING = Symbol('binding');
const STATE = Symbol('state');

type BoundOptions = SerializerOptions & { [BINDING]?: SerializerBinding };

/** Creates a serializer for a view or for a parent serializer. */
export function makeSerializer(
  Class: SerializerClass,
  instance: unknown,
  options: SerializerOptions | undefined,
  context: SerializerContext,
  binding: SerializerBinding,
): Serializer {
  const bound: BoundOptions = options ? { ...options, context } : { context };
  bound[BINDING] = binding;
  return new Class(instance as never, bound);
}

export function bindingIn(options: SerializerOptions): SerializerBinding {
  return (options as BoundOptions)[BINDING] ?? {};
}

export function attachState(serializer: object, state: SerializerState): void {
  (serializer as { [STATE]?: SerializerState })[STATE] = state;
}

export function serializerStateOf(serializer: object): SerializerState {
  return (serializer as { [STATE]: SerializerState })[STATE];
}
