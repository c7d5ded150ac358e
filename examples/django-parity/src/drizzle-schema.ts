import { relations } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { engine } from './settings';

// An app has one database, and imports the columns of that. This one has three, typed as the first.
const postgres = {
  ...{ table: pg.pgTable, unique: pg.unique, primaryKey: pg.primaryKey, integer: pg.integer, boolean: pg.boolean },
  id: () => pg.serial().primaryKey(),
  text: (length: number) => pg.varchar({ length }),
  money: () => pg.numeric({ precision: 8, scale: 2 }),
  date: () => pg.date(),
  instant: () => pg.timestamp({ withTimezone: true }),
};
const others: Record<string, unknown> = {
  mysql: {
    ...{
      table: mysql.mysqlTable,
      unique: mysql.unique,
      primaryKey: mysql.primaryKey,
      integer: mysql.int,
      boolean: mysql.boolean,
    },
    id: () => mysql.int().primaryKey().autoincrement(),
    text: (length: number) => mysql.varchar({ length }),
    money: () => mysql.decimal({ precision: 8, scale: 2 }),
    date: () => mysql.date({ mode: 'string' }),
    instant: () => mysql.datetime({ fsp: 6 }),
  },
  sqlite: {
    ...{ table: sqlite.sqliteTable, unique: sqlite.unique, primaryKey: sqlite.primaryKey, integer: sqlite.integer },
    id: () => sqlite.integer().primaryKey({ autoIncrement: true }),
    text: (length: number) => sqlite.text({ length }),
    boolean: () => sqlite.integer({ mode: 'boolean' }),
    money: () => sqlite.numeric(),
    date: () => sqlite.text(),
    instant: () => sqlite.integer({ mode: 'timestamp_ms' }),
  },
};
const { table, unique, primaryKey, id, text, integer, boolean, money, date, instant } =
  engine === 'postgres' ? postgres : (others[engine] as typeof postgres);

const user = table('user', {
  id: id(),
  username: text(30).notNull().unique('user_username_key'),
  password: text(30).notNull(),
  token: text(40).notNull().unique('user_token_key'),
  isStaff: boolean().notNull().default(false),
});

const publisher = table(
  'publisher',
  {
    id: id(),
    name: text(60).notNull(),
    slug: text(60).notNull().unique('publisher_slug_key'),
    country: text(2).notNull(),
    email: text(254),
  },
  ({ name, country }) => [unique('publisher_name_country_key').on(name, country)],
);

const author = table('author', { id: id(), name: text(60).notNull(), born: integer() });

const book = table('book', {
  id: id(),
  title: text(100).notNull(),
  slug: text(100).notNull().unique('book_slug_key'),
  genre: text(10).notNull(),
  pages: integer(),
  price: money().notNull(),
  inPrint: boolean().notNull().default(true),
  publishedOn: date().notNull(),
  reviewedAt: instant(),
  publisherId: integer().notNull(),
  ownerId: integer(),
});

const credit = table(
  '_AuthorToBook',
  { authorId: integer('A').notNull(), bookId: integer('B').notNull() },
  ({ authorId, bookId }) => [primaryKey({ columns: [authorId, bookId] })],
);

export const schema = {
  ...{ user, publisher, author, book, credit },
  userRelations: relations(user, ({ many }) => ({ books: many(book) })),
  publisherRelations: relations(publisher, ({ many }) => ({ books: many(book) })),
  authorRelations: relations(author, ({ many }) => ({ credits: many(credit) })),
  bookRelations: relations(book, ({ one, many }) => ({
    publisher: one(publisher, { fields: [book.publisherId], references: [publisher.id] }),
    owner: one(user, { fields: [book.ownerId], references: [user.id] }),
    credits: many(credit),
  })),
  creditRelations: relations(credit, ({ one }) => ({
    author: one(author, { fields: [credit.authorId], references: [author.id] }),
    book: one(book, { fields: [credit.bookId], references: [book.id] }),
  })),
};

export const tables: unknown = { User: user, Publisher: publisher, Author: author, Book: book };
