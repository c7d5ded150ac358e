import type { Field, Relation } from './model';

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
  | TextTest;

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
  if (all.includes(absorbing)) return absorbing;
  const parts = all.filter((part) => part !== identity);
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? identity);
}
