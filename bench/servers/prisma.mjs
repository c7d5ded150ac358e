// Prisma's client, with only the needed columns.
import { serve } from './by-hand.mjs';
import { connectPrisma, isSqlite } from './connect.mjs';

const { book } = await connectPrisma();
const select = {
  ...{ id: true, title: true, price: true, publishedOn: true, genre: true },
  publisher: true,
  authors: { orderBy: { id: 'asc' } },
};

await serve({
  page(filter, skip, take) {
    const title = { contains: filter?.search, ...(!isSqlite && { mode: 'insensitive' }) };
    const where = filter?.search ? { genre: filter.genre, title } : filter;
    const orderBy = [{ title: 'asc' }, { id: 'asc' }];
    return Promise.all([book.count({ where }), book.findMany({ where, select, orderBy, skip, take })]);
  },
  one: (id) => book.findUnique({ where: { id }, select }),
  update: (id, data) => book.update({ where: { id }, data, select: { id: true } }),
  updateNested(id, values, named) {
    const set = named.map((author) => ({ id: author.id }));
    const update = named.map((author) => ({ where: { id: author.id }, data: { name: author.name } }));
    return book.update({ where: { id }, data: { ...values, authors: { set, update } }, select: { id: true } });
  },
  async create(values, authorIds) {
    const authors = { connect: authorIds.map((id) => ({ id })) };
    const data = { ...values, publishedOn: new Date(values.publishedOn), authors };
    return (await book.create({ data, select: { id: true } })).id;
  },
});
