// Describes Prisma fields as model fields, and converts values to and from Prisma's types.
import { isDate, isRecord, formatDecimal, toValue, type FieldType } from '../../query';
import {
  integerRange,
  MYSQL_TEXT_BYTES,
  typeOfColumn,
  type TimeFormat,
  type ColumnDescription,
  type SqlField,
} from '../../sql';
import type { FieldDescription } from './description';

export interface PrismaField extends SqlField {
  readonly prismaType: string;
}

/** The database type of a field that has no `@db` attribute. */
const DEFAULT_TYPES: Record<string, string> = {
  ...{ String: 'text', Int: 'integer', BigInt: 'bigint', Float: 'double precision', Decimal: 'decimal' },
  ...{ Boolean: 'boolean', DateTime: 'timestamp', Bytes: 'blob', Json: 'json', enum: 'enum' },
};

/** The `@db` attributes whose database type is not just their name in lower case. */
const NATIVE_TYPES: Record<string, string> = {
  Timestamptz: 'timestamp with time zone',
  DoublePrecision: 'double precision',
  Money: 'decimal',
  Oid: 'integer',
};

/** The Prisma types that say more than their database type does, as for `Bytes @db.Bit(8)`. */
const DECLARED: Partial<Record<string, FieldType>> = { Boolean: 'boolean', Bytes: 'binary' };

const MYSQL_STRING_LENGTH = 191;

export function describeField(
  field: FieldDescription,
  provider: string,
  timeFormat: TimeFormat,
  isKey: boolean,
): ColumnDescription & Pick<PrismaField, 'prismaType'> {
  const { name, column, type: prismaType, native: [attribute, [first, second] = []] = [], choices } = field;
  const storedType = attribute
    ? (NATIVE_TYPES[attribute] ?? attribute.replace('Unsigned', '').toLowerCase())
    : (DEFAULT_TYPES[prismaType] ?? '');
  const isComparedAsText = prismaType === 'String' && typeOfColumn(storedType) === 'json';
  const type = DECLARED[prismaType] ?? (isComparedAsText ? 'text' : typeOfColumn(storedType));
  const isPlainString = provider === 'mysql' && prismaType === 'String' && !attribute;
  const capacity = {
    type,
    choices: choices && Object.keys(choices),
    ...(type === 'text' && { maxLength: isPlainString ? MYSQL_STRING_LENGTH : Number(first) || undefined }),
    ...(type === 'text' && provider === 'mysql' && attribute && { maxBytes: MYSQL_TEXT_BYTES[storedType] }),
    ...((type === 'integer' || type === 'bigint') && {
      range: integerRange(storedType, attribute?.startsWith('Unsigned') ?? false),
    }),
    ...(type === 'decimal' && first && { precision: Number(first), scale: Number(second ?? 0) }),
  };
  const defaultFunction = isRecord(field.default) ? field.default.name : undefined;
  return {
    ...{ name, columnName: column, prismaType, storedType, offset: 0, timeFormat, storedChoices: choices },
    ...(field.isList ? { type: 'json', items: capacity } : capacity),
    isComparedAsText,
    toWritable: storedType === 'timetz' && !field.isList ? toInstantOfTime : undefined,
    nullable: field.nullable ?? false,
    hasDefault: field.default !== undefined || field.isList,
    defaultValue: defaultFunction ? undefined : literalOf(field),
    generated: defaultFunction === 'autoincrement' || (isKey && defaultFunction !== undefined) || field.isUpdatedAt,
    isAutoIncrement: defaultFunction === 'autoincrement',
    tracksWrites: field.isUpdatedAt,
  };
}

/** Converts a queryset value to the type that the Prisma client expects. */
export function toPrisma(field: PrismaField, value: unknown, type = field.type): unknown {
  const { prismaType, items } = field;
  if (value === null) return prismaType === 'Json' ? dbNull() : null;
  if (items && type === 'json' && prismaType !== 'Json')
    return (value as unknown[]).map((item) => toPrisma(field, item, items.type));
  if (prismaType === 'BigInt') return BigInt(value as string);
  if (prismaType === 'Int' || prismaType === 'Float') return Number(value);
  return prismaType === 'DateTime'
    ? new Date(type === 'time' ? `1970-01-01T${value as string}Z` : (value as string))
    : value;
}

/** Converts a queryset value to a parameter of a raw statement, which stores what the client would. */
export function toParameter(field: PrismaField, value: unknown, provider: string, type = field.type): unknown {
  const { prismaType, items, storedChoices } = field;
  if (value === null) return null;
  if (prismaType === 'Json')
    return items ? (value as unknown[]).map((item) => JSON.stringify(item)) : JSON.stringify(value);
  if (items && type === 'json')
    return (value as unknown[]).map((item) => toParameter(field, item, provider, items.type));
  if (storedChoices) return storedChoices[value as string] ?? value;
  if (prismaType !== 'DateTime' || provider === 'sqlite') return toPrisma(field, value, type);
  return isDate(value) && provider !== 'mysql' ? value.toISOString() : value;
}

export function fromPrisma(
  field: PrismaField,
  value: unknown,
  { type, scale }: Pick<SqlField, 'type' | 'scale'> = field,
): unknown {
  const { prismaType, items } = field;
  if (value === null || prismaType === 'Json') return value;
  if (items && Array.isArray(value)) return value.map((item) => fromPrisma(field, item, items));
  if (typeof value === 'bigint') return String(value);
  if (type === 'decimal') return formatDecimal((value as { toString(): string }).toString(), scale);
  // Prisma gives an invalid date for `infinity`, `0000-00-00` and a time of over a day.
  if (isDate(value) && Number.isNaN(value.getTime())) return null;
  if (!isDate(value) || type === 'instant') return value;
  return type === 'date' ? value.toISOString().slice(0, 10) : value.toISOString().slice(11, -1).replace('.000', '');
}

/** A `timetz` is shown as a time in UTC, and Prisma takes it as an instant. */
function toInstantOfTime(value: unknown): unknown {
  return toValue('instant', toValue('time', value) ? `1970-01-01T${value as string}Z` : value);
}

/** Prisma describes the default of a `Json` field as a string. */
function literalOf({ type, default: given }: FieldDescription): unknown {
  // Prisma's own parser turns 19.99 into 19.990000000000002.
  if (typeof given === 'number' && !Number.isInteger(given)) return Number(given.toPrecision(15));
  return type === 'Json' && typeof given === 'string' ? JSON.parse(given) : given;
}

/** Prisma distinguishes SQL NULL (`DbNull`) from JSON null. */
function dbNull(): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- It is loaded only if needed, and a bundler follows this.
  return (require('@prisma/client/runtime/client') as { DbNull: unknown }).DbNull;
}
