import { EntitySchema } from 'typeorm';
import type { Connection, Engine } from './engines';
import { MYSQL_BINARY } from './engines';

export interface Publisher {
  id: number;
  name: string;
  email: string | null;
  books: Book[];
}

export interface Author {
  id: number;
  name: string;
  born: number | null;
  books: Book[];
}

export interface Book {
  id: number;
  title: string;
  slug: string | null;
  pages: number | null;
  price: string;
  copies: string | null;
  rating: number | null;
  inPrint: boolean;
  publishedOn: string;
  reviewedAt: Date | null;
  version: number;
  publisher: Publisher | null;
  authors: Author[];
}

/** Books, authors and publishers. `binary` orders text by code point; without it each database has its default. */
export function shop(engine: Engine, { binary = false } = {}) {
  const collation = binary ? { postgres: 'C', mysql: MYSQL_BINARY, sqlite: undefined }[engine] : undefined;
  const id = { type: 'int', primary: true, generated: true } as const;
  const text = { type: 'varchar', length: 100, collation } as const;
  const nullable = true;

  const Publisher = new EntitySchema<Publisher>({
    name: 'Publisher',
    columns: { id, name: text, email: { ...text, nullable } },
    relations: { books: { type: 'one-to-many', target: 'Book', inverseSide: 'publisher' } },
    uniques: [{ columns: ['name', 'email'] }],
  });
  const Author = new EntitySchema<Author>({
    name: 'Author',
    columns: { id, name: text, born: { type: 'int', nullable } },
    relations: { books: { type: 'many-to-many', target: 'Book', inverseSide: 'authors' } },
  });
  const Book = new EntitySchema<Book>({
    name: 'Book',
    columns: {
      id,
      title: text,
      slug: { ...text, nullable, unique: true },
      pages: { type: 'int', nullable },
      price: { type: 'decimal', precision: 8, scale: 2, default: '1.00' },
      copies: { type: 'bigint', nullable },
      rating: { type: 'double precision', nullable },
      inPrint: { type: 'boolean', default: true },
      publishedOn: { type: 'date', default: '2020-01-01' },
      reviewedAt: { type: engine === 'postgres' ? 'timestamp' : 'datetime', precision: 6, nullable },
      version: { type: 'int', version: true, default: 1 },
    },
    relations: {
      publisher: { type: 'many-to-one', target: 'Publisher', inverseSide: 'books', onDelete: 'RESTRICT' },
      authors: { type: 'many-to-many', target: 'Author', inverseSide: 'books', joinTable: { name: 'book_authors' } },
    },
  });
  return { Publisher, Author, Book, entities: [Publisher, Author, Book] };
}

export async function emptyShop({ dataSource }: Connection) {
  for (const table of ['book_authors', 'book', 'author', 'publisher']) await dataSource.query(`DELETE FROM ${table}`);
}

/** Stores books with the ids 1 to `count`, straight through TypeORM. */
export async function insertBooks(
  { dataSource }: Connection,
  count: number,
  fields: (id: number) => object = () => ({}),
) {
  const rows = Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    title: `Book ${index + 1}`,
    ...fields(index + 1),
  }));
  for (let start = 0; start < count; start += 500) {
    const insert = dataSource
      .createQueryBuilder()
      .insert()
      .into(
        'Book',
        Object.keys(rows[0]!).map((name) => (name === 'publisher' ? 'publisher.id' : name)),
      );
    await insert
      .values(rows.slice(start, start + 500))
      .updateEntity(false)
      .execute();
  }
}

export async function ids(queryset: { toArray(): Promise<any[]> }) {
  return (await queryset.toArray()).map((row) => row.id);
}
