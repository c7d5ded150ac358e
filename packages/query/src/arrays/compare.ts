import type { Value } from '../condition';
import type { Field, FieldType } from '../model';
import { toValue } from '../values';
import { heldBy } from './aggregate';

/** The value that `row` has in `field`, or undefined for a null. */
export function valueAt(row: unknown, field: Field): Value | undefined {
  const held = heldBy(row, field);
  // What cannot be looked for, such as Infinity or a NUL, can still be held.
  if (typeof held === (field.type === 'text' ? 'string' : 'number') && field.type !== 'boolean') return held as Value;
  return toValue(field.type, held);
}

/** Negative, zero or positive, as `a` comes before, with or after `b`. */
export function compareValues(type: FieldType, a: Value, b: Value): number {
  if (type === 'binary') return Buffer.compare(a as Uint8Array, b as Uint8Array);
  if (typeof a !== 'string' && typeof b !== 'string') return Number(a) - Number(b) || 0;
  const isNumeric = type === 'integer' || type === 'bigint' || type === 'decimal';
  return isNumeric ? compareDecimals(String(a), String(b)) : compareCodePoints(String(a), String(b));
}

/** JavaScript's own `<` goes by UTF-16 units, which puts emoji before some other characters. */
function compareCodePoints(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

function compareDecimals(a: string, b: string): number {
  const roughly = Number(a) - Number(b);
  if (roughly) return roughly;
  const [[digitsA, powerA], [digitsB, powerB]] = [exactly(a), exactly(b)];
  const least = Math.min(powerA, powerB);
  return Number(digitsA * 10n ** BigInt(powerA - least) - digitsB * 10n ** BigInt(powerB - least));
}

function exactly(decimal: string): [digits: bigint, powerOfTen: number] {
  const [mantissa = '', exponent = '0'] = decimal.split(/e/i);
  const [whole = '', fraction = ''] = mantissa.split('.');
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}
