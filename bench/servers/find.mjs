// TypeORM's repository, as its manual shows it.
import { ILike } from 'typeorm';
import { serve } from './by-hand.mjs';
import { connectTypeorm } from './connect.mjs';
import { writesOf } from './typeorm-writes.mjs';

const dataSource = await connectTypeorm();
const books = dataSource.getRepository('Book');
const relations = { publisher: true, authors: true };

function withSortedAuthors(book) {
  book?.authors.sort((a, b) => a.id - b.id);
  return book;
}

await serve({
  async page(filter, skip, take) {
    const where = filter?.publisherId
      ? { publisher: { id: filter.publisherId } }
      : filter && { genre: filter.genre, title: ILike(`%${filter.search}%`) };
    const [rows, count] = await books.findAndCount({
      where,
      relations,
      order: { title: 'ASC', id: 'ASC' },
      skip,
      take,
    });
    return [count, rows.map(withSortedAuthors)];
  },
  one: async (id) => withSortedAuthors((await books.find({ where: { id }, relations }))[0]),
  ...writesOf(dataSource),
});
