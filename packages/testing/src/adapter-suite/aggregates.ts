import assert from 'node:assert/strict';
import { Avg, Count, Max, Min, Sum } from '../../../query';
import { column, type Row, type Shop, type Tests } from './shop';

const REVIEWED = '2021-06-30T23:30:00.123Z';

/** North has three books and South one. Idle has none. */
async function fill({ add }: Shop): Promise<void> {
  const [north, south] = [await add('Publisher', {}), await add('Publisher', { name: 'South' })];
  const authors = [await add('Author', {}), await add('Author', { name: 'Alder' })];
  await add('Publisher', { name: 'Idle' });
  await add('Book', { title: 'A', publisher: north, authors, pages: 10, price: '0.10', copies: '9007199254740993' });
  await add('Book', {
    title: 'B',
    publisher: north,
    authors,
    pages: 15,
    price: '0.20',
    copies: '2',
    publishedOn: '1999-12-31',
  });
  await add('Book', { title: 'C', publisher: north, price: '9.00', inPrint: false, reviewedAt: new Date(REVIEWED) });
  await add('Book', { title: 'D', publisher: south, authors: authors.slice(1), pages: 7, price: '100.00' });
}

export const aggregateTests: Tests = {
  async 'annotates with each aggregate, which a second relation does not inflate'(shop) {
    await fill(shop);
    const rows = shop.Publisher.annotate({
      ...{ titles: Count('books'), signed: Count('books__authors'), sold: Count('books', { inPrint: true }) },
      ...{ total: Sum('books__price'), stock: Sum('books__copies'), mean: Avg('books__pages') },
      ...{ first: Min('books__publishedOn'), last: Max('books__reviewedAt'), dearest: Max('books__price') },
    });
    const wanted = {
      ...{ titles: [3, 1, 0], signed: [4, 1, 0], sold: [2, 1, 0], total: ['9.30', '100.00', null] },
      ...{ stock: ['9007199254740995', null, null], mean: [12.5, 7, null], first: ['1999-12-31', '2020-01-01', null] },
      ...{ last: [REVIEWED, null, null], dearest: ['9.00', '100.00', null] },
    };
    for (const [name, values] of Object.entries(wanted))
      assert.deepEqual([name, await column(rows, name)], [name, values]);
  },

  async 'filters, orders, counts and iterates by an annotation'(shop) {
    await fill(shop);
    const rows = shop.Publisher.annotate({ titles: Count('books'), total: Sum('books__price') });
    assert.deepEqual(await column(rows.orderBy('titles'), 'name'), ['Idle', 'South', 'North']);
    assert.deepEqual(await column(rows.orderBy('-total').slice(1), 'name'), ['South', 'North']);
    assert.deepEqual(await column(rows.filter({ total: '9.30' }), 'name'), ['North']);
    assert.deepEqual(await column(rows.exclude({ total__gt: '9.3' }), 'name'), ['North', 'Idle']);
    assert.equal(await rows.filter({ titles__gte: 1 }).count(), 2);
    const seen = [];
    for await (const row of rows.orderBy('-titles')) seen.push((row as Row).titles);
    assert.deepEqual(seen, [3, 1, 0]);
  },

  async 'aggregates all rows, a slice, and none'(shop) {
    await fill(shop);
    const all = {
      rows: Count('pk'),
      paged: Count('pages'),
      total: Sum('price'),
      mean: Avg('pages'),
      signed: Count('authors'),
      last: Max('title'),
    };
    assert.deepEqual(await shop.Book.filter({ authors__name__contains: 'r' }).aggregate(all), {
      rows: 3,
      paged: 3,
      total: '100.30',
      mean: 32 / 3,
      signed: 5,
      last: 'D',
    });
    assert.deepEqual(await shop.Book.orderBy('-price').slice(0, 2).aggregate(all), {
      rows: 2,
      paged: 1,
      total: '109.00',
      mean: 7,
      signed: 1,
      last: 'D',
    });
    assert.deepEqual(await shop.Book.filter({ title: 'Z' }).aggregate(all), {
      rows: 0,
      paged: 0,
      total: null,
      mean: null,
      signed: 0,
      last: null,
    });
  },

  async 'gives values, across a relation and of an annotation'(shop) {
    await fill(shop);
    const rows = shop.Book.annotate({ signed: Count('authors') })
      .orderBy('-title')
      .slice(0, 2);
    assert.deepEqual(
      [...(await rows.values('title', 'publisher__name', 'signed').toArray())],
      [
        { title: 'D', publisher__name: 'South', signed: 1 },
        { title: 'C', publisher__name: 'North', signed: 0 },
      ],
    );
  },
};
