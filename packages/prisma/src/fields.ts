// A field of Prisma's as one of ours, and values on their way to it and back.
import { createRequire } from 'node:module';
import { isDate, isRecord, spellDecimal, type FieldType } from '../../query';
import {
  integerRange,
  MYSQL_TEXT_BYTES,
  typeOfColumn,
  type Clock,
  type ColumnDescription,
  type SqlField,
} from '../../sql';
import type { FieldDescription } from './description';

export interface PrismaField extends SqlField {
  readonly prismaType: string;
}

/** The type of a field that has no `@db` attribute. */
const USUAL: Record<string, string> = {
  ...{ String: 'text', Int: 'integer', BigInt: 'bigint', Float: 'double precision', Decimal: 'decimal' },
  ...{ Boolean: 'boolean', DateTime: 'timestamp', Bytes: 'blob', Json: 'json', enum: 'enum' },
};

/** The `@db` attributes that are not the database's own name in lower case. */
const NATIVE: Record<string, string> = {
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
  clock: Clock,
  isKey: boolean,
): ColumnDescription & Pick<PrismaField, 'prismaType'> {
  const { name, column, type: prismaType, native: [attribute, [first, second] = []] = [], choices } = field;
  const storedType = attribute
    ? (NATIVE[attribute] ?? attribute.replace('Unsigned', '').toLowerCase())
    : (USUAL[prismaType] ?? '');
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
  const maker = isRecord(field.default) ? field.default.name : undefined;
  return {
    ...{ name, columnName: column, prismaType, storedType, offset: 0, clock, storedChoices: choices },
    ...(field.isList ? { type: 'json', items: capacity } : capacity),
    nullable: field.nullable ?? false,
    hasDefault: field.default !== undefined || field.isList,
    defaultValue: maker ? undefined : literalOf(field),
    generated: maker === 'autoincrement' || (isKey && maker !== undefined) || field.isUpdatedAt,
    tracksWrites: field.isUpdatedAt,
  };
}

/** A value of ours, as the client takes it. */
export function toPrisma(field: PrismaField, value: unknown, type = field.type): unknown {
  const { prismaType, items } = field;
  if (value === null) return prismaType === 'Json' ? nullOfJson() : null;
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
  if (type === 'decimal') return spellDecimal((value as { toString(): string }).toString(), scale);
  if (!isDate(value) || type === 'instant') return value;
  return type === 'date' ? value.toISOString().slice(0, 10) : value.toISOString().slice(11, -1).replace('.000', '');
}

/** The default of a `Json` field is written as text. */
function literalOf({ type, default: given }: FieldDescription): unknown {
  return type === 'Json' && typeof given === 'string' ? JSON.parse(given) : given;
}

/** Prisma tells the null of a column from that of JSON. */
function nullOfJson(): unknown {
  return (createRequire(__filename)('@prisma/client/runtime/client') as { DbNull: unknown }).DbNull;
}
