// The three models that the suite reads and writes.
import { isDate, ValidationError, type Database, type ModelReference, type QuerySet } from '../../../query';

export type Feature = 'constraints' | 'isolation' | 'reverse relations';

export interface AdapterSubject extends Readonly<Record<ModelName, ModelReference<unknown>>> {
  readonly database: Database;
}

export const FIELDS = {
  Book: {
    id: 'integer',
    title: 'text',
    pages: 'integer',
    price: 'decimal',
    copies: 'bigint',
    rating: 'float',
    inPrint: 'boolean',
    publishedOn: 'date',
    reviewedAt: 'instant',
  },
  Author: { id: 'integer', name: 'text', born: 'integer' },
  Publisher: { id: 'integer', name: 'text', email: 'text' },
} as const;

export type ModelName = keyof typeof FIELDS;

export const RELATIONS: Record<ModelName, Record<string, ModelName>> = {
  Book: { publisher: 'Publisher', authors: 'Author' },
  Author: { books: 'Book' },
  Publisher: { books: 'Book' },
};

export type Row = Record<string, unknown>;
export type Tests = Record<string, (shop: Shop) => Promise<void>>;

export interface Shop extends Readonly<Record<ModelName, QuerySet<unknown>>> {
  readonly database: Database;
  readonly add: (model: ModelName, values: Row) => Promise<Row>;
}

/** A value for every field, so that the suite does not depend on defaults. */
const USUAL: Record<ModelName, Row> = {
  Book: {
    ...{ title: 'Emma', slug: null, pages: null, price: '1.00', copies: null, rating: null, inPrint: true },
    ...{ publishedOn: '2020-01-01', reviewedAt: null, publisher: null, authors: [] },
  },
  Author: { name: 'Larch', born: null },
  Publisher: { name: 'North', email: null },
};

/** Empties the tables. */
export async function openShop(subject: AdapterSubject, lacks: readonly Feature[]): Promise<Shop> {
  const { database } = subject;
  const rows = {
    Book: database.objects(subject.Book),
    Author: database.objects(subject.Author),
    Publisher: database.objects(subject.Publisher),
  };
  for (const all of Object.values(rows)) await all.delete();
  const isOneSided = lacks.includes('reverse relations');
  async function add(model: ModelName, values: Row): Promise<Row> {
    const row = (await rows[model].create({
      ...USUAL[model],
      ...(isOneSided && model !== 'Book' && { books: [] }),
      ...values,
    })) as Row;
    for (const related of isOneSided && model === 'Book' ? [row.publisher ?? [], row.authors].flat() : [])
      (related as { books: Row[] }).books.push(row);
    return row;
  }
  return { database, ...rows, add };
}

/** An ORM may return a big integer as a `bigint` or as a string. */
export function plain(value: unknown): unknown {
  if (isDate(value)) return value.toISOString();
  return typeof value === 'bigint' ? String(value) : value;
}

/** The value of `name` in each row. */
export async function column(rows: QuerySet<unknown>, name = 'title'): Promise<unknown[]> {
  return Array.from(await rows.toArray(), (row) => plain((row as Row)[name]));
}

/** Returns the fields that a write was rejected for, or `stored`. */
export function outcomeOf(write: Promise<unknown>): Promise<string> {
  return write.then(
    () => 'stored',
    (error: unknown) => (error instanceof ValidationError ? Object.keys(error.errors).join() : String(error)),
  );
}
