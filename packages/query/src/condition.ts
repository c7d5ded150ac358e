import type { Field, Relation } from './model';
import type { Pattern } from './regex';
import type { Query, Source } from './source';

/** A validated field value, in the form that `toValue` returns. */
export type Value = string | number | boolean | Date | Uint8Array;

/** How a field is compared with a value. */
export type Comparison = '=' | '<' | '<=' | '>' | '>=';

/** The part of a date that a condition can compare. */
export type DatePart = 'year' | 'month' | 'day';

/** How far a time zone is ahead of UTC, from an instant on. The first of a list also holds before that. */
export interface ZoneOffset {
  readonly from: Date;
  readonly seconds: number;
}

/** The left side of a comparison: a field, or one part of its date in UTC. */
export interface Operand {
  readonly field: Field;
  readonly part?: DatePart;
  /** The offsets of the time zone in which `part` of an instant is read, in order. Without them, that is UTC. */
  readonly offsets?: readonly ZoneOffset[] | undefined;
}

/** Tests whether a field contains `value`: anywhere, at the start, at the end, or as the whole text. */
export interface TextTest {
  readonly kind: 'text';
  readonly field: Field;
  readonly value: string;
  readonly atStart: boolean;
  readonly atEnd: boolean;
  readonly ignoreCase: boolean;
}

/** A field of a row, or of the row that its to-one `relations` lead to. */
export interface Column {
  readonly relations: readonly Relation[];
  readonly field: Field;
}

/** Compares two values of one row. */
export interface ColumnTest {
  readonly kind: 'columns';
  readonly left: Column;
  readonly comparison: Comparison;
  readonly right: Column;
}

/** Tests whether `fields` equal the `select` columns of some row of another query. */
export interface SubqueryTest {
  readonly kind: 'subquery';
  readonly fields: readonly Field[];
  readonly source: Source;
  readonly query: Query;
  readonly select: readonly Column[];
  /** Whether `unscoped()` has exempted the subquery from scopes. */
  readonly isUnscoped: boolean;
}

export type JsonType = 'text' | 'float' | 'boolean' | 'json';

/** Tests the value under `keys` in a JSON field. One that is not of `type` counts as null. */
export interface JsonTest {
  readonly kind: 'json';
  readonly field: Field;
  readonly keys: readonly string[];
  /** `json` is any type. */
  readonly type: JsonType;
  readonly test: Condition;
}

/** Tests whether a field, or the value under `keys` in it, is an array that has `item`. */
export interface ItemTest {
  readonly kind: 'item';
  readonly field: Field;
  readonly keys: readonly string[];
  readonly item: string | number | boolean;
}

/** Tests whether `pattern` is found in a field. */
export interface RegexTest {
  readonly kind: 'regex';
  readonly field: Field;
  readonly pattern: Pattern;
}

/**
 * The filter of a query, as a tree that each source compiles.
 * Unlike in SQL, a condition is never unknown: a comparison with a null is false, and `not` makes that true.
 */
export type Condition =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Condition[] }
  | { readonly kind: 'not'; readonly part: Condition }
  | { readonly kind: 'some'; readonly relation: Relation; readonly where: Condition }
  | { readonly kind: 'null'; readonly field: Field }
  | (Operand & { readonly kind: 'compare'; readonly comparison: Comparison; readonly value: Value })
  | (Operand & { readonly kind: 'in'; readonly values: readonly Value[] })
  | TextTest
  | ColumnTest
  | SubqueryTest
  | JsonTest
  | ItemTest
  | RegexTest;

export const EVERYTHING: Condition = { kind: 'and', parts: [] };
export const NOTHING: Condition = { kind: 'or', parts: [] };

export function and(parts: readonly Condition[]): Condition {
  return join('and', parts, EVERYTHING, NOTHING);
}

export function or(parts: readonly Condition[]): Condition {
  return join('or', parts, NOTHING, EVERYTHING);
}

export function not(part: Condition): Condition {
  if (part === EVERYTHING) return NOTHING;
  if (part === NOTHING) return EVERYTHING;
  return part.kind === 'not' ? part.part : { kind: 'not', part };
}

/** Matches if at least one related row matches `where`. */
export function some(relation: Relation, where: Condition): Condition {
  return where === NOTHING ? NOTHING : { kind: 'some', relation, where };
}

function join(kind: 'and' | 'or', all: readonly Condition[], identity: Condition, absorbing: Condition): Condition {
  if (all.length < 2) return all[0] ?? identity;
  if (all.includes(absorbing)) return absorbing;
  const parts = all.filter((part) => part !== identity);
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? identity);
}
