// What a serializer's `fields` can hold. These only describe: nothing is looked up until the serializer is used.
import type { View, ViewRequest } from '../../../core';
import type { FieldOptions } from '../../../fields';
import { ImproperlyConfigured, type Database, type QuerySet } from '../../../query';
import type { SerializerClass } from './serializer';

/** What a serializer knows of its surroundings. `getSerializerContext` may add to it. */
export interface SerializerContext {
  readonly view?: View;
  readonly request?: ViewRequest;
  /** Where the rows of `model` are. The default is where those of `view` are. */
  readonly database?: Database;
  readonly [name: string]: unknown;
}

export interface AccessOptions {
  /** Where the value is in the row, when that is not the name of the field: `title`, or `publisher.country`. */
  readonly source?: string;
  /** It is in replies, and ignored in input. */
  readonly readOnly?: boolean;
  /** It is taken from input, and never in replies. */
  readonly writeOnly?: boolean;
}

type Presence = Pick<FieldOptions, 'required' | 'allowNull' | 'minLength' | 'maxLength' | 'validators'>;

/** Narrows the rows that a relation may be given, by the request. */
export type Choices<Row> = (
  rows: QuerySet<Row>,
  context: SerializerContext,
) => QuerySet<Row> | PromiseLike<QuerySet<Row>>;

export interface RelatedOptions<Row = unknown> extends AccessOptions, Presence {
  /** The unique field that stands for a row, in place of its primary key. */
  readonly slugField?: string;
  /** The name of a route. A row is then its URL, made with its key or its `slugField`. */
  readonly viewName?: string;
  /** The parameter of that route. The default is `slugField`, else `pk`. */
  readonly lookupUrlKwarg?: string;
  readonly choices?: Choices<Row>;
}

export interface NestedOptions<Row = unknown> extends AccessOptions, Presence {
  /** Whether it is a list. A relation tells that itself. */
  readonly many?: boolean;
  /** The rows that may be linked by their key. The default is all for a many-to-one relation, and else none. */
  readonly choices?: Choices<Row>;
  /** Whether input may change the rows. By default it may not where they are shared and can be chosen. */
  readonly editable?: boolean;
  /** What becomes of a child that the input leaves out. A row of a many-to-many relation is always only unlinked. */
  readonly onRemove?: 'delete' | 'unlink';
}

export interface ComputedOptions {
  /** The relations that the function reads, which are then loaded with the rows. */
  readonly include?: readonly string[];
  /** What it gives, for the OpenAPI document. */
  readonly type?: FieldOptions['type'];
  readonly allowNull?: boolean;
}

/** A field of a serializer for rows of type `T`, as `field`, `computed`, `related`, `nested` and `link` make it. */
export type Declared<T = unknown> =
  | { readonly kind: 'field'; readonly options: FieldOptions & AccessOptions }
  | {
      readonly kind: 'computed';
      compute(row: T, context: SerializerContext): unknown;
      readonly options: ComputedOptions;
    }
  | { readonly kind: 'related'; readonly options: RelatedOptions }
  | { readonly kind: 'link'; readonly options: RelatedOptions }
  | { readonly kind: 'nested'; readonly serializerClass: SerializerClass; readonly options: NestedOptions };

/** The `fields` of a serializer: names of the row's properties, and objects of fields that need more said. */
export type Fields<T> = readonly ((keyof T & string) | Readonly<Record<string, Declared<T>>>)[];

/**
 * A value, with options beyond those of its column and its decorators.
 *
 * @example { name: field({ source: 'title' }), password: field({ writeOnly: true, minLength: 12 }) }
 */
export function field(options: FieldOptions & AccessOptions = {}): Declared {
  return { kind: 'field', options: spelt(options) };
}

/**
 * A read-only value that a function of the row gives.
 *
 * @example { byline: computed((book) => book.authors.map(({ name }) => name).join(), { include: ['authors'] }) }
 */
export function computed<T>(
  compute: (row: T, context: SerializerContext) => unknown,
  options: ComputedOptions = {},
): Declared<T> {
  return { kind: 'computed', compute, options };
}

/**
 * A relation by its key, by a slug or by a URL.
 *
 * @example { owner: related({ slugField: 'username', readOnly: true }) }
 */
export function related<Row = unknown>(options: RelatedOptions<Row> = {}): Declared {
  return { kind: 'related', options: spelt(options) as RelatedOptions };
}

/** The URL of the row itself, at the route called `viewName`. */
export function link(viewName: string, options: Pick<RelatedOptions, 'slugField' | 'lookupUrlKwarg'> = {}): Declared {
  return { kind: 'link', options: { ...options, viewName } };
}

/** Related rows, or an object, as another serializer has them. */
export function nested<Row>(serializerClass: SerializerClass<Row>, options: NestedOptions<Row> = {}): Declared {
  return { kind: 'nested', serializerClass, options: spelt(options) as NestedOptions };
}

/** In plain JavaScript, `write_only` would be ignored, and the value shown. */
function spelt<Options extends object>(options: Options): Options {
  const wrong = Object.keys(options).find((name) => name.includes('_') || name.endsWith('only'));
  if (wrong === undefined) return options;
  throw new ImproperlyConfigured(`A field has no option "${wrong}".`, {
    cure: 'Options are in camelCase, such as writeOnly.',
  });
}
