// Describes Prisma fields as model fields, and converts values to and from Prisma's types.
import { createRequire } from 'node:module';
import { isDate, isRecord, formatDecimal, type FieldType } from '../../query';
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
  Bit: 'text',
  VarBit: 'text',
  Xml: 'text',
  Money: 'decimal',
  Oid: 'integer',
};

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
  const type: FieldType = prismaType === 'Boolean' ? 'boolean' : typeOfColumn(storedType);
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
    nullable: field.nullable ?? false,
    hasDefault: field.default !== undefined || field.isList,
    defaultValue: defaultFunction ? undefined : literalOf(field),
    generated: defaultFunction === 'autoincrement' || (isKey && defaultFunction !== undefined) || field.isUpdatedAt,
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
  if (!isDate(value) || type === 'instant') return value;
  return type === 'date' ? value.toISOString().slice(0, 10) : value.toISOString().slice(11, -1).replace('.000', '');
}

/** Prisma describes the default of a `Json` field as a string. */
function literalOf({ type, default: given }: FieldDescription): unknown {
  return type === 'Json' && typeof given === 'string' ? JSON.parse(given) : given;
}

/** Prisma distinguishes SQL NULL (`DbNull`) from JSON null. */
function dbNull(): unknown {
  return (createRequire(__filename)('@prisma/client/runtime/client') as { DbNull: unknown }).DbNull;
}
