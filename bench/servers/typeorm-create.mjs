import { isSqlite } from './connect.mjs';

let last = Promise.resolve();

/** `save` runs listeners and defaults. On SQLite, transactions share one connection and must take turns. */
export async function createBook(dataSource, { publisherId, ...values }, authorIds) {
  const books = dataSource.getRepository('Book');
  const book = books.create({ ...values, publisher: { id: publisherId }, authors: authorIds.map((id) => ({ id })) });
  const save = () => books.save(book);
  return (await (isSqlite ? (last = last.then(save, save)) : save())).id;
}
