import { digitsOf, overflowOf, spellDecimal } from './capacity';
import { ImproperlyConfigured, ValidationError } from './errors';
import type { Field } from './model';
import { toValue } from './values';

/** What `increment` makes. */
export class Increment {
  constructor(readonly amount: number | string | bigint) {}
}

/**
 * For `update`: adds `amount` to what each row has. The row is locked meanwhile, so no other change is lost. Null stays null.
 *
 * @example await books.filter({ pk }).update({ copies: increment(-1) })
 */
export function increment(amount: number | string | bigint = 1): Increment {
  return new Increment(amount);
}

export function checkIncrement({ name, type, toStored }: Field, { amount }: Increment): void {
  const value = toValue(type, amount);
  const isWhole = type === 'float' || type === 'decimal' || /^-?\d+$/.test(String(value));
  if (/^(integer|bigint|float|decimal)$/.test(type) && !toStored && value !== undefined && isWhole) return;
  throw new ImproperlyConfigured(
    `increment(${String(amount)}) cannot be added to "${name}", which holds ${type} values.`,
  );
}

/** The value that a change gives `field` of a row which has `held`. */
export function valueAfter(field: Field, held: unknown, change: unknown): unknown {
  if (!(change instanceof Increment)) return change;
  if (held === null || held === undefined) return null;
  const sum = sumOf(field, [held, change.amount]);
  const fault = overflowOf(field, sum);
  if (fault) throw new ValidationError({ [field.name]: fault });
  return sum;
}

/** Decimals and big integers are added digit for digit. */
export function sumOf({ type, scale }: Field, values: readonly unknown[]): number | string {
  if (type !== 'decimal' && type !== 'bigint') return values.reduce<number>((sum, value) => sum + Number(value), 0);
  const digits = values.map((value) => digitsOf(String(value)));
  const places = digits.reduce((most, { fraction }) => Math.max(most, fraction.length), 0);
  const written = values.reduce<number>(
    (most, value) => Math.max(most, /\.(\d+)$/.exec(String(value))?.[1]?.length ?? 0),
    0,
  );
  const total = digits.reduce(
    (sum, { negative, whole, fraction }) =>
      sum + (negative ? -1n : 1n) * BigInt(`0${whole}${fraction.padEnd(places, '0')}`),
    0n,
  );
  return spellDecimal(`${String(total)}e-${String(places)}`, scale ?? written);
}
