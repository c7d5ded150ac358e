// What the samples of Drizzle's page take for granted, in place of the names of app.ts.
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import { integer, pgTable, text } from 'drizzle-orm/pg-core';
import { drizzle } from 'express-cbv/drizzle';

export { eq, gt, sql } from 'drizzle-orm';

export const books = pgTable('books', { id: integer(), title: text(), publishedOn: text(), price: text() });
export const loans = pgTable('loans', { bookId: integer() });
export declare const db: NodePgDatabase<{ books: typeof books; loans: typeof loans }>;
export const database = drizzle(db);
