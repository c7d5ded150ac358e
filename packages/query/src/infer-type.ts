import { isDate, type FieldType } from './model';
import { toValue } from './values';

const DECIMAL = /^-?(?:0|[1-9]\d*)\.(\d+)$/;

/** Infers the common type of `values`, none of which may be null. */
export function inferType(values: readonly unknown[]): FieldType {
  const all = (type: string): boolean => values.every((value) => typeof value === type);
  if (all('string')) return inferFromText(values as readonly string[]);
  if (all('number')) return 'float';
  if (all('bigint')) return 'bigint';
  if (all('boolean')) return 'boolean';
  if (values.every(isDate)) return 'instant';
  if (values.every((value) => ArrayBuffer.isView(value))) return 'binary';
  return values.every((value) => typeof value === 'string' || typeof value === 'number') ? 'text' : 'json';
}

function inferFromText(texts: readonly string[]): FieldType {
  if (texts.every((text) => toValue('date', text) !== undefined)) return 'date';
  // The decimals in a column all have the same scale. Version numbers such as 1.9 and 1.10 do not.
  const scales = new Set(texts.map((text) => DECIMAL.exec(text)?.[1]?.length));
  return scales.size === 1 && !scales.has(undefined) ? 'decimal' : 'text';
}
