import type { Field, Relation } from './model';

/** A checked value of a field, in the form that `toValue` gives. */
export type Value = string | number | boolean | Date | Uint8Array;

/** How a field is compared with a value. */
export type Comparison = '=' | '<' | '<=' | '>' | '>=';

/** The part of a date that a test can read. */
export type DatePart = 'year' | 'month' | 'day';

/** What a test reads: a field, or one part of its date in UTC. */
export interface Operand {
  readonly field: Field;
  readonly part?: DatePart;
}

/** Whether a field has `value` in it: anywhere, at its start, at its end, or at both. */
export interface TextTest {
  readonly kind: 'text';
  readonly field: Field;
  readonly value: string;
  readonly atStart: boolean;
  readonly atEnd: boolean;
  readonly ignoreCase: boolean;
}

/**
 * Which rows a query wants, as the tree that each source compiles.
 * A condition is true or false, never unknown: a test of a null is false, and `not` makes that true.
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

/** At least one related row meets `where`. */
export function some(relation: Relation, where: Condition): Condition {
  return where === NOTHING ? NOTHING : { kind: 'some', relation, where };
}

function join(kind: 'and' | 'or', all: readonly Condition[], neutral: Condition, decisive: Condition): Condition {
  if (all.includes(decisive)) return decisive;
  const parts = all.filter((part) => part !== neutral);
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}
