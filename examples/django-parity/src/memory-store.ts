import { memory, type MemoryTable } from 'express-cbv';
import { Author, Book, Publisher, User } from './entities';
import type { Data, Store } from './store';

export function memoryStore(): Store {
  const users: MemoryTable = { model: User, rows: [], relations: { books: () => [books] } };
  const publishers: MemoryTable = {
    model: Publisher,
    rows: [],
    fields: { name: 'text' },
    relations: { books: () => [books] },
  };
  const authors: MemoryTable = {
    model: Author,
    rows: [],
    fields: { name: 'text' },
    relations: { books: () => [books] },
  };
  const books: MemoryTable = {
    model: Book,
    rows: [],
    fields: { title: 'text', slug: 'text', price: 'decimal', publishedOn: 'date', reviewedAt: 'instant' },
    relations: { publisher: () => publishers, authors: () => [authors], owner: () => users },
  };

  function reset(data: Data): void {
    const [user, publisher, author] = [
      fill(users, data.users),
      fill(publishers, data.publishers),
      fill(authors, data.authors),
    ];
    books.rows.length = 0;
    for (const row of byId(data.books)) {
      const related = {
        publisher: publisher.get(row.publisher),
        owner: user.get(row.owner) ?? null,
        authors: row.authors.map((id) => author.get(id)),
      };
      const book = Object.assign(new Book(), row, related, { reviewedAt: row.reviewedAt && new Date(row.reviewedAt) });
      books.rows.push(book);
      for (const other of Object.values(related).flat()) other?.books.push(book);
    }
  }
  return { database: memory([users, publishers, authors, books]), reset };
}

/** Replaces the rows of a table that books refer to, and gives them by id. */
function fill(table: MemoryTable, data: readonly { id: number }[]): Map<number | null, { books: object[] }> {
  const rows = byId(data).map((row) => Object.assign(new (table.model as new () => object)(), row, { books: [] }));
  table.rows.length = 0;
  for (const row of rows) table.rows.push(row);
  return new Map(rows.map((row) => [row.id, row]));
}

/** An array keeps its order, and Django's is by id. */
function byId<Row extends { id: number }>(rows: readonly Row[]): Row[] {
  return rows.toSorted((a, b) => a.id - b.id);
}
