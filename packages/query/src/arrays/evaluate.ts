// Evaluates conditions and aggregates on the objects of an array. Each can contain the other.
import { isAnnotation, type Annotation } from '../aggregates';
import { sumOf } from '../arithmetic';
import { foldCase } from '../case-folding';
import { EVERYTHING, type Comparison, type Condition, type Operand, type TextTest, type Value } from '../condition';
import { readMember, type Field, type FieldType, type Relation } from '../model';
import type { Visibility } from '../scopes/scopes';
import { toValue } from '../values';
import { compareValues } from './compare';

const COMPARATORS: Record<Comparison, (difference: number) => boolean> = {
  '=': (difference) => difference === 0,
  '<': (difference) => difference < 0,
  '<=': (difference) => difference <= 0,
  '>': (difference) => difference > 0,
  '>=': (difference) => difference >= 0,
};

export function matches(row: unknown, condition: Condition): boolean {
  switch (condition.kind) {
    case 'and':
      return condition.parts.every((part) => matches(row, part));
    case 'or':
      return condition.parts.some((part) => matches(row, part));
    case 'not':
      return !matches(row, condition.part);
    case 'some':
      return relatedRows(row, condition.relation).some((related) => matches(related, condition.where));
    case 'null':
      return (readField(row, condition.field) ?? null) === null;
    case 'compare':
      return compares(row, condition, condition.comparison, [condition.value]);
    case 'in':
      return compares(row, condition, '=', condition.values);
    case 'text':
      return hasText(row, condition);
  }
}

export function relatedRows(row: unknown, relation: Relation): unknown[] {
  return [readMember(row, relation) ?? []].flat();
}

/** Whether a request may see `row`, which `relation` leads to. */
export function isVisible(row: unknown, { target }: Relation, visibility: Visibility | undefined): boolean {
  return !visibility?.isScoped(target) || matches(row, visibility.of(target));
}

function compares(
  row: unknown,
  { field, part, offsets = [] }: Operand,
  comparison: Comparison,
  values: readonly Value[],
): boolean {
  let actual = valueAt(row, field);
  if (actual === undefined) return false;
  let type: FieldType = field.type;
  if (part) {
    const time = new Date(actual as Date | string).getTime();
    const { seconds = 0 } = offsets.findLast(({ from }, index) => index === 0 || from.getTime() <= time) ?? {};
    const date = new Date(time + seconds * 1000);
    actual = { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() }[part];
    type = 'integer';
  }
  return values.some((value) => COMPARATORS[comparison](compareValues(type, actual, value)));
}

function hasText(row: unknown, { field, value, atStart, atEnd, ignoreCase }: TextTest): boolean {
  const actual = valueAt(row, field);
  if (actual === undefined) return false;
  const [text, wanted] = ignoreCase ? [foldCase(String(actual)), foldCase(value)] : [String(actual), value];
  if (atStart) return atEnd ? text === wanted : text.startsWith(wanted);
  return atEnd ? text.endsWith(wanted) : text.includes(wanted);
}

/** Returns the value of `field` in `row`, or `undefined` for null. */
export function valueAt(row: unknown, field: Field): Value | undefined {
  const value = readField(row, field);
  // A row can hold values that a lookup rejects, such as Infinity or a NUL character.
  if (typeof value === (field.type === 'text' ? 'string' : 'number') && field.type !== 'boolean') return value as Value;
  return toValue(field.type, value);
}

/** Returns the value of `field` in `row`, and computes it if the field is an annotation. */
function readField(row: unknown, field: Field): unknown {
  return isAnnotation(field) ? aggregateOf([row], field) : readMember(row, field);
}

export function aggregateOf(rows: readonly unknown[], annotation: Annotation): unknown {
  const { name, relations, along, field, where } = annotation.aggregation;
  const reached = relations.reduce(
    (from, relation, index) =>
      from.flatMap((row) => relatedRows(row, relation)).filter((row) => matches(row, along?.[index] ?? EVERYTHING)),
    rows,
  );
  const counted = reached.filter((row) => matches(row, where));
  const values = field
    ? counted.map((row) => readField(row, field) ?? null).filter((value) => value !== null)
    : counted;
  if (name === 'count') return values.length;
  if (!field || values.length === 0) return null;
  if (name === 'sum') return sumOf(annotation, values);
  if (name === 'avg') return Number(sumOf(field, values)) / values.length;
  const order = (a: unknown, b: unknown): number =>
    compareValues(field.type, toValue(field.type, a) ?? 0, toValue(field.type, b) ?? 0);
  return values.reduce((best, value) => (order(value, best) * (name === 'min' ? -1 : 1) > 0 ? value : best));
}
