import { QuerySet } from 'express-cbv';
import { engines, useConnection } from './support/engines';
import { emptyShop, ids, insertBooks, shop } from './support/shop';

describe.each(engines)('reading on %s', (engine) => {
  const { Book, Author, Publisher, entities } = shop(engine);
  // MariaDB's driver would shift dates by a day with this setting, in a zone west of it.
  const connection = useConnection(engine, entities, { timezone: '+14:00' });
  const books = () => connection.database.objects(Book);
  const authors = () => connection.database.objects(Author);
  const titles = async (queryset: QuerySet<{ title: string }>) => (await queryset.toArray()).map((book) => book.title);
  beforeEach(() => emptyShop(connection));

  it('takes %, _ and \\ for themselves', async () => {
    for (const title of ['Emma', '500 Poems', '50% off', 'a\\b', '____']) await books().create({ title });
    expect(await titles(books().filter({ title__iexact: '____' }))).toEqual(['____']);
    expect(await titles(books().filter({ title__contains: '50%' }))).toEqual(['50% off']);
    expect(await titles(books().filter({ title__icontains: '\\' }))).toEqual(['a\\b']);
  });

  it('minds case, accents and spaces under the default collation', async () => {
    for (const title of ['école', 'École', 'ecole', 'ecole ']) await books().create({ title });
    expect(await titles(books().filter({ title: 'ecole' }))).toEqual(['ecole']);
    expect(await titles(books().filter({ title__in: ['École'] }))).toEqual(['École']);
    expect(await titles(books().filter({ title__contains: 'É' }))).toEqual(['École']);
    expect(await titles(books().filter({ title__iexact: 'ÉCOLE' }))).toEqual(['école', 'École']);
  });

  it('finds an ASCII word in every case, whatever case_sensitive_like says on SQLite', async () => {
    const found = ['Kite', 'KITE', '\u212Aite'];
    for (const title of [...found, 'kíte']) await books().create({ title });
    for (const pragma of ['ON', 'OFF']) {
      if (engine === 'sqlite') await connection.dataSource.query(`PRAGMA case_sensitive_like = ${pragma}`);
      expect(await titles(books().filter({ title__icontains: 'kIt' }).orderBy('pk'))).toEqual(found);
    }
  });

  it('ignores the case of single letters, however many kinds there are', async () => {
    const alphabets = 'ABCDEFGHIJKLMNOPQRSTUVWXYZАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯΑΒΓΔΕΖΗΘΙΚΛΜΝ (ß.';
    for (const title of ['Straße', 'Strasse', alphabets]) await books().create({ title });
    expect(await titles(books().filter({ title__iexact: 'STRASSE' }))).toEqual(['Strasse']);
    expect(await titles(books().filter({ title__iendswith: 'ẞE' }))).toEqual(['Straße']);
    expect(await titles(books().filter({ title__iexact: alphabets.toLowerCase() }))).toEqual([alphabets]);
    expect(await titles(books().filter({ title__iexact: alphabets.replace('ß', 'ss') }))).toEqual([]);
  });

  it('includes every author of a book that was found by one of them', async () => {
    const [larch, alder] = [await authors().create({ name: 'Larch' }), await authors().create({ name: 'Alder' })];
    await books().create({ title: 'Emma', authors: [alder, larch] });
    const book = await books().filter({ authors: alder }).include('authors').get();
    expect(book.authors.map((author) => author.name)).toEqual(['Larch', 'Alder']);
  });

  it('refuses to order by a to-many relation, by name', async () => {
    await expect(authors().orderBy('books__title').toArray()).rejects.toThrow('"books__title", which has many values');
  });

  it('keeps a date, whatever the zones of the process and the driver', async () => {
    await books().create({ title: 'Emma', publishedOn: '2020-01-01', reviewedAt: '2019-12-31T23:30:00Z' });
    const book = await books().get({
      publishedOn: '2020-01-01',
      publishedOn__day: 1,
      reviewedAt__day: 31,
      reviewedAt__year: 2019,
    });
    expect([book.publishedOn, book.reviewedAt?.toISOString()]).toEqual(['2020-01-01', '2019-12-31T23:30:00.000Z']);
  });

  it('finds a row by the instant that it was read with', async () => {
    await insertBooks(connection, 2);
    await connection.dataSource.query(`UPDATE book SET ${connection.dataSource.driver.escape('reviewedAt')} = CASE id
      WHEN 1 THEN ${engine === 'postgres' ? 'TIMESTAMP' : ''} '2020-01-01 10:00:00' ELSE '2020-01-01 10:00:01.${engine === 'sqlite' ? '123' : '123456'}' END`);
    for (const { id, reviewedAt } of await books().toArray()) {
      expect(await ids(books().filter({ reviewedAt }))).toEqual([id]);
      expect(await ids(books().filter({ reviewedAt__gt: reviewedAt! }))).toEqual(id === 1 ? [2] : []);
    }
  });

  it('takes a list of a hundred thousand values, and a long search', async () => {
    await insertBooks(connection, 3);
    expect(await ids(books().filter({ id__in: Array.from({ length: 100_000 }, (_, index) => index + 2) }))).toEqual([
      2, 3,
    ]);
    expect(
      await books()
        .filter({ title__icontains: 'aé'.repeat(4000) })
        .count(),
    ).toBe(0);
  });

  it('loads relations in one query for the rows and one for each to-many relation', async () => {
    const publisher = await connection.database.objects(Publisher).create({ name: 'North' });
    const author = await authors().create({ name: 'Larch' });
    for (const title of ['A', 'B']) await books().create({ title, publisher, authors: [author] });
    let found: any[] = [];
    const queries = await connection.record(
      async () => (found = await books().include('publisher__books', 'authors__books__publisher').toArray()),
    );
    expect(queries).toHaveLength(4);
    expect(found[1].publisher.books.map((book: any) => book.title)).toEqual(['A', 'B']);
    expect(found[1].authors[0].books.map((book: any) => book.publisher.name)).toEqual(['North', 'North']);
  });

  it('asks nothing when no row can match', async () => {
    expect(await connection.record(() => books().filter({ pk: 'abc' }).toArray())).toEqual([]);
    expect(await connection.record(() => books().none().count())).toEqual([]);
  });

  describe('for await', () => {
    const walk = async (queryset: AsyncIterable<{ id: number }>) => {
      const seen = [];
      for await (const book of queryset) seen.push(book.id);
      return seen;
    };

    it.each([
      [[]],
      [['pages']],
      [['-pages', 'title']],
      [['-price', 'inPrint']],
      [['copies']],
      [['-rating']],
      [['publisher__name']],
      [['publishedOn']],
    ])('gives each row once, in the order %j', async (ordering: string[]) => {
      const publisher = await connection.database.objects(Publisher).create({ name: 'North' });
      await insertBooks(connection, 2300, (id) => ({
        title: ['a', 'A', 'b'][id % 3],
        pages: id % 2 ? null : id % 4,
        price: `${id % 3}.10`,
        inPrint: id % 5 === 0,
        copies: `900719925474099${id % 4}`,
        rating: (id % 3) * 0.1 + 0.2,
        publisher: { id: id % 2 ? publisher.id : null },
      }));
      const queryset = books().orderBy(...ordering);
      expect(await walk(queryset)).toEqual(await ids(queryset));
      expect(await walk(queryset.slice(5, 2100))).toEqual(await ids(queryset.slice(5, 2100)));
    });

    it('tells apart instants that are finer than a Date', async () => {
      await insertBooks(connection, 2100, (id) => ({ reviewedAt: () => `'2020-01-01 10:00:00.000${id % 7}00'` }));
      const queryset = books().orderBy('-reviewedAt');
      expect(await walk(queryset)).toEqual(await ids(queryset));
    });

    it('misses no row when earlier ones are deleted on the way, and stops reading when left', async () => {
      await insertBooks(connection, 2500);
      const seen: number[] = [];
      for await (const book of books()) {
        if (seen.push(book.id) === 1000) await connection.dataSource.query('DELETE FROM book WHERE id <= 500');
      }
      expect(seen).toHaveLength(2500);
      const queries = await connection.record(async () => {
        for await (const book of books()) if (book.id > 600) break;
      });
      expect(queries).toEqual([expect.stringContaining('LIMIT 1000')]);
    });
  });
});
