import express from 'express';
import { ListView, Paginator, QuerySet } from 'express-cbv';
import { engines, useConnection } from '../../typeorm/test/support/engines';
import { emptyShop, insertBooks, shop } from '../../typeorm/test/support/shop';
import { servePages } from './support/pages';

class BookReview {
  constructor(readonly id: number) {}
}
const reviews = Array.from({ length: 100 }, (_, index) => new BookReview(index + 1));

class Reviews extends ListView<BookReview> {
  override queryset = reviews;
  override paginateBy = 5;
}

const page = async (Class: typeof ListView<any>, url = '/', overrides: object = {}) =>
  (await servePages((app) => app.all('/', Class.asView(overrides))).get(url)).body;

describe('ListView', () => {
  it('names the template and the rows after their class', async () => {
    expect(await page(Reviews)).toMatchObject({
      template: 'bookreview_list',
      view: 'Reviews',
      isPaginated: true,
      bookReviewList: reviews.slice(0, 5),
    });
  });

  it('takes overrides that await, and ones that do not', async () => {
    class Late extends Reviews {
      override async getQueryset() {
        return super.getQueryset().filter({ id__gt: await Promise.resolve(97) });
      }
      override getContextData() {
        const first = QuerySet.from(reviews).slice(0, 1);
        return { ...super.getContextData(), first, total: first.count() };
      }
      override getTemplateNames() {
        return Promise.resolve(['late']);
      }
    }
    expect(await page(Late)).toMatchObject({
      template: 'late',
      objectList: [{ id: 98 }, { id: 99 }, { id: 100 }],
      first: [{ id: 1 }],
      total: 1,
    });
  });

  it('shows an array as it is now', async () => {
    const planets: object[] = [];
    const app = servePages((app) =>
      app.all('/', ListView.asView({ queryset: QuerySet.from(planets), ordering: '-name', templateName: 'planets' })),
    );
    expect((await app.get('/')).body.objectList).toEqual([]);
    planets.push({ name: 'Mars' }, { name: 'Venus' });
    expect((await app.get('/')).body.objectList).toEqual([{ name: 'Venus' }, { name: 'Mars' }]);
  });

  it.each(['0', '21', '-1', '1e1', '0x2', '2.0', 'NaN', '%00', '9'.repeat(400)])(
    'answers 404 for the page %s',
    async (number) => {
      expect((await page(Reviews, `/?page=${number}`)).name).toBe('NotFound');
    },
  );

  it('answers 404 for an empty list that is not allowed, with or without pages', async () => {
    for (const paginateBy of [5, null])
      expect((await page(Reviews, '/', { queryset: [], allowEmpty: false, paginateBy })).name).toBe('NotFound');
  });

  it('uses its paginatorClass', async () => {
    class Estimating<T> extends Paginator<T> {
      override countRows() {
        return Promise.resolve(12);
      }
    }
    expect((await page(Reviews, '/', { paginatorClass: Estimating })).paginator).toMatchObject({
      count: 12,
      numPages: 3,
    });
  });

  it.each([
    [{ queryset: null }, 'Reviews has no rows to show. Set `model` or `queryset`, or override `getQueryset()`.'],
    [{ queryset: null, model: BookReview }, 'Reviews needs a database. Call `configure(app, { database })`'],
    [{ queryset: {} }, 'Reviews.queryset must give a QuerySet or an array.'],
    [{ queryset: [{ id: 1 }] }, 'Reviews has no template, and no model to name one after. Set `templateName`.'],
    [{ ordering: ['-idd'] }, 'Reviews.ordering names "idd", which BookReview does not have. Did you mean "id"?'],
    [{ include: ['id'] }, 'Reviews.include names "id", which is a field.'],
    [{ paginateBy: -1 }, 'Reviews: `paginateBy` must be a whole number'],
    [
      { getQueryset: () => QuerySet.from(reviews).filter({ id: undefined as any }) },
      'Reviews: The lookup "id" was given undefined.',
    ],
    [{ getOrdering: () => Promise.resolve('id') }, 'Reviews.getOrdering() cannot be async.'],
    [{ getContextData: () => undefined }, 'Reviews.getContextData() must return an object'],
  ])('names the class and the cure for %p', async (overrides, message) => {
    expect(await page(Reviews, '/', overrides)).toEqual({
      name: 'ImproperlyConfigured',
      message: expect.stringContaining(message),
    });
  });
});

describe('page links', () => {
  const linksAt = async (route: string, url: string, mount = '/shop') =>
    (
      await servePages((app) => app.use(mount, express.Router({ mergeParams: true }).all(route, Reviews.asView()))).get(
        url,
      )
    ).body.pageObj;

  it('keep the mount path and the rest of the query', async () => {
    expect(await linksAt('/', '/shop?q=a%26b&page=2&tag=1&tag=2')).toMatchObject({
      previousUrl: '/shop?q=a%26b&page=1&tag=1&tag=2',
      nextUrl: '/shop?q=a%26b&page=3&tag=1&tag=2',
    });
    expect(await linksAt('/', '/shop?page=last')).toMatchObject({ nextUrl: null, previousUrl: '/shop?page=19' });
  });

  it('change the path where the page is a parameter of it', async () => {
    expect((await linksAt('/p:page/:year', '/shop/p2/2?q=a&page=9')).nextUrl).toBe('/shop/p3/2?q=a');
    expect((await linksAt('/all', '/shop/2/all', '/shop/:page')).nextUrl).toBe('/shop/3/all');
  });

  it.each([
    [1, '1 2 3 4 … 19 20'],
    [7, '1 2 3 4 5 6 7 8 9 10 … 19 20'],
    [10, '1 2 … 7 8 9 10 11 12 13 … 19 20'],
    [14, '1 2 … 11 12 13 14 15 16 17 18 19 20'],
  ])('leave out distant pages around page %i', async (number, expected) => {
    const { links } = await linksAt('/', `/shop?page=${number}`);
    expect(links.map((link: any) => link.number ?? '…').join(' ')).toBe(expected);
    expect(links.filter((link: any) => link.isCurrent)).toEqual([
      { number, url: `/shop?page=${number}`, isCurrent: true },
    ]);
  });
});

describe.each(engines)('a list on %s', (engine) => {
  const { Book, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  const app = (overrides: object) =>
    servePages((app) => app.all('/', ListView.asView({ model: Book, ...overrides })), {
      database: connection.database,
    });
  beforeEach(() => emptyShop(connection));

  it.each([
    [5, 3],
    [null, 2],
  ])('with paginateBy %s makes %i queries for 10 rows and for 1,000', async (paginateBy, expected) => {
    for (const count of [10, 1000]) {
      await emptyShop(connection);
      const { id } = await connection.database.objects(Publisher).create({ name: 'North' });
      await insertBooks(connection, count, () => ({ publisher: { id } }));
      const queries = await connection.record(() =>
        app({ paginateBy, include: ['publisher', 'authors'] })
          .get('/')
          .expect(200, /"North"/),
      );
      expect(queries).toHaveLength(expected);
    }
  });

  it('reads only its own page', async () => {
    await insertBooks(connection, 1000);
    const rowsRead: number[] = [];
    connection.dataSource.subscribers.push({
      afterQuery: ({ rawResults }) => void rowsRead.push((rawResults.rows ?? rawResults).length),
    });
    const { body } = await app({ paginateBy: 20, include: ['authors'] }).get('/?page=3');
    connection.dataSource.subscribers.pop();
    expect([body.bookList[0].id, rowsRead]).toEqual([41, [1, 20, 20]]);
  });

  it('shows each of thirty books that share a date once', async () => {
    await insertBooks(connection, 30);
    const seen = [];
    for (let url = '/'; url;) {
      const { body } = await app({ paginateBy: 7, ordering: '-publishedOn' }).get(url);
      seen.push(...body.objectList.map((book: any) => book.id));
      url = body.pageObj.nextUrl;
    }
    expect(seen).toEqual(Array.from({ length: 30 }, (_, index) => 30 - index));
  });
});
