import Sqlite from 'better-sqlite3';
import { count, eq, sql } from 'drizzle-orm';
import { drizzle as connect } from 'drizzle-orm/better-sqlite3';
import { integer, sqliteTable, sqliteView, text } from 'drizzle-orm/sqlite-core';
import { drizzle } from 'express-cbv/drizzle';

const books = sqliteTable('books', { id: integer().primaryKey(), shelfName: text().notNull() });
const shelves = sqliteView('shelves').as((query) =>
  query
    .select({
      name: books.shelfName,
      size: count().as('book_count'),
      isFull: sql`count(*) > 1`.mapWith(Boolean).as('is_full'),
    })
    .from(books)
    .groupBy(books.shelfName),
);
const grouped = sqliteView('grouped').as((query) =>
  query
    .select({ book: { id: books.id } })
    .from(books)
    .where(eq(books.id, 1)),
);

const file = new Sqlite(':memory:');
file.exec(`CREATE TABLE books (id integer PRIMARY KEY, shelf_name text);
  INSERT INTO books (shelf_name) VALUES ('a'), ('b'), ('b');
  CREATE VIEW shelves AS SELECT shelf_name, count(*) AS book_count, count(*) > 1 AS is_full FROM books GROUP BY 1`);
const db = connect(file, { schema: { books, shelves, grouped }, casing: 'snake_case' });
const database = drizzle(db, { shelves: { ordering: ['-size'] } });
afterAll(() => file.close());

it('reads the columns and expressions of a view as Drizzle does, with its options', async () => {
  expect(await database.objects(shelves).toArray()).toEqual([
    { name: 'b', size: 2, isFull: true },
    { name: 'a', size: 1, isFull: false },
  ]);
  expect(await database.objects(shelves).filter({ size__lt: 2 }).get()).toMatchObject({ name: 'a' });
});

it('names a view that it cannot read, or that is not in the schema', async () => {
  await expect(database.objects(grouped).toArray()).rejects.toThrow('The view grouped selects "book"');
  const other = sqliteView('other', { id: integer() }).existing();
  await expect(database.objects(other).toArray()).rejects.toThrow('The view other is not in the schema');
});
