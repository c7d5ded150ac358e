import { isAnnotation, type Annotation } from '../aggregates';
import { sumOf } from '../arithmetic';
import { readMember, type Field } from '../model';
import { toValue } from '../values';
import { compareValues } from './compare';
import { matches, relatedRows } from './matches';

/** Returns the value of `field` in `row`, and computes it if the field is an annotation. */
export function readField(row: unknown, field: Field): unknown {
  return isAnnotation(field) ? aggregateOf([row], field) : readMember(row, field);
}

export function aggregateOf(rows: readonly unknown[], annotation: Annotation): unknown {
  const { name, relations, field, where } = annotation.aggregation;
  const reached = relations.reduce((from, relation) => from.flatMap((row) => relatedRows(row, relation)), rows);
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
