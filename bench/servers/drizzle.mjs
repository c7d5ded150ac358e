// Drizzle with prepared statements, which is the fastest way that its manual shows.
import { and, asc, count, eq, ilike, like, notInArray, sql } from 'drizzle-orm';
import { schema } from '../../examples/django-parity/dist/drizzle-schema.js';
import { oneBookOf, withAuthors } from './book.mjs';
import { serve } from './by-hand.mjs';
import { connectDrizzle, isSqlite } from './connect.mjs';

const db = await connectDrizzle();
const { book, publisher, author, credit } = schema;
const given = sql.placeholder;
let statements = 0;

function prepare(query) {
  const statement = query.prepare(`statement${statements++}`);
  return (values) => (isSqlite ? statement.all(values) : statement.execute(values));
}

const { id, title, price, publishedOn, genre } = book;
const books = (where, more) =>
  db
    .select({ id, title, price, publishedOn, genre, publisher, ...more })
    .from(book)
    .innerJoin(publisher, eq(publisher.id, book.publisherId))
    .where(where);
const listing = (where) => ({
  total: prepare(db.select({ count: count() }).from(book).where(where)),
  rows: prepare(books(where).orderBy(asc(title), asc(id)).limit(given('limit')).offset(given('offset'))),
});
const all = listing(undefined);
const found = listing(and(eq(genre, given('genre')), (isSqlite ? like : ilike)(title, given('search'))));
const owned = listing(eq(book.publisherId, given('publisherId')));
const one = prepare(
  books(eq(id, given('id')), { authorId: author.id, authorName: author.name, born: author.born })
    .leftJoin(credit, eq(credit.bookId, id))
    .leftJoin(author, eq(author.id, credit.authorId))
    .orderBy(asc(author.id)),
);
const amongIds = isSqlite ? sql`IN (SELECT value FROM json_each(${given('ids')}))` : sql`= ANY(${given('ids')})`;
const authors = prepare(
  db
    .select({ bookId: credit.bookId, id: author.id, name: author.name, born: author.born })
    .from(credit)
    .innerJoin(author, eq(author.id, credit.authorId))
    .where(sql`${credit.bookId} ${amongIds}`)
    .orderBy(asc(author.id)),
);

async function complete(rows) {
  const ids = rows.map((row) => row.id);
  return withAuthors(rows, await authors({ ids: isSqlite ? JSON.stringify(ids) : ids }));
}

const insert = (tx, values) => tx.insert(book).values(values).returning({ id });
const link = (tx, bookId, authorIds) => tx.insert(credit).values(authorIds.map((authorId) => ({ bookId, authorId })));

const change = db
  .update(book)
  .set({ title: given('title'), price: given('price') })
  .where(eq(id, given('id')))
  .prepare('change');

function stepsOfNested(tx, bookId, values, named) {
  const ids = named.map((one) => one.id);
  return [
    tx.update(book).set(values).where(eq(id, bookId)),
    ...named.map((one) => tx.update(author).set({ name: one.name }).where(eq(author.id, one.id))),
    tx.delete(credit).where(and(eq(credit.bookId, bookId), notInArray(credit.authorId, ids))),
    link(tx, bookId, ids).onConflictDoNothing(),
  ];
}

await serve({
  async page(filter, offset, limit) {
    const { total, rows } = filter?.search ? found : filter ? owned : all;
    const values = { offset, limit, ...filter, search: `%${filter?.search}%` };
    const [[counted], page] = await Promise.all([total(values), rows(values)]);
    return [counted.count, await complete(page)];
  },
  one: async (id) => oneBookOf(await one({ id }), (row) => row),
  update: (id, values) => (isSqlite ? change.run({ id, ...values }) : change.execute({ id, ...values })),
  updateNested: isSqlite
    ? (...nested) => db.transaction((tx) => stepsOfNested(tx, ...nested).forEach((step) => step.run()))
    : (...nested) =>
        db.transaction(async (tx) => {
          for (const step of stepsOfNested(tx, ...nested)) await step;
        }),
  create: isSqlite
    ? (values, authorIds) =>
        db.transaction((tx) => {
          const created = insert(tx, values).get();
          link(tx, created.id, authorIds).run();
          return created.id;
        })
    : (values, authorIds) =>
        db.transaction(async (tx) => {
          const [created] = await insert(tx, values);
          await link(tx, created.id, authorIds);
          return created.id;
        }),
});
