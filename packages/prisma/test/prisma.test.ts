import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { PrismaPg } from '@prisma/adapter-pg';
import { Count, increment, Sum } from 'express-cbv';
import { prisma } from 'express-cbv/prisma';
import { bookFieldsOn, useShop } from '../../sql/test/support/shop-tables';
import { passesTheSuite } from '../../testing/test/support/suite';
import { engines } from '../../typeorm/test/support/engines';
import { prismaAdapter } from '../../typeorm/test/support/drivers';

const ROOT = join(__dirname, '../../..');
const GENERATED = join(ROOT, 'node_modules/.cache/express-cbv-shop');

beforeAll(() => {
  execFileSync(process.execPath, ['.scripts/prisma.mjs', 'packages/sql/test/support/shop.prisma', GENERATED], {
    cwd: ROOT,
  });
}, 180_000);

describe.each(engines)('Prisma on %s', (engine) => {
  const options = {
    Author: { manyToMany: { books: 'credits.book' } },
    Book: { manyToMany: { authors: 'credits.author' }, fields: bookFieldsOn(engine) },
  };
  const shop = useShop(engine, (url) => {
    const load = (name: string) =>
      createRequire(__filename)(
        join(GENERATED, { postgres: 'postgresql', mysql: 'mysql', sqlite: 'sqlite' }[engine], name),
      );
    const client = new (load('client').PrismaClient)({ adapter: prismaAdapter(engine, url) });
    return {
      ...load('models.cjs'),
      client,
      url,
      database: prisma(client, options),
      execute: (sql: string) => client.$executeRawUnsafe(sql),
      close: () => client.$disconnect(),
    };
  });
  const books = () => shop.database.objects(shop.Book);
  const titles = async (rows = books()) => (await rows.orderBy('title').toArray()).map(({ title }: any) => title);
  beforeEach(() => books().delete());

  passesTheSuite(() => shop);

  it('narrows every read and write by a where of its own', async () => {
    await books().create({ title: 'Long', pages: 500 });
    await books().create({ title: 'Short', pages: 5 });
    const long = shop.database.from(shop.Book, { pages: { gt: 100 } });
    expect([
      await titles(long.filter({ title__icontains: 'O' })),
      await long.aggregate({ pages: Sum('pages') }),
    ]).toEqual([['Long'], { pages: 500 }]);
    expect([await long.delete(), await titles()]).toEqual([1, ['Short']]);
    expect(() => shop.database.from(shop.Book, { pages: undefined })).toThrow('undefined at where.pages');
  });

  it('applies the extensions of the client', async () => {
    const extended = shop.client.$extends({
      result: { book: { label: { needs: { title: true }, compute: ({ title }: any) => `«${title}»` } } },
      query: {
        book: {
          findMany: ({ args, query }: any) => query({ ...args, where: { AND: [args.where ?? {}, { inPrint: true }] } }),
          create: ({ args, query }: any) => query({ ...args, data: { ...args.data, pages: 7 } }),
          delete: ({ args }: any) => ({ title: `kept ${args.where.id}` }),
        },
      },
    });
    const seen = prisma(extended, options).objects<any>(shop.Book);
    await books().create({ title: 'A hidden', inPrint: false });
    expect(await seen.create({ title: 'A shown' })).toMatchObject({ label: '«A shown»', pages: 7 });
    for (const rows of [seen, seen.filter({ title__istartswith: 'a' })])
      expect([await rows.count(), await rows.aggregate({ rows: Count('pk') }), (await rows.first()).label]).toEqual([
        1,
        { rows: 1 },
        '«A shown»',
      ]);
    expect([await seen.update({ pages: 8 }), await seen.delete(), await books().count()]).toEqual([1, 1, 2]);
  });

  it('reads the same rows in its own SQL as through the client', async () => {
    const passing = shop.client.$extends({
      query: { $allModels: { findMany: ({ args, query }: any) => query(args) } },
    });
    const publisher = await shop.database.objects(shop.Publisher).create({ name: 'P' });
    const authors = [await shop.database.objects(shop.Author).create({ name: 'a', born: 0 })];
    await books().create({ title: 'Bare' });
    await books().create({
      ...{ title: '12', pages: 0, price: '0.50', copies: '9007199254740993', rating: 0.1, inPrint: false },
      ...{ publishedOn: '2020-02-29', reviewedAt: new Date('2020-01-02T03:04:05.678Z'), publisher, authors },
    });
    const read = (database: any) =>
      database.objects(shop.Book).include('publisher__books', 'authors__follows').toArray();
    expect(JSON.stringify(await read(shop.database))).toBe(JSON.stringify(await read(prisma(passing, options))));
  });

  (engine === 'postgres' ? it : it.skip)('reads from the schema that the driver adapter names', async () => {
    await books().create({ title: 'Of everyone' });
    await shop.client.$executeRawUnsafe('CREATE SCHEMA tenant');
    await shop.client.$executeRawUnsafe('CREATE TABLE tenant.book (LIKE book INCLUDING ALL)');
    const { PrismaClient } = createRequire(__filename)(join(GENERATED, 'postgresql/client'));
    const client = new PrismaClient({ adapter: new PrismaPg({ connectionString: shop.url }, { schema: 'tenant' }) });
    const own = prisma(client, options).objects<any>(shop.Book);
    await own.create({ title: 'Of the tenant' });
    expect(await titles(own.filter({ title__icontains: 'of' })).finally(() => client.$disconnect())).toEqual([
      'Of the tenant',
    ]);
  });

  it('reads an empty OR as no rows', async () => {
    await books().create({ title: 'Kept' });
    const none = shop.database.from(shop.Book, { OR: [] });
    expect([await none.count(), await none.filter({ title: 'Kept' }).delete(), await titles()]).toEqual([
      0,
      0,
      ['Kept'],
    ]);
  });

  it('keeps the links of a row that an extension only marks as deleted', async () => {
    const remove = ({ args }: any) => database.manager.book.update({ ...args, data: { inPrint: false } });
    const database: any = prisma(shop.client.$extends({ query: { book: { delete: remove } } }), options);
    await books().create({ title: 'A', authors: [await shop.database.objects(shop.Author).create({ name: 'a' })] });
    await database.objects(shop.Book).delete();
    expect(await books().include('authors').get()).toMatchObject({ inPrint: false, authors: [{ name: 'a' }] });
  });

  it('removes links through the extension of their model', async () => {
    const refuse = () => Promise.reject(new Error('Credits stay.'));
    const database = prisma(shop.client.$extends({ query: { credit: { delete: refuse } } }), options);
    await books().create({ title: 'A', authors: [await shop.database.objects(shop.Author).create({ name: 'a' })] });
    await expect(database.objects<any>(shop.Book).update({ authors: [] })).rejects.toThrow('Credits stay.');
  });

  it('does not take a computed value for the stored one', async () => {
    const pages = { needs: { pages: true }, compute: (book: any) => book.pages * 2 };
    const seen = prisma(shop.client.$extends({ result: { book: { pages } } }), options).objects<any>(shop.Book);
    await books().create({ title: 'A', pages: 5 });
    await expect(seen.update({ pages: increment() })).rejects.toThrow('"pages"');
    await seen.update({ pages: 10 });
    expect((await books().get()).pages).toBe(10);
  });

  it('writes a field that the client omits', async () => {
    const extended = shop.client.$extends({
      query: {
        book: { findMany: ({ args, query }: any) => query(args.select ? args : { ...args, omit: { pages: true } }) },
      },
    });
    const seen = prisma(extended, options).objects<any>(shop.Book);
    await books().create({ title: 'A', pages: 5 });
    await expect(seen.update({ pages: increment() })).rejects.toThrow('"pages"');
    await seen.update({ pages: null });
    expect((await books().get()).pages).toBeNull();
  });

  it('agrees with the client on the two sides of a relation of a model to itself', async () => {
    const authors = shop.database.objects(shop.Author);
    const star = await authors.create({ name: 'Star' });
    await authors.create({ name: 'Fan', follows: [star] });
    await shop.client.author.create({ data: { name: 'Other fan', follows: { connect: { id: star.id } } } });
    const { followers } = await shop.client.author.findUnique({ where: { id: star.id }, include: { followers: true } });
    expect([followers.length, await authors.filter({ follows__name__icontains: 'star' }).count()]).toEqual([2, 2]);
  });

  it("rolls back the manager's writes, and not those of another request", async () => {
    const add = (title: string) => shop.database.manager.book.create({ data: { title } });
    const failing = shop.database.transaction(async () => {
      await add('lost');
      await delay(30);
      throw new Error('undo');
    });
    await Promise.all([expect(failing).rejects.toThrow('undo'), delay(10).then(() => add('kept'))]);
    expect(await titles()).toEqual(['kept']);
  });
});
