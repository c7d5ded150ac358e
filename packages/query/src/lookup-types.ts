// These types parse only the keys that a call passes. Listing every path of a model instead makes the compiler twenty
// times slower.
import type { Aggregate } from './aggregates';
import type { Increment } from './arithmetic';
import type { LinkEdit } from './link-edits';
import type { LookupsIn, Q } from './q';

type Scalar = string | number | bigint | boolean | Date | Uint8Array;
type KeyValue = string | number | bigint | Uint8Array;
type List<Item> = readonly Item[] | ReadonlySet<Item>;

/** The type of a property with nulls, lazy promises and arrays unwrapped. */
type Unwrapped<Property> =
  NonNullable<Awaited<Property>> extends infer Value
    ? Value extends readonly (infer Item)[]
      ? NonNullable<Item>
      : Value
    : never;

type Name<T> = { [K in keyof T & string]-?: T[K] extends (...args: never) => unknown ? never : K }[keyof T & string];

/** A stored row or its key. A key may be a string, as it is in a URL. */
type Reference<Row> = KeyValue | readonly (KeyValue | Date)[] | Partial<Row>;

/** Dates and decimals are strings in rows, and an instant can be passed as a string. */
type Comparable<Value> = Value extends Date ? Date | string : Value extends bigint ? bigint | number | string : Value;

/** A decimal is a string in rows, and may be compared with a number. */
type Bound<Value> = Value extends string ? Value | number : Value;

interface Comparisons<Value> {
  exact: Value | null;
  gt: Bound<Value>;
  gte: Bound<Value>;
  lt: Bound<Value>;
  lte: Bound<Value>;
  in: List<Value | null>;
  range: readonly Bound<Value>[];
  isnull: boolean;
}

type TextOperators = Record<`${'' | 'i'}${'contains' | 'startswith' | 'endswith'}`, string> & { iexact: string | null };

type DateOperators = Record<'year' | 'month' | 'day', number | string> & {
  [K in keyof Comparisons<never> as `${'year' | 'month' | 'day'}__${K}`]: Comparisons<number | string>[K];
};

type Operators<Value> = [Value] extends [Scalar]
  ? Comparisons<Comparable<Value>> &
      ([Value] extends [string] ? TextOperators : unknown) &
      ([Value] extends [string | Date] ? DateOperators : unknown)
  : Comparisons<Reference<Value>>;

/** Appears in the compiler's error, in place of the value's type, when a lookup key is invalid. */
interface NoSuchLookup<Key> {
  readonly noSuchLookup: Key;
}

type ValueAfter<Value, Rest extends string> = unknown extends Value
  ? unknown
  : Rest extends keyof Operators<Value>
    ? Operators<Value>[Rest]
    : [Value] extends [Scalar]
      ? NoSuchLookup<Rest>
      : LookupValue<Value, Rest>;

/** The values that the lookup `Key` accepts on rows of type `T`. */
type LookupValue<T, Key extends string> = Key extends keyof T
  ? ValueAfter<Unwrapped<T[Key]>, 'exact'>
  : Key extends 'pk'
    ? Reference<T> | null
    : Key extends `${infer Head}__${infer Rest}`
      ? Head extends keyof T
        ? ValueAfter<Unwrapped<T[Head]>, Rest>
        : Head extends 'pk'
          ? Rest extends keyof Comparisons<never>
            ? Comparisons<Reference<T>>[Rest]
            : NoSuchLookup<Rest>
          : NoSuchLookup<Head>
      : NoSuchLookup<Key>;

/**
 * A value that is possibly `undefined` is allowed, because every `this.params.x` is under `noUncheckedIndexedAccess`.
 * An actual `undefined` throws at run time.
 */
type CheckedLookups<T, Given> = string extends keyof Given
  ? object
  : {
      [K in keyof Given]: LookupValue<T, K & string> | ([Given[K]] extends [undefined] ? never : undefined);
    };

type LookupErrors<T, Given> = Given extends CheckedLookups<T, Given> ? never : CheckedLookups<T, Given>;

/** `Given` if it is a valid condition on rows of type `T`, otherwise a type that it is not assignable to. */
export type CheckedCondition<T, Given> = unknown extends T
  ? Given
  : [LookupErrors<T, LookupsIn<Given>>] extends [never]
    ? Given
    : Given extends Q<infer Inner>
      ? Q<LookupErrors<T, Inner>>
      : LookupErrors<T, Given>;

export type CheckedConditions<T, Given> = { [Index in keyof Given]: CheckedCondition<T, Given[Index]> };

/** The top-level keys of a condition, for editor completion. */
export type ConditionHints<T> = readonly (Partial<Record<Name<T> | 'pk', unknown>> | object)[];

type IsPath<T, Path, End> = unknown extends T
  ? true
  : Path extends keyof T
    ? Unwrapped<T[Path]> extends End
      ? true
      : unknown extends T[Path]
        ? true
        : false
    : Path extends `${infer Head extends keyof T & string}__${infer Rest}`
      ? IsPath<Unwrapped<T[Head]>, Rest, End>
      : Path extends 'pk'
        ? string extends End
          ? true
          : false
        : false;

/** A name that is not a string literal is checked at run time instead. */
type CheckedPath<T, Given, Path, End> = string extends Given
  ? Given
  : IsPath<T, Path, End> extends true
    ? Given
    : Exclude<Name<T>, Given>;

type CheckedTerm<T, Term> = Term extends `-${infer Path}`
  ? CheckedPath<T, Term, Path, unknown>
  : CheckedPath<T, Term, Term, unknown>;

export type CheckedOrdering<T, Given> = { [Index in keyof Given]: CheckedTerm<T, Given[Index]> };

export type CheckedIncludes<T, Given> = { [Index in keyof Given]: CheckedPath<T, Given[Index], Given[Index], object> };

export type CheckedPaths<T, Given> = { [Index in keyof Given]: CheckedPath<T, Given[Index], Given[Index], unknown> };

export type CheckedAggregates<T, Given> = {
  [K in keyof Given]: Given[K] extends Aggregate<infer Kind, infer Path>
    ? Path extends CheckedPath<T, Path, Path, unknown>
      ? Given[K]
      : Aggregate<Kind, Name<T>>
    : never;
};

/** The type at the end of `Path`. A relation resolves to its key. */
type ValueAt<T, Path> = unknown extends T
  ? unknown
  : Path extends keyof T
    ? Unwrapped<T[Path]> extends Scalar
      ? T[Path]
      : unknown
    : Path extends `${infer Head extends keyof T & string}__${infer Rest}`
      ? ValueAt<Unwrapped<T[Head]>, Rest> | Extract<T[Head], null>
      : unknown;

/** The values that the aggregates `Given` have for the rows `T`. */
export type Aggregated<T, Given> = {
  -readonly [K in keyof Given]: Given[K] extends Aggregate<infer Kind, infer Path>
    ? Kind extends 'count'
      ? number
      : (Kind extends 'avg' ? number : ValueAt<T, Path>) | null
    : never;
};

/** A row of `values()`. */
export type Picked<T, Given extends readonly string[]> = Given extends readonly []
  ? { [K in keyof T as Unwrapped<T[K]> extends Scalar ? K : never]: T[K] }
  : { [Path in Given[number]]: ValueAt<T, Path> };

type Writable<Value> = Value extends Scalar | null | undefined
  ? Comparable<Value>
  : Value extends readonly (infer Item)[]
    ? readonly Writable<Item>[]
    : Reference<Value>;

/** A change that starts from the stored value. */
type Relative<Value> = [Value] extends [number | string | bigint]
  ? Increment
  : Value extends readonly (infer Item extends object)[]
    ? LinkEdit<Writable<Item>>
    : never;

type ValueErrors<T, Given> = {
  [K in keyof Given]: K extends keyof T
    ? unknown extends T[K]
      ? unknown
      : Writable<Awaited<T[K]>> | Relative<NonNullable<Awaited<T[K]>>> | undefined
    : NoSuchField<K>;
};

/** What `create` and `update` accept: any of a row's fields, and its relations as rows or keys. */
export type CheckedValues<T, Given> = unknown extends T
  ? Given
  : string extends keyof Given
    ? Given
    : Given extends ValueErrors<T, Given>
      ? Given
      : ValueErrors<T, Given>;

interface NoSuchField<Key> {
  readonly noSuchField: Key;
}
