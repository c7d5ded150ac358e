// Reads in our own SQL, which skip the client's query compiler. They step aside wherever the client could give other rows.
import { isDate, type Includes } from '../../query';
import { plansBy, ReadPlan, type RowType, type TableModel, type TableRelation } from '../../sql';
import { fromPrisma, type PrismaField } from './fields';
import type { PrismaOrm } from './prisma-orm';

/** What a raw query gives, as `findMany` would have it. */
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

/** The types that a raw query is known to give as the client does. */
const PLAIN_TYPES =
  /^(text|varchar|uuid|enum|smallint|integer|bigint|double precision|decimal|boolean|date|timestamp|timestamp with time zone)$/;

/** The plan for `model` with `includes`, unless only the client can read them. */
export const planOf = plansBy((model: TableModel, includes, orm: PrismaOrm) =>
  isPlain(model, includes, orm) ? new ReadPlan(model, includes, orm.dialect, rowTypeOf) : null,
);

function isPlain(model: TableModel, includes: Includes, orm: PrismaOrm): boolean {
  const isRead = ({ hidden, items, prismaType, storedType }: PrismaField): boolean =>
    !hidden && !items && prismaType in DECODERS && PLAIN_TYPES.test(storedType);
  return (
    orm.readsPlainly(model) &&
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
