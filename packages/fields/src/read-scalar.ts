import { isEmail, isURL } from 'class-validator';
import {
  classNameOf,
  gettext,
  isDate,
  isRecord,
  capacityError,
  formatDecimal,
  toText,
  toValue,
  ValidationError,
  withCode,
  type FieldType,
} from '../../query';
import type { FieldSpec } from './field-spec';
import { instantsAt } from './zones';

const TRUE = /^(true|t|yes|y|on|1)$/i;
const FALSE = /^(false|f|no|n|off|0)$/i;
const DATE = /^(\d{4})-(\d\d?)-(\d\d?)$/;
const TIME = /^(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d{1,6})\d{0,6})?)?$/;
const INSTANT = /^([\d-]+)[T ]([\d:.,]+) ?(Z|([+-]\d\d):?(\d\d)?)?$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;

/** The digits that a float always preserves. A JSON number with more may have been rounded during parsing. */
const FLOAT_DIGITS = 15;

/** Each reader returns `undefined` for input that is not valid for its type. */
const READERS: Record<FieldType, [read: (raw: unknown, spec: FieldSpec) => unknown, message: () => string]> = {
  text: [readText, () => gettext('Give a string, with no NUL or broken character in it.')],
  integer: [readInteger, () => gettext('Give a whole number.')],
  bigint: [readBigint, () => gettext('Give a whole number.')],
  float: [(raw) => toValue('float', normalize(raw)), () => gettext('Give a number, such as 1500 or 1.5.')],
  decimal: [
    readDecimal,
    () => gettext('Give a number with a point for its decimals and no other marks, such as 1500 or 1.50.'),
  ],
  boolean: [readBoolean, () => gettext('Give true or false.')],
  date: [readDate, () => gettext('Give a date that exists, as YYYY-MM-DD.')],
  time: [readTime, () => gettext('Give a time as hh:mm or hh:mm:ss.')],
  instant: [readInstant, () => gettext('Give a date and time, such as 2024-05-01T12:30:00Z.')],
  uuid: [readUuid, () => gettext('Give a UUID.')],
  binary: [
    (raw) => (typeof raw === 'string' && BASE64.test(raw) ? Buffer.from(raw, 'base64') : undefined),
    () => gettext('Give Base64.'),
  ],
  json: [
    (raw) => (isStorableJson(raw) ? raw : undefined),
    () => gettext('Give JSON with no NUL, broken character or endless number.'),
  ],
};

/** Parses `raw`, a JSON value or text, as `type`, and checks it against the limits of `spec`. */
export function readScalar(type: FieldType, spec: FieldSpec, raw: unknown): unknown {
  if (spec.choices && raw !== '') return readChoice(spec.choices, raw);
  const [read, message] = READERS[type];
  const value = read(raw, spec);
  if (value === undefined) throw new ValidationError(message());
  const error = type === 'json' ? undefined : (capacityError({ ...spec, type }, value) ?? outOfBounds(spec, value));
  if (error) throw new ValidationError(error);
  return value;
}

function readChoice(choices: readonly (string | number)[], raw: unknown): unknown {
  const choice = choices.find((candidate) => String(candidate) === toText(raw));
  if (choice !== undefined) return choice;
  const listed = choices.slice(0, 20).join(', ') + (choices.length > 20 ? ', …' : '');
  throw new ValidationError(gettext('Give one of: {choices}.', { choices: listed }), { code: 'invalid_choice' });
}

function outOfBounds(
  { type, minLength, min, max, allowBlank, pattern, format }: FieldSpec,
  value: unknown,
): string[] | undefined {
  if (value === '') return allowBlank ? undefined : withCode('blank', gettext('This field may not be blank.'));
  if (type === 'text' && minLength !== undefined && Array.from(value as string).length < minLength) {
    return withCode('min_length', gettext('Use at least {count} characters.', { count: minLength }));
  }
  if (format === 'email' && !isEmail(value)) return [gettext('Give an email address.')];
  if (format === 'url' && !isURL(value as string, { protocols: ['http', 'https'], require_protocol: true }))
    return [gettext('Give a URL that starts with https://.')];
  if (pattern !== undefined && !new RegExp(`^(?:${pattern})$`, 'u').test(value as string))
    return [gettext('This is not in the right form.')];
  if (min !== undefined && Number(value) < min) return withCode('min_value', gettext('Give at least {min}.', { min }));
  return max !== undefined && Number(value) > max
    ? withCode('max_value', gettext('Give at most {max}.', { max }))
    : undefined;
}

/** Trims text, and converts full-width digits and signs to ASCII. */
function normalize(raw: unknown): unknown {
  if (typeof raw !== 'string') return raw;
  return raw.trim().replace(/[！-～]/g, (wide) => wide.normalize('NFKC'));
}

function normalizedText(raw: unknown): string {
  return typeof raw === 'string' ? (normalize(raw) as string) : '';
}

function tooManyDigits(): ValidationError {
  return new ValidationError(gettext('Send a number with this many digits as a string.'));
}

function readText(raw: unknown, { trim = true }: FieldSpec): string | undefined {
  if (typeof raw === 'number' && Math.abs(raw) > Number.MAX_SAFE_INTEGER) throw tooManyDigits();
  return trim ? toText(raw)?.trim() : toText(raw);
}

function readWhole(raw: unknown): unknown {
  if (typeof raw !== 'number')
    return toValue('bigint', typeof raw === 'string' ? normalizedText(raw).replace(/\.0*$/, '') : raw);
  return Number.isInteger(raw) ? raw : undefined;
}

function readInteger(raw: unknown): unknown {
  const value = readWhole(raw);
  if (value === undefined || Number.isSafeInteger(value)) return value;
  throw new ValidationError(gettext('This number is too large.'));
}

function readBigint(raw: unknown): string | undefined {
  const value = readWhole(raw);
  if (typeof value === 'number' && !Number.isSafeInteger(value)) throw tooManyDigits();
  return toText(value);
}

function readDecimal(raw: unknown, { scale }: FieldSpec): string | undefined {
  const text = toText(normalize(raw));
  if (text === undefined || toValue('decimal', text) === undefined) return undefined;
  if (typeof raw === 'number' && Number(raw.toPrecision(FLOAT_DIGITS)) !== raw && scale === undefined) {
    throw tooManyDigits();
  }
  // As in Django, trailing zeros count, because 1.500 may mean fifteen hundred.
  const places = /\.(\d*)$/.exec(text)?.[1]?.length ?? 0;
  if (scale !== undefined && places > scale)
    throw new ValidationError(gettext('Use at most {count} decimal places.', { count: scale }), {
      code: 'max_decimal_places',
    });
  if (typeof raw === 'number' && Math.abs(raw) >= 10 ** (FLOAT_DIGITS - (scale ?? 0))) throw tooManyDigits();
  return formatDecimal(text, scale ?? places);
}

function readBoolean(raw: unknown): boolean | undefined {
  const text = typeof raw === 'boolean' || typeof raw === 'number' ? String(raw) : normalizedText(raw);
  return TRUE.test(text) || (FALSE.test(text) ? false : undefined);
}

function readDate(raw: unknown): string | undefined {
  const [, year, month = '', day = ''] = DATE.exec(normalizedText(raw)) ?? [];
  return year && (toValue('date', `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`) as string | undefined);
}

function readTime(raw: unknown): string | undefined {
  const [, hour, minute = '', second = '0', fraction] = TIME.exec(normalizedText(raw)) ?? [];
  const time = hour && [hour, minute, second].map((part) => part.padStart(2, '0')).join(':');
  return time && (toValue('time', fraction ? `${time}.${fraction}` : time) as string | undefined);
}

function readInstant(raw: unknown, { timeZone = 'UTC' }: FieldSpec): unknown {
  if (isDate(raw)) return toValue('instant', raw);
  const [, date, time, zone, hours = '+00', minutes = '00'] = INSTANT.exec(normalizedText(raw)) ?? [];
  const wall = `${String(readDate(date))}T${String(readTime(time))}`;
  const instant = toValue('instant', `${wall}${hours}:${minutes}`);
  if (!toValue('date', instant)) return undefined;
  if (zone) return instant;

  const [first, second] = instantsAt(wall, timeZone);
  if (first && !second) return first;
  throw new ValidationError(
    first
      ? gettext('The clocks of {timeZone} show this time twice. Give another, or add an offset such as +01:00.', {
          timeZone,
        })
      : gettext('The clocks of {timeZone} skip this time. Give another, or add an offset such as +01:00.', {
          timeZone,
        }),
  );
}

function readUuid(raw: unknown): unknown {
  return toValue('uuid', normalizedText(raw).replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5'));
}

function isStorableJson(value: unknown): boolean {
  if (typeof value === 'string' || typeof value === 'number') return toText(value) !== undefined;
  if (Array.isArray(value)) return value.every(isStorableJson);
  return !isRecord(value) || (!classNameOf(value) && Object.entries(value).every(isStorableJson));
}
