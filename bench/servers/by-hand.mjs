// The handlers that every hand-written peer shares. Each brings its own queries.
import express from 'express';
import { errorsOf, errorsOfChange, present, signIn } from './book.mjs';
import { expressApp } from './express-app.mjs';
import { announce } from './listen.mjs';

/**
 * `books.page` gives a count and rows, `books.one` a row, and `books.create` the id of a new one. `books.update` changes
 * a row, and `books.updateNested` also renames its authors and makes them the only ones.
 */
export async function serve(books) {
  const app = expressApp();
  if (process.env.CONFIGURE) (await import('express-cbv')).configure(app, {});
  app.get('/empty', (_request, response) => response.json({}));
  app.get('/api/catalog', list);
  app.get('/api/catalog/:pk', async (request, response) => {
    const book = await books.one(Number(request.params.pk) || 0);
    if (book) response.json(present(book));
    else response.status(404).json({ detail: 'Not found.' });
  });
  app.get('/api/search', list);
  app.get('/tenant/catalog', signIn, list);
  app.patch('/api/books/:pk', express.json(), update);
  app.patch('/api/nested/:pk', express.json(), update);
  app.post('/api/books', express.json(), async ({ body }, response) => {
    const errors = errorsOf(body);
    if (errors.length > 0) return response.status(400).json({ errors });
    const { title, slug, genre, price, publishedOn, publisher: publisherId, authors } = body;
    const id = await books.create({ title, slug, genre, price, publishedOn, publisherId }, authors);
    response.status(201).json(present(await books.one(id)));
  });
  app.get('/books', async (request, response) => {
    const number = Number(request.query.page) || 1;
    const [count, rows] = await books.page(undefined, (number - 1) * 20, 20);
    const pageObj = { number, nextUrl: `/books/?page=${number + 1}` };
    response.render('book_list', {
      bookList: rows.map(present),
      pageObj,
      paginator: { numPages: Math.ceil(count / 20) },
    });
  });
  return announce(app.listen(0, '127.0.0.1'));

  async function update({ body, params }, response) {
    const errors = errorsOfChange(body);
    if (errors.length > 0) return response.status(400).json({ errors });
    const [id, { title, price, authors }] = [Number(params.pk) || 0, body];
    await (authors ? books.updateNested(id, { title, price }, authors) : books.update(id, { title, price }));
    const book = await books.one(id);
    if (book) response.json(present(book));
    else response.status(404).json({ detail: 'Not found.' });
  }

  async function list(request, response) {
    const { page, page_size: asked, genre, search } = request.query;
    const [number, size] = [Number(page) || 1, Math.min(Number(asked) || 10, 25)];
    const filter = request.user ? { publisherId: request.user.publisherId } : search && { genre, search };
    const [count, rows] = await books.page(filter, (number - 1) * size, size);
    const urlOf = (other) => `${request.protocol}://${request.host}${request.path}?page=${other}&page_size=${size}`;
    response.json({
      count,
      next: number * size < count ? urlOf(number + 1) : null,
      previous: number > 1 ? urlOf(number - 1) : null,
      results: rows.map(present),
    });
  }
}
