// A fast path for reads that uses our own SQL and skips the client's query compiler. It falls back to the client
// wherever the results could differ.
import { isDate, type Includes } from '../../query';
import { memoizePlans, ReadPlan, type RowType, type TableModel, type TableRelation } from '../../sql';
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

/** Returns the read plan for `model` with `includes`, or null if the client is needed. */
export const planOf = memoizePlans((model: TableModel, includes, orm: PrismaOrm) =>
  isPlain(model, includes, orm) ? new ReadPlan(model, includes, orm.dialect, rowTypeOf) : null,
);

function isPlain(model: TableModel, includes: Includes, orm: PrismaOrm): boolean {
  const isRead = ({ hidden, items, prismaType, storedType }: PrismaField): boolean =>
    !hidden && !items && prismaType in DECODERS && PLAIN_TYPES.test(storedType);
  return (
    orm.canReadRaw(model) &&
    (model.fields as PrismaField[]).every(isRead) &&
    [...includes].every(([relation, below]) => isPlain((relation as TableRelation).target, below, orm))
  );
}

function rowTypeOf(model: TableModel): RowType {
  return model.rowType((given) => {
    const field = given as PrismaField;
    const decode = DECODERS[field.prismaType];
    return { decode: (raw) => (raw === null ? null : fromPrisma(field, decode?.(raw, field))) };
  });
}
