import { setTimeout as delay } from 'node:timers/promises';
import { eq, gt, sql } from 'drizzle-orm';
import { Count } from 'express-cbv';
import { drizzle } from 'express-cbv/drizzle';
import { useShop } from '../../sql/test/support/shop-tables';
import { passesTheSuite } from '../../testing/test/support/suite';
import { engines } from '../../typeorm/test/support/engines';
import { openShop } from './support/shop';

describe.each(engines)('Drizzle on %s', (engine) => {
  const shop = useShop(engine, (url) => openShop(engine, url));
  const books = () => shop.database.objects(shop.Book);
  const titles = async (rows = books()) => (await rows.orderBy('title').toArray()).map(({ title }: any) => title);
  beforeEach(() => books().delete());

  passesTheSuite(() => shop);

  it('narrows every read and write by a condition or a select of its own', async () => {
    const { database, db, Book, Credit, Author } = shop;
    const authors = [
      await database.objects(Author).create({ name: 'a' }),
      await database.objects(Author).create({ name: 'b' }),
    ];
    await books().create({ title: 'Long ?', pages: 500, authors });
    await books().create({ title: 'Short', pages: 5 });
    const long = database.from(Book, gt(sql`${Book.pages} * 2`, 100));
    const credited = database.from(Book, db.select().from(Book).innerJoin(Credit, eq(Credit.bookId, Book.id)));
    expect([await titles(long.filter({ title__contains: '?' })), await titles(credited)]).toEqual([
      ['Long ?'],
      ['Long ?'],
    ]);
    expect(await credited.aggregate({ rows: Count('pk') })).toEqual({ rows: 1 });
    expect([await long.update({ inPrint: false }), await credited.delete(), await titles()]).toEqual([1, 1, ['Short']]);
    for (const other of [db.select().from(Book).union(db.select().from(Book)), db.query.Book.findMany()])
      expect(() => database.from(Book, other)).toThrow('takes one `db.select()`');
    expect(() => database.from(Book, undefined)).toThrow('takes a table');
  });

  it("rolls back the manager's writes, and not those of another request", async () => {
    const failing = shop.database.transaction(async () => {
      await shop.database.manager.insert(shop.Book).values({ title: 'lost' });
      await delay(30);
      throw new Error('undo');
    });
    await Promise.all([
      expect(failing).rejects.toThrow('undo'),
      delay(10).then(() => shop.db.insert(shop.Book).values({ title: 'kept' })),
    ]);
    expect(await titles()).toEqual(['kept']);
  });

  it('refuses what needs whole rows after values()', async () => {
    const rows = books().values('title');
    await expect(rows.values('title').toArray()).rejects.toThrow('cannot follow values()');
    // An aggregate after values() groups the rows.
    expect(await rows.annotate({ credited: Count('authors') }).toArray()).toEqual([]);
  });

  it('names a mistake in its options', () => {
    expect(() => drizzle(shop.db, { Boks: {} })).toThrow('no table "Boks"');
    expect(() => drizzle(shop.db, { Book: { fields: { titel: 'text' } } })).toThrow('Did you mean "title"?');
  });
});
