import type { Value } from '../condition';
import type { FieldType } from '../model';

/** Returns a negative number if `a` sorts before `b`, zero if they are equal, and a positive number otherwise. */
export function compareValues(type: FieldType, a: Value, b: Value): number {
  if (type === 'binary') return Buffer.compare(a as Uint8Array, b as Uint8Array);
  if (typeof a !== 'string' && typeof b !== 'string') return Number(a) - Number(b) || 0;
  const isNumeric = type === 'integer' || type === 'bigint' || type === 'decimal';
  return isNumeric ? compareDecimals(String(a), String(b)) : compareCodePoints(String(a), String(b));
}

/** JavaScript's `<` compares UTF-16 code units, which sorts emoji before some other characters. */
function compareCodePoints(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

function compareDecimals(a: string, b: string): number {
  const approximate = Number(a) - Number(b);
  if (approximate) return approximate;
  const [[digitsA, powerA], [digitsB, powerB]] = [parseDecimal(a), parseDecimal(b)];
  const minPower = Math.min(powerA, powerB);
  return Number(digitsA * 10n ** BigInt(powerA - minPower) - digitsB * 10n ** BigInt(powerB - minPower));
}

function parseDecimal(decimal: string): [digits: bigint, powerOfTen: number] {
  const [mantissa = '', exponent = '0'] = decimal.split(/e/i);
  const [whole = '', fraction = ''] = mantissa.split('.');
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}
