// A fast path for reads that uses our own SQL and skips the client's query compiler. It falls back to the client
// wherever the results could differ.
import { isDate, type Includes } from '../../query';
import {
  memoizePlans,
  PostgresDialect,
  ReadPlan,
  type RowColumn,
  type RowType,
  type SqlField,
  type TableModel,
  type TableRelation,
} from '../../sql';
import { fromPrisma, type PrismaField } from './fields';
import type { PrismaOrm } from './prisma-orm';

/** Converts the values of a raw query to what `findMany` would return. */
const DECODERS: Partial<Record<string, (raw: unknown, field: PrismaField) => unknown>> = {
  String: (raw) => raw,
  Int: Number,
  Float: Number,
  BigInt: String,
  Decimal: (raw) => raw,
  Boolean: (raw) => Boolean(Number(raw)),
  DateTime: (raw) => (isDate(raw) ? raw : new Date(raw as string)),
  enum: (raw, { storedChoices = {} }) => Object.keys(storedChoices).find((name) => storedChoices[name] === raw) ?? raw,
};

/** The column types that a raw query is known to return in the same way as the client. */
const PLAIN_TYPES =
  /^(text|varchar|uuid|enum|smallint|integer|bigint|double precision|decimal|boolean|date|timestamp|timestamp with time zone)$/;

const POSTGRES = new PostgresDialect();

/** Returns the read plan for `model` with `includes`, or null if the client is needed. */
export const planOf = memoizePlans((model: TableModel, includes, orm: PrismaOrm) =>
  isPlain(model, includes, orm) ? new ReadPlan(model, includes, orm.dialect, rowTypeOf) : null,
);

function isPlain(model: TableModel, includes: Includes, orm: PrismaOrm): boolean {
  const isRead = ({ hidden, items, prismaType, storedType }: PrismaField): boolean =>
    !hidden && !items && prismaType in DECODERS && PLAIN_TYPES.test(storedType);
  // The client reads what it cannot filter or sort by key, so rows without one are read here whatever their types.
  const isKeyless = model.key.length === 0;
  return (
    orm.canReadRaw(model) &&
    (isKeyless || (orm.isCaseSensitive && (model.fields as PrismaField[]).every(isRead))) &&
    [...includes].every(([relation, below]) => isPlain((relation as TableRelation).target, below, orm))
  );
}

function rowTypeOf(model: TableModel): RowType {
  const type = model.rowType((field) => readerOf(field as PrismaField));
  const columns = type.columns.filter(({ field }) => !field.hidden);
  return { ...type, columns: columns.map((column) => ({ ...column, field: withParsedItems(column.field) })) };
}

/** PostgreSQL's driver only parses the arrays of built-in types, which enums and `citext` are not. */
function withParsedItems(field: SqlField): SqlField {
  if (field.items?.type !== 'text') return field;
  return { ...field, expression: (table) => `CAST(${table}.${POSTGRES.escape(field.columnName)} AS text[])` };
}

function readerOf(field: PrismaField): Pick<RowColumn, 'asText' | 'decode'> {
  const { prismaType, items } = field;
  if (prismaType === 'Json' && !items)
    return { asText: true, decode: (raw): unknown => (raw === null ? null : JSON.parse(raw as string)) };
  const decodeItem = DECODERS[prismaType] ?? ((raw: unknown): unknown => raw);
  if (!items) return { decode: (raw) => (raw === null ? null : fromPrisma(field, decodeItem(raw, field))) };
  return {
    decode: (raw) =>
      fromPrisma(
        field,
        ((raw ?? []) as unknown[]).map((item) => decodeItem(item, field)),
      ),
  };
}
