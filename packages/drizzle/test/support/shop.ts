import { relations, sql } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { drizzle } from 'express-cbv/drizzle';
import { bookFieldsOn } from '../../../sql/test/support/shop-tables';
import type { Engine } from '../../../typeorm/test/support/engines';
import { connectDrizzle } from '../../../typeorm/test/support/drivers';

const DIALECTS = {
  postgres: () => ({
    ...{ core: pg, table: pg.pgTable, int: pg.integer, text: pg.varchar, id: () => pg.serial().primaryKey() },
    ...{
      price: pg.numeric({ precision: 8, scale: 2 }),
      copies: pg.bigint({ mode: 'bigint' }),
      rating: pg.doublePrecision(),
    },
    ...{ inPrint: pg.boolean(), publishedOn: pg.date(), reviewedAt: pg.timestamp({ withTimezone: true }) },
  }),
  mysql: () => ({
    ...{
      core: mysql,
      table: mysql.mysqlTable,
      int: mysql.int,
      text: mysql.varchar,
      id: () => mysql.int().primaryKey().autoincrement(),
    },
    ...{
      price: mysql.decimal({ precision: 8, scale: 2 }),
      copies: mysql.bigint({ mode: 'bigint' }),
      rating: mysql.double(),
    },
    ...{
      inPrint: mysql.boolean(),
      publishedOn: mysql.date({ mode: 'string' }),
      reviewedAt: mysql.datetime({ fsp: 6 }),
    },
  }),
  sqlite: () => ({
    ...{
      core: sqlite,
      table: sqlite.sqliteTable,
      int: sqlite.integer,
      text: sqlite.text,
      id: () => sqlite.integer().primaryKey(),
    },
    ...{ price: sqlite.numeric(), copies: sqlite.numeric({ mode: 'bigint' }), rating: sqlite.real() },
    ...{
      inPrint: sqlite.integer({ mode: 'boolean' }),
      publishedOn: sqlite.text(),
      reviewedAt: sqlite.integer({ mode: 'timestamp_ms' }),
    },
  }),
};

export function openShop(engine: Engine, url: string) {
  const { core, table, int, text, id, price, inPrint, ...others }: any = DIALECTS[engine]();
  const name = () => text({ length: 100 });
  const Publisher = table('publisher', { id: id(), name: name().notNull(), email: name() }, (row: any) => [
    core.unique('publisher_name_email_key').on(row.name, row.email),
  ]);
  const Author = table('author', { id: id(), name: name().notNull(), born: int('born_in') });
  const Book = table('book', {
    ...{ id: id(), title: name().notNull(), slug: name().unique('book_slug_key'), pages: int(), publisherId: int() },
    ...{ price: price.notNull().default('1'), inPrint: inPrint.notNull().default(true), ...others },
  });
  const Credit = table('credit', { bookId: int().notNull(), authorId: int().notNull() }, (row: any) => [
    core.primaryKey({ columns: [row.bookId, row.authorId] }),
  ]);
  const to = (one: any, target: any, field: any) => one(target, { fields: [field], references: [target.id] });
  const schema = {
    ...{ Publisher, Author, Book, Credit },
    ofPublisher: relations(Publisher, ({ many }) => ({ books: many(Book) })),
    ofAuthor: relations(Author, ({ many }) => ({ credits: many(Credit) })),
    ofBook: relations(Book, ({ one, many }) => ({
      publisher: to(one, Publisher, Book.publisherId),
      credits: many(Credit),
    })),
    ofCredit: relations(Credit, ({ one }) => ({
      book: to(one, Book, Credit.bookId),
      author: to(one, Author, Credit.authorId),
    })),
  };
  const { db, close } = connectDrizzle(engine, url, schema);
  const database = drizzle(db, {
    Author: { manyToMany: { books: 'credits.book' } },
    Book: { manyToMany: { authors: 'credits.author' }, fields: bookFieldsOn(engine) },
  });
  return {
    ...{ ...schema, db, database },
    execute: (statement: string) => db[engine === 'sqlite' ? 'run' : 'execute'](sql.raw(statement)),
    close,
  };
}
