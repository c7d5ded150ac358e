// Feathers 5 on Koa with Knex: the publisher is joined, and a hook reads the authors of a whole page at once.
import { feathers } from '@feathersjs/feathers';
import { KnexService } from '@feathersjs/knex';
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa';
import knex from 'knex';
import { errorsOf, errorsOfChange, present, withAuthors } from './book.mjs';
import { isSqlite, keepDaysAsText } from './connect.mjs';
import { announce } from './listen.mjs';

await keepDaysAsText();
const url = process.env.DATABASE_URL;
const db = knex(
  isSqlite
    ? { client: 'better-sqlite3', connection: { filename: url }, useNullAsDefault: true }
    : { client: 'pg', connection: url },
);

class Books extends KnexService {
  createQuery({ query: { search, ...query } = {}, ...params }) {
    const builder = super
      .createQuery({ ...params, query })
      .leftJoin('publisher', 'publisher.id', 'book.publisherId')
      .select('publisher.name', 'publisher.slug as publisherSlug', 'publisher.country', 'publisher.email');
    return search ? builder.where('title', isSqlite ? 'like' : 'ilike', `%${search}%`) : builder;
  }

  async create(data) {
    const errors = errorsOf(data);
    if (errors.length > 0) throw new Error(errors.join());
    const { publisher: publisherId, authors, ...values } = data;
    const id = await db.transaction(async (tx) => {
      const [{ id: bookId }] = await tx('book').insert({ ...values, publisherId }, ['id']);
      await tx('book_authors').insert(authors.map((authorId) => ({ bookId, authorId })));
      return bookId;
    });
    return this._get(id);
  }

  async patch(id, data) {
    const errors = errorsOfChange(data);
    if (errors.length > 0) throw new Error(errors.join());
    const { title, price, authors } = data;
    const change = (client) => client('book').where({ id }).update({ title, price });
    const changeNested = async (tx) => {
      const ids = authors.map((author) => author.id);
      await change(tx);
      for (const author of authors) await tx('author').where({ id: author.id }).update({ name: author.name });
      await tx('book_authors').where({ bookId: id }).whereNotIn('authorId', ids).delete();
      await tx('book_authors')
        .insert(ids.map((authorId) => ({ bookId: id, authorId })))
        .onConflict()
        .ignore();
    };
    await (authors ? db.transaction(changeNested) : change(db));
    return this._get(id);
  }
}

async function resolve(context) {
  const { result } = context;
  const rows = result.data ?? [result];
  for (const row of rows) {
    const { publisherId: id, name, publisherSlug: slug, country, email } = row;
    row.publisher = { id, name, slug, country, email };
  }
  const ids = rows.map(({ id }) => id);
  const authors = await db('author')
    .join('book_authors', 'authorId', 'author.id')
    .whereIn('bookId', ids)
    .orderBy('author.id')
    .select('bookId', 'id', 'name', 'born');
  const books = withAuthors(rows, authors).map(present);
  context.result = result.data ? { ...result, data: books } : books[0];
}

const app = koa(feathers()).use(errorHandler()).use(bodyParser()).configure(rest());
app.use('books', new Books({ Model: db, name: 'book', paginate: { default: 10, max: 25 } }));
app.service('books').hooks({ after: { all: [resolve] } });
await announce(await app.listen(0, '127.0.0.1'));
