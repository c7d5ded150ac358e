// A value of a type that only the database knows is shown as the driver gives it. This makes it fit to be written back.
import { isDate, isRecord } from '../../query';

const INTERVAL_UNIT = /^(years|months|weeks|days|hours|minutes|seconds|milliseconds)$/;

/** The types for which MariaDB rejects the statement, and not just the value, if it is a number. */
const MYSQL_TEXT_ONLY = /^(inet[46]|geometry\w*|(multi)?(point|linestring|polygon))$/;

/** The types that PostgreSQL's driver reads as objects, but only writes as text. */
const POSTGRES_FORMATS: Partial<Record<string, (parts: Record<string, number>) => string | undefined>> = {
  interval: formatInterval,
  point: ({ x, y }) => `(${String(x)},${String(y)})`,
  circle: ({ x, y, radius }) => `<(${String(x)},${String(y)}),${String(radius)}>`,
};

/** Converts `value` to a parameter of PostgreSQL's driver. Returns `undefined` for an object of the wrong shape. */
export function toPostgresParameter(storedType: string, value: unknown): unknown {
  const format = POSTGRES_FORMATS[storedType];
  if (format && Array.isArray(value)) {
    const items = value.map((item) => toPostgresParameter(storedType, item));
    return items.includes(undefined) ? undefined : items;
  }
  if (!format || !isRecord(value) || typeof value.toPostgres === 'function') return value;
  return Object.values(value).every(Number.isFinite) ? format(value as Record<string, number>) : undefined;
}

/**
 * Converts `value` to a parameter of MySQL's or SQLite's driver. Returns `undefined` for a list or an object, which
 * MySQL's driver would write into the statement as SQL, and SQLite's would throw on.
 */
export function toScalarParameter(storedType: string, value: unknown): unknown {
  // MySQL's driver reads bits as bytes, which are shown as Base64.
  if (storedType === 'bit' && typeof value === 'string') return Buffer.from(value, 'base64');
  if (MYSQL_TEXT_ONLY.test(storedType) && (typeof value === 'number' || typeof value === 'boolean')) return undefined;
  return typeof value !== 'object' || isDate(value) || ArrayBuffer.isView(value) ? value : undefined;
}

/** Each part has its sign, or a leading minus could apply to them all. */
function formatInterval(parts: Record<string, number>): string | undefined {
  const entries = Object.entries(parts);
  if (!entries.every(([unit]) => INTERVAL_UNIT.test(unit))) return undefined;
  return entries.map(([unit, amount]) => `${amount < 0 ? '' : '+'}${String(amount)} ${unit}`).join(' ') || '0';
}
