import { isSqlite } from './connect.mjs';

let last = Promise.resolve();

/** On SQLite, transactions share one connection and must take turns. */
export function inTurn(write) {
  return isSqlite ? (last = last.then(write, write)) : write();
}

/** `save` runs listeners and defaults, and writes links. */
export function writesOf(dataSource) {
  const books = dataSource.getRepository('Book');
  return {
    async create({ publisherId, ...values }, authorIds) {
      const book = books.create({
        ...values,
        publisher: { id: publisherId },
        authors: authorIds.map((id) => ({ id })),
      });
      return (await inTurn(() => books.save(book))).id;
    },
    update: (id, values) => inTurn(() => books.update(id, values)),
    updateNested: (id, values, authors) =>
      inTurn(() =>
        dataSource.transaction(async (manager) => {
          for (const author of authors) await manager.update('Author', author.id, { name: author.name });
          await manager.save('Book', { id, ...values, authors: authors.map((author) => ({ id: author.id })) });
        }),
      ),
  };
}
