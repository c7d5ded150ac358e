import { withCode } from './error-codes';
import type { FieldType } from './model';
import { gettext } from './translation';

/** The size limits of a column. Databases reject or truncate larger values, except SQLite, which stores them. */
export interface Capacity {
  readonly type: FieldType;
  /** In characters. */
  readonly maxLength?: number;
  readonly maxBytes?: number;
  /** The minimum and the maximum. */
  readonly range?: readonly [number | bigint, number | bigint];
  /** The total number of digits in a decimal. `scale` is the number after the point. */
  readonly precision?: number;
  readonly scale?: number;
}

/** Returns a list with one error message if `value` exceeds the limits. `value` must already have the right type. */
export function capacityError(
  { type, maxLength, maxBytes, range, precision, scale }: Capacity,
  value: unknown,
): string[] | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value);
  // Databases count code points, and JavaScript counts UTF-16 units.
  if (
    maxLength !== undefined &&
    text.length > maxLength &&
    Array.from(text.slice(0, 2 * maxLength + 1)).length > maxLength
  ) {
    return withCode('max_length', gettext('Use at most {count} characters.', { count: maxLength }));
  }
  if (maxBytes !== undefined && Buffer.byteLength(text) > maxBytes)
    return withCode('max_length', gettext('Use at most {count} bytes of text.', { count: maxBytes }));
  const number = type === 'bigint' ? BigInt(text) : Number(value);
  if (range && (number < range[0] || number > range[1])) {
    const code = number < range[0] ? 'min_value' : 'max_value';
    return withCode(
      code,
      gettext('Give a number from {min} to {max}.', { min: String(range[0]), max: String(range[1]) }),
    );
  }
  return type === 'decimal' ? excessDigits(text, precision, scale) : undefined;
}

/** Splits a decimal into the digits before and after its point, without an exponent or leading and trailing zeros. */
export function digitsOf(decimal: string): { negative: boolean; whole: string; fraction: string } {
  const [, plainWhole, plainFraction = ''] = /^([1-9]\d*)(?:\.(\d*[1-9])?0*)?$/.exec(decimal) ?? [];
  if (plainWhole) return { negative: false, whole: plainWhole, fraction: plainFraction };
  const [mantissa = '', exponent = '0'] = decimal.replace(/^[+-]/, '').split(/e/i);
  const [before = '', after = ''] = mantissa.split('.');
  const point = before.length + Number(exponent);
  const digits = '0'.repeat(Math.max(-point, 0)) + (before + after).padEnd(point, '0');
  const whole = digits.slice(0, Math.max(point, 0)).replace(/^0+/, '');
  const fraction = digits.slice(Math.max(point, 0)).replace(/0+$/, '');
  return { negative: decimal.startsWith('-') && whole + fraction !== '', whole, fraction };
}

const PLAIN = /^(?:0|[1-9]\d*)(?:\.\d+)?$/;

/** Formats a decimal without an exponent, with at least `scale` decimal places. */
export function formatDecimal(decimal: string, scale = 0): string {
  const point = decimal.indexOf('.');
  const given = point < 0 ? 0 : decimal.length - point - 1;
  if (given <= scale && PLAIN.test(decimal))
    return given === scale ? decimal : `${decimal}${point < 0 ? '.' : ''}${'0'.repeat(scale - given)}`;
  // PostgreSQL's `numeric` also holds NaN and Infinity.
  if (!/\d/.test(decimal)) return decimal;
  const { negative, whole, fraction } = digitsOf(decimal);
  const places = fraction.padEnd(scale, '0');
  return `${negative ? '-' : ''}${whole || '0'}${places && `.${places}`}`;
}

function excessDigits(decimal: string, precision: number | undefined, scale: number | undefined): string[] | undefined {
  const { whole, fraction } = digitsOf(decimal);
  if (scale !== undefined && fraction.length > scale)
    return withCode('max_decimal_places', gettext('Use at most {count} decimal places.', { count: scale }));
  const maxWholeDigits = (precision ?? Infinity) - (scale ?? fraction.length);
  return whole.length > maxWholeDigits
    ? withCode(
        'max_whole_digits',
        gettext('Use at most {count} digits before the decimal point.', { count: maxWholeDigits }),
      )
    : undefined;
}
