import { engines, useConnection } from './support/engines';
import { ids, shop } from './support/shop';

describe.each(engines)('database.from on %s', (engine) => {
  const { Book, Author, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  const builder = () => connection.dataSource.getRepository(Book).createQueryBuilder('book');
  const from = (rows: ReturnType<typeof builder>) => connection.database.from(rows);

  beforeAll(async () => {
    const { database } = connection;
    await database.objects(Publisher).create({ id: 1, name: 'North' });
    for (const id of [1, 2, 3]) await database.objects(Author).create({ id, name: `Author ${id}` });
    for (const id of [1, 2, 3, 4, 5, 6]) {
      const authors = [1, 2, 3].slice(0, id % 4);
      await database
        .objects(Book)
        .create({ id, title: `Book ${id}`, pages: (id % 3) * 100, authors, publisher: id > 3 ? 1 : null });
    }
  });

  it("narrows the whole of the builder's condition, and leaves the builder alone", async () => {
    const either = builder().where('book.id = :one', { one: 1 }).orWhere('book.id = :two', { two: 2 });
    const sql = either.getQuery();
    expect(await ids(from(either).filter({ pages: 200 }))).toEqual([2]);
    expect(await from(either).exclude({ pages: 200 }).count()).toBe(1);
    expect(either.getQuery()).toBe(sql);
  });

  it("keeps the builder's order, ended with the key, until orderBy replaces it", async () => {
    const rows = from(builder().orderBy('book.pages', 'DESC'));
    expect(await ids(rows)).toEqual([5, 2, 4, 1, 6, 3]);
    expect(await ids(rows.orderBy('publisher__name', 'title').slice(2, 4))).toEqual([6, 1]);
  });

  it('counts and slices entities, not the rows of a join', async () => {
    const joined = builder().leftJoinAndSelect('book.authors', 'author').orderBy('book.title', 'DESC');
    const page = await from(joined).slice(3, 5).toArray();
    expect(page.map((book) => [book.id, book.authors.length])).toEqual([
      [3, 3],
      [2, 2],
    ]);
    expect([await from(joined).count(), await from(joined).slice(4, 9).count()]).toEqual([6, 2]);
  });

  it('includes the whole of a relation that the builder has joined in part', async () => {
    const joined = builder().innerJoinAndSelect('book.authors', 'author', 'author.id = 3');
    expect((await from(joined).include('authors').get()).authors.map((author) => author.id)).toEqual([1, 2, 3]);
  });

  it('orders by a selected aggregate', async () => {
    const counted = builder()
      .leftJoin('book.authors', 'author')
      .addSelect('COUNT(author.id)', 'total')
      .groupBy('book.id')
      .orderBy('total', 'DESC');
    const page = await from(counted).include('publisher', 'authors').slice(0, 3).toArray();
    expect(page.map((book) => [book.id, book.authors.length, book.publisher?.name])).toEqual([
      [3, 3, undefined],
      [6, 2, 'North'],
      [2, 2, undefined],
    ]);
  });

  it("takes the builder's skip and take as a slice", async () => {
    const rows = from(builder().skip(1).take(3));
    expect([await ids(rows), await ids(rows.slice(1, 10))]).toEqual([
      [2, 3, 4],
      [3, 4],
    ]);
  });

  it('is walked with for await', async () => {
    const seen = [];
    for await (const book of from(builder().innerJoin('book.authors', 'author'))) seen.push(book.id);
    expect(seen).toEqual([1, 2, 3, 5, 6]);
  });

  it('writes only its own rows, and joins the current transaction', async () => {
    const byThird = from(builder().innerJoin('book.authors', 'author', 'author.id = :id', { id: 3 }));
    const attempt = connection.database.transaction(async () => {
      expect(await byThird.update({ title: 'Changed' })).toBe(1);
      expect(await ids(from(builder()).filter({ title: 'Changed' }))).toEqual([3]);
      throw new Error('undo');
    });
    await expect(attempt).rejects.toThrow('undo');
    expect((await byThird.get()).title).toBe('Book 3');
  });

  it('refuses a builder that selects no entity', () => {
    expect(() => connection.database.from(connection.dataSource.createQueryBuilder().select('1'))).toThrow(
      'selects an entity',
    );
  });
});
