import { foldCase } from '../case-folding';
import type { Comparison, Condition, Operand, TextTest, Value } from '../condition';
import { readMember, type FieldType, type Relation } from '../model';
import { readField } from './aggregate';
import { compareValues, valueAt } from './compare';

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

function compares(row: unknown, { field, part }: Operand, comparison: Comparison, values: readonly Value[]): boolean {
  let actual = valueAt(row, field);
  if (actual === undefined) return false;
  let type: FieldType = field.type;
  if (part) {
    const date = new Date(actual as Date | string);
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
