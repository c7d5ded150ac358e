import { digitsOf, capacityError, formatDecimal } from './capacity';
import { ImproperlyConfigured, ValidationError } from './errors';
import type { Field } from './model';
import { toValue } from './values';

/** The value that `increment` returns. */
export class Increment {
  constructor(readonly amount: number | string | bigint) {}
}

/**
 * Adds `amount` to each row's current value in an `update`. The row is locked during the update, so no concurrent
 * change is lost. Null stays null.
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

/** Returns the value of `field` after `change`, which may be an increment, is applied to the current value `held`. */
export function valueAfter(field: Field, held: unknown, change: unknown): unknown {
  if (!(change instanceof Increment)) return change;
  if (held === null || held === undefined) return null;
  const sum = sumOf(field, [held, change.amount]);
  const error = capacityError(field, sum);
  if (error) throw new ValidationError({ [field.name]: error });
  return sum;
}

/** Decimals and bigints are added exactly, without converting them to floats. */
export function sumOf({ type, scale }: Field, values: readonly unknown[]): number | string {
  if (type !== 'decimal' && type !== 'bigint') return values.reduce<number>((sum, value) => sum + Number(value), 0);
  const digits = values.map((value) => digitsOf(String(value)));
  const places = digits.reduce((max, { fraction }) => Math.max(max, fraction.length), 0);
  const written = values.reduce<number>(
    (max, value) => Math.max(max, /\.(\d+)$/.exec(String(value))?.[1]?.length ?? 0),
    0,
  );
  const total = digits.reduce(
    (sum, { negative, whole, fraction }) =>
      sum + (negative ? -1n : 1n) * BigInt(`0${whole}${fraction.padEnd(places, '0')}`),
    0n,
  );
  return formatDecimal(`${String(total)}e-${String(places)}`, scale ?? written);
}
