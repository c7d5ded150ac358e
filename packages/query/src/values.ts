import type { Value } from './condition';
import { isDate, type Field, type FieldType } from './model';

const INTEGER = /^[+-]?\d{1,300}$/;
const DECIMAL = /^[+-]?(\d{1,300}(\.\d{0,300})?|\.\d{1,300})(e[+-]?\d{1,3})?$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DATE = /^(?!0000)\d{4}-\d\d-\d\d$/;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?$/;
const INSTANT = /^(?<date>.{10})(?:[T ](?<time>[\d:.]+)(?<zone>Z|[+-]\d\d(?::\d\d)?)?)?$/;
const UNSTORABLE = /[\0\p{Surrogate}]/u;

const EARLIEST = Date.parse('0001-01-02T00:00:00.000Z');
const LATEST = Date.parse('9999-12-31T23:59:59.998Z');

const BOOLEANS = new Map<unknown, boolean>([
  ...[true, 1, '1', 'true', 'True'].map((pattern) => [pattern, true] as const),
  ...[false, 0, '0', 'false', 'False'].map((pattern) => [pattern, false] as const),
]);

const READERS: Record<FieldType, (input: unknown) => Value | undefined> = {
  text: toText,
  integer: (input) => toNumber(input, INTEGER),
  bigint: (input) => toNumber(input, INTEGER),
  decimal: (input) => toNumber(input, DECIMAL),
  float: toFloat,
  boolean: (input) => BOOLEANS.get(input),
  date: toDate,
  instant: toInstant,
  time: toTime,
  uuid: (input) => (typeof input === 'string' && UUID.test(input) ? input.toLowerCase() : undefined),
  binary: (input) => (ArrayBuffer.isView(input) ? (input as Uint8Array) : undefined),
  json: () => undefined,
};

export const FIELD_TYPES = Object.keys(READERS);

/** Converts `input` to `type`, or returns `undefined` if it is invalid. An exact number may be returned as a string. */
export function toValue(type: FieldType, input: unknown): Value | undefined {
  return READERS[type](input);
}

/** Converts an unvalidated value from the app to the form that `field` stores. */
export function storedForm(field: Field, input: unknown): unknown {
  try {
    return field.toStored ? field.toStored(input) : input;
  } catch (error) {
    // The app's transformer may not expect a string from a URL.
    if (typeof input === 'string') return NaN;
    throw error;
  }
}

/** Clamps `instant` so that both it and the next millisecond have a four-digit year. */
export function storableInstant(instant: Date): Date {
  return new Date(Math.min(Math.max(instant.getTime(), EARLIEST), LATEST));
}

export function toText(input: unknown): string | undefined {
  if (typeof input === 'bigint' || Number.isFinite(input)) return String(input);
  return typeof input === 'string' && !UNSTORABLE.test(input) ? input : undefined;
}

function toNumber(input: unknown, pattern: RegExp): number | string | undefined {
  if (typeof input === 'number') return Number.isFinite(input) ? input : undefined;
  const text = typeof input === 'bigint' ? String(input) : input;
  if (typeof text !== 'string' || !pattern.test(text)) return undefined;
  if (!INTEGER.test(text)) return text;
  return Number.isSafeInteger(Number(text)) ? Number(text) : String(BigInt(text));
}

function toFloat(input: unknown): number | undefined {
  const value = Number(toNumber(input, DECIMAL));
  return Number.isFinite(value) ? value : undefined;
}

function toDate(input: unknown): string | undefined {
  if (isDate(input)) return toDate(toInstant(input)?.toISOString().slice(0, 10));
  if (typeof input !== 'string' || !DATE.test(input)) return undefined;
  // JavaScript parses 30 February as a day in March.
  return new Date(input).getUTCDate() === Number(input.slice(8)) ? input : undefined;
}

function toTime(input: unknown): string | undefined {
  if (typeof input !== 'string' || !TIME.test(input)) return undefined;
  return input.length === 5 ? `${input}:00` : input.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '');
}

/** A string without an offset is read as UTC, so that the server's time zone does not matter. */
function toInstant(input: unknown): Date | undefined {
  let milliseconds = isDate(input) ? input.getTime() : NaN;
  if (typeof input === 'string') {
    const { date, time = '00:00', zone = 'Z' } = INSTANT.exec(input)?.groups ?? {};
    if (date && toDate(date) && toTime(time))
      milliseconds = Date.parse(`${date}T${time}${zone.length === 3 ? `${zone}:00` : zone}`);
  }
  return Number.isNaN(milliseconds) ? undefined : new Date(milliseconds);
}
