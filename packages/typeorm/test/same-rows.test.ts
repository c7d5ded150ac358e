import fc from 'fast-check';
import { Q, QuerySet, type ArrayDescription } from 'express-cbv';
import { engines, useConnection } from './support/engines';
import { ids, shop } from './support/shop';

const SEED = Number(process.env.TEST_SEED ?? 1859);
const RUNS = Number(process.env.TEST_RUNS ?? 400);

const TEXTS = [
  '',
  ' ',
  'a',
  'A',
  'a ',
  'ab',
  'Ab%',
  'a_b',
  'a\\b',
  '!',
  "o'",
  '?',
  ':cbv1',
  '.*',
  'é',
  'É',
  'e',
  'ß',
  'ẞ',
  'ss',
  'ΟΔΟΣ',
  'οδος',
  'ı',
  'İ',
  'i',
  '𐐀',
  '𐐨',
  '😀',
  '😁',
  'ｚ',
  '日本',
  'a\nb',
];
const text = fc.array(fc.constantFrom(...TEXTS), { maxLength: 2 }).map((parts) => parts.join(''));
const orNull = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 4 });

const VALUES = {
  integer: fc.constantFrom(-1, 0, 1, 2, 3, 96, 2147483647),
  decimal: fc.constantFrom('-0.50', '0.00', '9.99', '10.00', '12.50', '100.00'),
  bigint: fc.constantFrom('-5', '7', '9007199254740992', '9007199254740993', '9223372036854775807'),
  float: fc.constantFrom(-1.5, 0, 0.1, 0.30000000000000004, 1e21),
  boolean: fc.boolean(),
  date: fc.constantFrom('1999-12-31', '2020-01-01', '2020-02-29', '2020-12-31', '2021-01-01'),
  instant: fc
    .constantFrom(
      '2019-12-31T23:59:59.999Z',
      '2020-01-01T00:00:00.000Z',
      '2020-06-30T23:30:00.000Z',
      '2020-07-01T00:30:00.001Z',
      '2020-12-31T12:30:00.000Z',
    )
    .map((iso) => new Date(iso)),
  text,
};

/** Values that no row holds, many of which a database would refuse. */
const ODD = {
  integer: fc.constantFrom<unknown>('96', 1.5, 2 ** 40, '99999999999999999999999', 'abc', NaN),
  decimal: fc.constantFrom<unknown>('12.5', 9.99, '9.989999', '1e2', '1e30', 'abc'),
  bigint: fc.constantFrom<unknown>(7, 9007199254740993n, '9007199254740994', '-99999999999999999999', '1.5'),
  float: fc.constantFrom<unknown>('0.1', 0.3, 1e300, 'abc'),
  boolean: fc.constantFrom<unknown>('true', 'maybe'),
  date: fc.constantFrom<unknown>('2021-02-30', '0001-01-01', '9999-12-31', new Date(Date.UTC(2020, 0, 1, 23))),
  instant: fc.constantFrom<unknown>('2020-01-01T01:00:00+01:00', '2020-01-01', 'noon', new Date(8e15), new Date(-8e15)),
  text: fc.constantFrom<unknown>('a\0', '\ud800', 5),
};

const FIELDS = {
  Book: {
    id: 'integer',
    title: 'text',
    pages: 'integer',
    price: 'decimal',
    copies: 'bigint',
    rating: 'float',
    inPrint: 'boolean',
    publishedOn: 'date',
    reviewedAt: 'instant',
  },
  Author: { id: 'integer', name: 'text', born: 'integer' },
  Publisher: { id: 'integer', name: 'text', email: 'text' },
} as const;
type Name = keyof typeof FIELDS;
const RELATIONS: Record<Name, Record<string, Name>> = {
  Book: { publisher: 'Publisher', authors: 'Author' },
  Author: { books: 'Book' },
  Publisher: { books: 'Book' },
};

function test(type: keyof typeof VALUES): fc.Arbitrary<[string, unknown]> {
  const value = fc.oneof(
    { weight: 4, arbitrary: VALUES[type] as fc.Arbitrary<unknown> },
    { weight: 1, arbitrary: ODD[type] },
  );
  const using = (operators: string[], values: fc.Arbitrary<unknown>) => fc.tuple(fc.constantFrom(...operators), values);
  const tests = [
    using(['', '__gt', '__gte', '__lt', '__lte'], value),
    using(['__in'], fc.array(orNull(value), { maxLength: 3 })),
    using(['__range'], fc.tuple(value, value)),
    using(['__isnull'], fc.boolean()),
    using([''], fc.constant(null)),
  ];
  const patterns = ['iexact', 'contains', 'icontains', 'startswith', 'istartswith', 'endswith', 'iendswith'].map(
    (name) => `__${name}`,
  );
  if (type === 'text') tests.push(...Array(5).fill(using(patterns, fc.constantFrom(...TEXTS))));
  if (type === 'decimal' || type === 'bigint' || type === 'date')
    tests.push(using(patterns, fc.constantFrom('0', '.50', '-', '93')));
  if (type === 'date' || type === 'instant') {
    const number = fc.constantFrom(1, 6, 7, 12, 30, 31, 2019, 2020, 99999);
    tests.push(
      using(['__year', '__year__gt', '__year__lte'], number),
      using(['__month', '__day', '__day__lt'], number),
    );
    tests.push(using(['__month__in', '__year__in'], fc.array(number, { maxLength: 3 })));
  }
  return fc.oneof(...tests);
}

function lookup(model: Name, hops: number): fc.Arbitrary<[string, unknown]> {
  const under = (name: string, tests: fc.Arbitrary<[string, unknown]>, glue = '') =>
    tests.map(([rest, value]): [string, unknown] => [name + glue + rest, value]);
  const own = Object.entries(FIELDS[model]).map(([name, type]) => under(name, test(type)));
  const related = Object.entries(RELATIONS[model]).flatMap(([name, target]) =>
    hops > 0 ? [under(name, test('integer')), under(name, lookup(target, hops - 1), '__')] : [],
  );
  return fc.oneof(...own, ...related, ...related);
}

function plan(model: Name) {
  const lookups = fc
    .array(lookup(model, 2), { minLength: 1, maxLength: 2 })
    .map((entries) => Object.fromEntries(entries));
  const { condition } = fc.letrec<{ condition: object }>((tie) => ({
    condition: fc.oneof(
      { maxDepth: 2 },
      { weight: 3, arbitrary: lookups },
      fc.array(tie('condition'), { maxLength: 3 }).map((parts) => Q.or(...parts)),
      fc.array(tie('condition'), { maxLength: 2 }).map((parts) => Q.and(...parts)),
      tie('condition').map((part) => Q.not(part)),
    ),
  }));
  const names = [
    ...Object.keys(FIELDS[model]),
    ...(model === 'Book' ? ['publisher', 'publisher__name', 'publisher__email'] : []),
  ];
  return fc.record({
    model: fc.constant(model),
    condition,
    ordering: fc.array(fc.constantFrom(...names, ...names.map((name) => `-${name}`)), { maxLength: 3 }),
    slice: fc.tuple(fc.nat(4), fc.option(fc.nat(20), { nil: undefined })),
    include: fc.subarray(Object.keys(RELATIONS[model])),
  });
}

function rows<T>(count: number, fields: fc.Arbitrary<T>) {
  return fc.sample(fields, { seed: SEED, numRuns: count }).map((row, index) => ({ ...row, id: index + 1 }));
}

const publishers = rows(5, fc.record({ name: text, email: orNull(text) })).map((row) => ({
  ...row,
  name: row.name + String(row.id),
}));
const authors = rows(10, fc.record({ name: text, born: orNull(VALUES.integer) }));
const books = rows(
  40,
  fc.record({
    title: text,
    pages: orNull(VALUES.integer),
    price: VALUES.decimal,
    copies: orNull(VALUES.bigint),
    rating: orNull(VALUES.float),
    inPrint: VALUES.boolean,
    publishedOn: VALUES.date,
    reviewedAt: orNull(VALUES.instant),
    publisher: orNull(fc.constantFrom(...publishers.slice(1))),
    authors: fc.shuffledSubarray(authors.slice(1), { maxLength: 3 }),
  }),
);

function arrays() {
  const copy = structuredClone({ publishers, authors, books });
  for (const row of copy.publishers) Object.assign(row, { books: copy.books.filter((book) => book.publisher === row) });
  for (const row of copy.authors)
    Object.assign(row, { books: copy.books.filter((book) => book.authors.includes(row)) });
  const author: ArrayDescription = { fields: FIELDS.Author, relations: { books: () => [book] } };
  const publisher: ArrayDescription = { fields: FIELDS.Publisher, relations: { books: () => [book] } };
  const book: ArrayDescription = {
    fields: FIELDS.Book,
    relations: { publisher: () => publisher, authors: () => [author] },
  };
  return {
    Book: QuerySet.from<unknown>(copy.books, book),
    Author: QuerySet.from<unknown>(copy.authors, author),
    Publisher: QuerySet.from<unknown>(copy.publishers, publisher),
  };
}

const plans = fc.oneof(plan('Book'), plan('Book'), plan('Author'), plan('Publisher'));
type Plan = typeof plans extends fc.Arbitrary<infer T> ? T : never;

async function outcome(all: QuerySet<unknown>, { model, condition, ordering, slice, include }: Plan) {
  const queryset = all
    .filter(condition)
    .orderBy(...ordering)
    .include(...include)
    .slice(...slice);
  const found = (await queryset.toArray()).map((row: any) => [
    ...Object.keys(FIELDS[model]).map((name) =>
      typeof row[name]?.getTime === 'function' ? row[name].getTime() : row[name],
    ),
    ...include.map((name) => [row[name] ?? []].flat().map((related) => related.id)),
  ]);
  expect([await queryset.count(), await queryset.exists()]).toEqual([found.length, found.length > 0]);
  const [kept, excluded] = [await ids(all.filter(condition)), await ids(all.exclude(condition))];
  expect([...kept, ...excluded].sort((a, b) => a - b)).toEqual(await ids(all));
  return { found, kept };
}

describe.each(engines)('random querysets on %s', (engine) => {
  const models = shop(engine, { binary: true });
  const connection = useConnection(engine, models.entities);

  it('give the rows that arrays give', async () => {
    const { database } = connection;
    for (const row of publishers) await database.objects(models.Publisher).create(row);
    for (const row of authors) await database.objects(models.Author).create(row);
    for (const row of books) await database.objects(models.Book).create(row);
    const expected = arrays();
    let withRows = 0;

    const property = fc.asyncProperty(plans, async (plan) => {
      const wanted = await outcome(expected[plan.model], plan);
      expect(await outcome(database.objects<unknown>(models[plan.model]), plan)).toEqual(wanted);
      if (wanted.found.length > 0) withRows++;
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS });
    expect(withRows).toBeGreaterThan(RUNS / 3);
  }, 600_000);
});
