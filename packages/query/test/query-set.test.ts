import { DoesNotExist, memory, MultipleObjectsReturned, Q, QuerySet, ValidationError } from 'express-cbv';

const [larch, alder] = [
  { id: 1, name: 'Larch', born: 1930 },
  { id: 2, name: 'Alder', born: null },
];
const north = { id: 1, name: 'North', email: null };
const books = QuerySet.from<unknown>([
  {
    id: 3,
    title: 'Emma',
    price: '100.00',
    on: '2020-01-01',
    tags: ['a'],
    publisher: north,
    authors: [alder, larch],
    sequel: null,
  },
  { id: 1, title: 'Ulysses', price: '9.99', on: '2021-06-15', tags: [], publisher: null, authors: [], sequel: null },
  {
    id: 2,
    title: 'Emma',
    price: '12.50',
    on: '2020-12-31',
    tags: [],
    publisher: north,
    authors: [alder],
    sequel: null,
  },
]);
const ids = async (queryset: QuerySet<unknown>) => (await queryset.toArray()).map((row: any) => row.id);

describe('a queryset', () => {
  it('is lazy, immutable and not a promise', async () => {
    const lookups = { id__in: [1] };
    const one = books.filter(lookups);
    lookups.id__in.push(2);
    expect([await ids(await Promise.resolve(one)), await ids(books)]).toEqual([[1], [3, 1, 2]]);
  });

  it.each([
    [{ title: undefined }],
    [{ id__in: [1, undefined] }],
    [undefined],
    [[{ id: 1 }]],
    [Promise.resolve({ id: 1 })],
    [books],
  ])('throws at once for %p, which would widen it', (condition: any) => {
    expect(() => books.filter(condition)).toThrow(/undefined|A condition is/);
    expect(() => Q.or({ id: 1 }, condition)).toThrow(/undefined|A condition is/);
  });

  it.each([
    [{ titel: 'a' }, 'names "titel", which the array does not have. Did you mean "title"?'],
    [{ publisher__nmae: 'a' }, 'has no "nmae". Did you mean "name"?'],
    [{ title__icontain: 'a' }, 'Did you mean "icontains"?'],
    [{ title__year: 1 }, 'not a lookup of that field'],
    [{ title: { $ne: null } }, 'takes one plain value'],
    [{ title: ['a'] }, 'takes one plain value'],
    [{ id__gt: null }, 'cannot compare with null'],
    [{ id__in: 1 }, 'takes an array'],
    [{ id__range: [1] }, 'takes two values'],
    [{ id__isnull: 'maybe' }, 'takes true or false'],
    [{ publisher: {} }, 'needs a stored row'],
    [{ tags: 'a' }, 'structured value'],
    [{ constructor__name: 'Object' }, 'has no "constructor"'],
  ])('refuses the lookup %j', async (lookups, message) => {
    await expect(books.filter(lookups as object).count()).rejects.toThrow(message);
  });

  it('shares one related row within an object, and not between objects', async () => {
    expect(await ids(books.filter({ authors__name: 'Alder', authors__born: 1930 }))).toEqual([]);
    expect(await ids(books.filter({ authors__name: 'Alder' }, { authors__born: 1930 }))).toEqual([3]);
  });

  it('reads a missing relation as a row of nulls', async () => {
    expect(await ids(books.filter({ authors__born: null }))).toEqual([3, 1, 2]);
    expect(await ids(books.filter({ authors: null, publisher__name__isnull: true }))).toEqual([1]);
    expect(await ids(books.exclude({ publisher__name: 'North' }))).toEqual([1]);
  });

  it('ends an order with the key, in the direction of its last term', async () => {
    expect([await ids(books.orderBy('title')), await ids(books.orderBy('-title'))]).toEqual([
      [2, 3, 1],
      [1, 3, 2],
    ]);
    expect(await ids(books.orderBy('-publisher__name'))).toEqual([1, 3, 2]);
  });

  it('slices within a slice, and refuses to filter one', async () => {
    expect([
      await ids(books.slice(1).slice(1, 9)),
      await ids(books.slice(0, 2).slice(1)),
      await ids(books.slice(2, 1)),
    ]).toEqual([[2], [1], []]);
    expect(() => books.slice(1).filter({ id: 1 })).toThrow('filter() cannot follow slice()');
    expect(() => books.slice(-1)).toThrow('whole numbers from 0 up');
    await expect(books.slice(0, 1).delete()).rejects.toThrow('delete() cannot follow slice()');
  });

  it('gets exactly one row', async () => {
    expect([await books.get({ pk: '1' }), await books.none().first()]).toMatchObject([{ title: 'Ulysses' }, null]);
    await expect(books.get({ pk: 9 })).rejects.toThrow(DoesNotExist);
    await expect(books.get({ title: 'Emma' })).rejects.toThrow(MultipleObjectsReturned);
  });
});

describe('an array', () => {
  it('infers decimals and dates from their spelling, and leaves other digits as text', async () => {
    expect(await ids(books.orderBy('price'))).toEqual([1, 2, 3]);
    expect(await ids(books.filter({ price: '12.5', on__year: 2020 }))).toEqual([2]);
    expect(
      await QuerySet.from([{ version: '1.10' }, { version: '1.1' }])
        .filter({ version: '1.1' })
        .count(),
    ).toBe(1);
  });

  it('takes from a description what its values cannot tell', async () => {
    const rows = QuerySet.from([{ isbn: '10' }, { isbn: '9' }], { key: 'isbn', fields: { isbn: 'bigint' } });
    expect(await rows.orderBy('pk').first()).toEqual({ isbn: '9' });
  });

  it('can be asked anything about what it has no values of', async () => {
    expect(await QuerySet.from<unknown>([]).filter({ a__b__gt: 1 }).orderBy('c__d').include('e').count()).toBe(0);
    expect([
      await books.filter({ sequel__title: 'a' }).count(),
      await books.filter({ sequel__title: null }).count(),
    ]).toEqual([0, 3]);
  });

  it('gives included rows in key order, without changing its own', async () => {
    expect(await books.include('authors').first()).toMatchObject({ authors: [larch, alder] });
    expect(await books.first()).toMatchObject({ authors: [alder, larch] });
  });

  it('is written in place', async () => {
    const rows = [{ id: 4, name: 'a' }];
    const all = QuerySet.from(rows);
    expect(await all.create({ name: 'b' })).toEqual({ id: 5, name: 'b' });
    await expect(all.create({ id: 4, name: 'c' })).rejects.toThrow(ValidationError);
    await expect(all.update({ id: 9 })).rejects.toThrow('primary key');
    expect([await all.filter({ id: 5 }).update({ name: 'B' }), await all.filter({ id: 4 }).delete()]).toEqual([1, 1]);
    expect(rows).toEqual([{ id: 5, name: 'B' }]);
  });

  it('keeps whatever it is given while it has no rows to learn from', async () => {
    const notes = QuerySet.from<unknown>([]);
    expect(await notes.create({ text: 'a', done: false })).toEqual({ id: 1, text: 'a', done: false });
  });
});

describe('a database of arrays', () => {
  class Planet {
    id!: number;
    name!: string;
  }

  it('makes rows of the class, and takes back a transaction that fails', async () => {
    const rows: Planet[] = [];
    const database = memory([{ model: Planet, rows }]);
    const planets = database.objects(Planet);
    for (const name of ['Mars', 'Venus', 'Earth']) await planets.create({ name });
    const before = structuredClone(rows);
    const attempt = database.transaction(async () => {
      await planets.exclude({ name: 'Venus' }).delete();
      await planets.update({ name: 'Changed' });
      await planets.create({ name: 'Vulcan' });
      throw new Error('undo');
    });
    await expect(attempt).rejects.toThrow('undo');
    expect(rows).toEqual(before);
    expect(rows[0]).toBeInstanceOf(Planet);
  });
});
