import { QuerySet } from 'express-cbv';
import { CursorPagination, LimitOffsetPagination, PageNumberPagination } from 'express-cbv/rest';
import { emptyShop, engines, insertBooks, serveRows, shop, useConnection } from './support/api';

type App = ReturnType<typeof serveRows>;
const local = (url: string) => url.replace(/^https?:\/\/[^/]+/, '');

/** The ids of each page, by `next` to the end. Going back by `previous` must give the same pages. */
async function walk(app: App, start: string) {
  const follow = async (first: string | null, direction: string) => {
    const pages = [];
    for (let url = first; url && pages.length < 50; url = pages.at(-1)[direction])
      pages.push((await app.get(local(url)).expect(200)).body);
    return pages;
  };
  const idsOf = (pages: any[]) => pages.map((page) => page.results.map((row: any) => row.id));
  const forward = await follow(start, 'next');
  expect(idsOf(await follow(forward.at(-1).previous, 'previous')).reverse()).toEqual(idsOf(forward).slice(0, -1));
  return idsOf(forward);
}

describe.each(engines)('paging on %s', (engine) => {
  const { Book, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  const ORDERS = [
    'pages',
    'title',
    'price',
    'copies',
    'rating',
    'inPrint',
    'publishedOn',
    'reviewedAt',
    'publisher__name',
  ];
  const api = (pagination: unknown, more = {}) =>
    serveRows(connection, Book, ['id'], { pagination, orderingFields: ORDERS, ...more });
  const cursor = (pageSize: number) => new CursorPagination({ pageSize });
  beforeEach(() => emptyShop(connection));

  it.each([
    ['page', new PageNumberPagination({ pageSize: 7 })],
    ['page with no count', new PageNumberPagination({ pageSize: 7, count: false })],
    ['offset', new LimitOffsetPagination({ defaultLimit: 7 })],
    ['offset with no count', new LimitOffsetPagination({ defaultLimit: 7, count: false })],
    ['cursor', cursor(7)],
  ])('gives each of thirty books that share a date once, by %s', async (name, pagination) => {
    await insertBooks(connection, 30);
    const queries = await connection.record(async () => {
      expect((await walk(api(pagination), '/rows?ordering=-publishedOn')).flat()).toEqual(
        Array.from({ length: 30 }, (_, index) => 30 - index),
      );
    });
    expect(queries.some((sql) => sql.includes('COUNT'))).toBe(name === 'page' || name === 'offset');
  });

  it('walks nulls by cursor, both ways, and orders a column that has none plainly', async () => {
    await insertBooks(connection, 4, (id) => ({ pages: [null, 2010, null, 1980][id - 1] }));
    expect(await walk(api(cursor(1)), '/rows?ordering=pages')).toEqual([[4], [2], [1], [3]]);
    expect(await walk(api(cursor(1)), '/rows?ordering=-pages')).toEqual([[3], [1], [2], [4]]);
    expect((await connection.record(() => walk(api(cursor(1)), '/rows?ordering=title'))).join()).not.toContain('NULL');
  });

  it('walks three instants within one millisecond by cursor', async () => {
    await insertBooks(connection, 3, (id) => ({ reviewedAt: () => `'2020-01-01 10:00:00.000${4 - id}00'` }));
    expect(await walk(api(cursor(1)), '/rows?ordering=reviewedAt')).toEqual([[3], [2], [1]]);
  });

  it('walks any order by cursor as by page, also over arrays and builders', async () => {
    await insertBooks(connection, 9, (id) => ({
      title: `é${id % 2}`,
      price: `${id % 3}.50`,
      copies: `900719925474099${id % 3}`,
      rating: id % 4 ? (id % 3) / 10 : null,
      inPrint: id % 2 === 0,
    }));
    const { database, dataSource } = connection;
    const joined = database.from(dataSource.createQueryBuilder(Book, 'book').leftJoin('book.authors', 'author'));
    const array = QuerySet.from(await database.objects(Book).include('publisher').toArray());
    for (const ordering of ORDERS.map((name) => `/rows?ordering=-${name},title`)) {
      const expected = await walk(api(new PageNumberPagination({ pageSize: 4 })), ordering);
      for (const source of [{}, { queryset: joined }, { queryset: array }])
        expect(await walk(api(cursor(4), source), ordering)).toEqual(expected);
    }
  });

  it('answers a cursor that has been tampered with by 404 or by a page, never by 500', async () => {
    await insertBooks(connection, 2);
    for (const name of ORDERS) {
      const url = `/rows?ordering=${name}`;
      const parts = JSON.parse(
        Buffer.from(
          new URL((await api(cursor(1)).get(url)).body.next).searchParams.get('cursor')!,
          'base64url',
        ).toString(),
      );
      for (const value of [
        'x',
        'a\0',
        1e300,
        1.5,
        '9'.repeat(40),
        true,
        {},
        '2020-02-30 10:00:00',
        '2020-01-01T10:00:00Z',
      ]) {
        const forged = Buffer.from(JSON.stringify([...parts.slice(0, 3), [value, value]])).toString('base64url');
        expect([200, 404]).toContain((await api(cursor(1)).get(`${url}&cursor=${forged}`)).status);
      }
    }
    const { next } = (await api(cursor(1)).get('/rows?ordering=title')).body;
    await api(cursor(1)).get(local(next).replace('=title', '=price')).expect(404);
  });

  it('gives links that the client can follow, and ignores a proxy that is not trusted', async () => {
    await insertBooks(connection, 2);
    const app = api(new PageNumberPagination({ pageSize: 1 }));
    const next = async () =>
      (await app.get('/rows').set({ Host: 'inner', 'X-Forwarded-Proto': 'https', 'X-Forwarded-Host': 'shop.example' }))
        .body.next;
    expect(await next()).toBe('http://inner/rows?page=2');
    app.express.set('trust proxy', 'loopback');
    expect(await next()).toBe('https://shop.example/rows?page=2');
  });

  it('reads booleans and empty lists in filters, and tells every bad one', async () => {
    await insertBooks(connection, 3, (id) => ({ inPrint: id === 2 }));
    const app = api(null, { filterFields: { inPrint: ['exact'], id: ['in', 'gt'] } });
    await app.get('/rows?inPrint=false').expect([{ id: 1 }, { id: 3 }]);
    await app.get('/rows?id__in=&id__gt=1').expect([{ id: 2 }, { id: 3 }]);
    await app.get('/rows?id__gt=99999999999').expect([]);
    expect(Object.keys((await app.get('/rows?inPrint=maybe&id__in=1,x').expect(400)).body)).toEqual([
      'inPrint',
      'id__in',
    ]);
  });
});
