import { inspect } from 'node:util';
import { Count, Exists, F, Prefetch, Q, QuerySet } from 'express-cbv';
import { assertNumQueries } from 'express-cbv/testing';
import { internals } from '../../query/src';
import { Random } from '../../testing/src/adapter-suite/random';
import { openSchema, ormsAndEngines, type OpenSchema } from './support/open-schema';
import { fill, formsOf, schemaWith, type Tables } from './support/random-expressions';

const SEED = Number(process.env.FUZZ_SEED ?? 1847);
const RUNS = Number(process.env.FUZZ_RUNS ?? 60);

/** The rows of an array have all their relations, so this takes from `row` only those that `like` has. */
function outline(row: any, like: any): unknown {
  if (Array.isArray(row)) return row.map((item, index) => outline(item, like?.[index]));
  if (!row || !('name' in row || 'label' in row)) return row;
  const loaded = ['house', 'novels', 'writers'].filter((name) => like?.[name] !== undefined);
  return [row.id, row.n, row.title, row.day, row.at, ...loaded.map((name) => outline(row[name], like[name]))];
}

describe.each(ormsAndEngines)('with %s on %s', (orm, engine) => {
  let opened: OpenSchema;
  let stored: Tables;
  let arrays: Tables;
  beforeAll(async () => {
    opened = await openSchema(orm, engine, schemaWith(engine === 'postgres'));
    const tables = ['house', 'writer', 'novel'].map((name) => [name, opened.database.objects(opened.models[name])]);
    stored = Object.fromEntries(tables);
    arrays = await fill(stored, new Random(SEED));
  }, 120_000);
  afterAll(() => opened.close());

  const hasRegex = engine !== 'sqlite' || (orm !== 'prisma' && process.env.TEST_DRIVER !== 'libsql');

  it.each(Object.keys(formsOf(new Random(0), true)))(
    'gives the rows that arrays give, for %s',
    async (form) => {
      const make = formsOf(new Random(SEED), hasRegex)[form]!;
      let withRows = 0;
      for (let run = 0; run < RUNS; run++) {
        const read = make();
        const plan = inspect(internals.stateOf(read(stored)).conditions, { depth: 7, compact: true });
        const [found, wanted] = [await read(stored).toArray(), await read(arrays).toArray()];
        expect([run, plan, outline(found, found)]).toEqual([run, plan, outline(wanted, found)]);
        expect(await read(stored).count()).toBe(wanted.length);
        if (wanted.length > 0) withRows++;
      }
      expect(withRows).toBeGreaterThan(RUNS / 3);
    },
    600_000,
  );

  it('makes one group for each spelling, whatever the collation', async () => {
    const groups = ({ novel }: Tables) =>
      novel
        .values('label')
        .annotate({ n: Count('pk') })
        .toArray();
    expect(new Set(await groups(stored))).toEqual(new Set(await groups(arrays)));
  });

  it('prefetches for all parents at once', async () => {
    const latest = stored.writer.include(Prefetch('novels', (novels) => novels.orderBy('-id').slice(0, 2)));
    // Prisma's client reads the rows here, by the keys that SQL has found.
    const writers = await assertNumQueries(orm === 'prisma' ? 3 : 2, () => latest.toArray());
    expect(writers.map(({ novels }) => novels.length)).toEqual([0, 2, 2, 2, 2, 2]);
  });

  it('searches across a relation with one query, also in a transaction', async () => {
    const search = ({ house }: Tables) =>
      house.filter(Q.or({ name__icontains: 'zz' }, { novels__title__icontains: 'A' })).count();
    const wanted = await search(arrays);
    expect(wanted).toBeGreaterThan(0);
    expect(await assertNumQueries(1, () => search(stored))).toBe(wanted);
    expect(await opened.database.transaction(() => assertNumQueries(1, () => search(stored)))).toBe(wanted);
  });

  it('updates and deletes by a subquery of the same table', async () => {
    const first = stored.novel.filter({ pk__in: stored.novel.slice(0, 2), sold__gte: F('sold') });
    const undone = opened.database.transaction(async () => {
      await stored.novel.update({ sold: 1 });
      expect(await first.update({ title: 'x' })).toBe(2);
      await stored.novel.filter({ title: 'x' }).update({ writers: [] });
      expect(await first.delete()).toBe(2);
      throw new Error('undone');
    });
    await expect(undone).rejects.toThrow('undone');
  });

  it('refuses a subquery of an array, and in one', async () => {
    await expect(stored.novel.filter({ house__in: arrays.house }).count()).rejects.toThrow('cannot be a subquery');
    const inArray = async () => arrays.novel.filter({ house__in: stored.house }).count();
    await expect(inArray()).rejects.toThrow('cannot be a subquery');
  });

  if (!hasRegex)
    it('refuses a pattern that the driver cannot test', async () => {
      await expect(stored.novel.filter({ title__regex: 'a+' }).count()).rejects.toThrow('cannot test "title"');
    });
});

describe('on rows whose results are known', () => {
  const [ann, bo] = [
    { id: 1, name: 'Ann' },
    { id: 2, name: 'Bo' },
  ];
  const books = QuerySet.from<any>(
    [
      {
        id: 1,
        title: 'Brontë’s Øl',
        genre: 'a',
        sold: 5,
        printed: 3,
        meta: { size: 3 },
        tags: ['x', 'y'],
        fans: [ann, bo],
      },
      { id: 2, title: 'bronte\u0308', genre: 'a', sold: 1, printed: 3, meta: { size: '3' }, tags: ['y'], fans: [bo] },
      { id: 3, title: 'B-12\n', genre: 'b', sold: null, printed: 3, meta: { size: null }, tags: [], fans: [] },
    ],
    { fields: { meta: 'json' } },
  );
  const ids = async (rows: QuerySet<any>) => (await rows.toArray()).map(({ id }) => id);

  it.each<[object, number[]]>([
    [{ sold__gt: F('printed') }, [1]],
    [{ pk__in: books.filter({ genre: 'a' }).values('sold') }, [1]],
    [{ meta__size: 3 }, [1]],
    [{ meta__size: '3' }, [2]],
    [{ meta__size: null }, [3]],
    [{ tags__contains: ['x', 'y'] }, [1]],
    [{ tags__overlap: ['x', 'y'] }, [1, 2]],
    [{ tags__contains: [] }, [1, 2, 3]],
    [{ title__regex: '^B\\W\\d+' }, [3]],
    [{ title__regex: '12$' }, []],
    [{ title__iregex: '^[a-c]RON' }, [1, 2]],
    [{ title__unaccent__iexact: 'BRONTE' }, [2]],
    [{ title__unaccent__icontains: "te's ol" }, [1]],
    [{ title__unaccent__contains: 'Bronte' }, [1]],
  ])('finds the rows of %j', async (lookups, wanted) => {
    expect(await ids(books.filter(lookups))).toEqual(wanted);
  });

  it('tells whether a related row exists', async () => {
    const liked = books.annotate({ liked: Exists('fans', { pk: bo }), byNobody: Exists('fans', { pk: null }) });
    expect((await liked.toArray()).map((book) => [book.liked, book.byNobody])).toEqual([
      [true, false],
      [true, false],
      [false, false],
    ]);
  });

  it('counts no rows in a relation that is empty in every row', async () => {
    const lonely = QuerySet.from<any>([{ id: 1, fans: [] }]);
    const [row] = await lonely.annotate({ n: Count('fans'), any: Exists('fans', { pk: 1 }) }).toArray();
    expect(row).toMatchObject({ n: 0, any: false });
  });

  it('gives one row for each group', async () => {
    const groups = books.values('genre').annotate({ n: Count('pk'), fans: undefined as never });
    await expect(groups.toArray()).rejects.toThrow('takes aggregates');
    expect(
      await books
        .values('genre')
        .annotate({ n: Count('pk') })
        .orderBy('n')
        .toArray(),
    ).toEqual([
      { genre: 'b', n: 1 },
      { genre: 'a', n: 2 },
    ]);
  });

  it('slices the related rows of each parent, and leaves the array as it is', async () => {
    const rows = await books.include(Prefetch('fans', (fans) => fans.orderBy('-name').slice(0, 1))).toArray();
    expect(rows.map(({ fans }) => fans)).toEqual([[bo], [bo], []]);
    expect((await books.first()).fans).toEqual([ann, bo]);
  });

  it.each(['1.0', '1e0', '1.', '.1e1'])('finds no row by the key %s', async (pk) => {
    expect(await ids(books.filter({ pk }))).toEqual([]);
  });

  it.each<[string, () => Promise<unknown>]>([
    ['cannot compare "title", which is text', () => books.filter({ title: F('sold') }).count()],
    ['is not one value of a row', () => books.filter({ title: F('fans__name') }).count()],
    ['cannot take F("genre")', () => books.filter({ title__icontains: F('genre') }).count()],
    ['update() cannot take F()', () => books.update({ sold: F('printed') })],
    ['End the lookup in `__in`', () => books.filter({ pk: books }).count()],
    ['Name one field with `values()`', () => books.filter({ pk__in: books.values('id', 'sold') }).count()],
    ['compares a structured value', () => books.filter({ meta: 1 }).count()],
    ['takes a string, a number or a boolean', () => books.filter({ meta__size: { $gt: 1 } }).count()],
    ['\\b is not supported', () => books.filter({ title__regex: '\\ba' }).count()],
    ['Lookarounds', () => books.filter({ title__regex: 'a(?=b)' }).count()],
    ['Invalid regular expression', () => books.filter({ title__regex: '(' }).count()],
    [
      'cannot be ordered by "sold"',
      () =>
        books
          .orderBy('sold')
          .values('genre')
          .annotate({ n: Count('pk') })
          .toArray(),
    ],
    [
      'cannot be deleted',
      () =>
        books
          .values('genre')
          .annotate({ n: Count('pk') })
          .delete(),
    ],
    [
      'annotate() cannot follow slice()',
      () =>
        books
          .slice(1)
          .values('genre')
          .annotate({ n: Count('pk') })
          .count(),
    ],
    ['made from the one it is given', () => books.include(Prefetch('fans', () => books)).toArray()],
    ['Exists() names "title"', () => books.annotate({ has: Exists('title') }).count()],
  ])('refuses with "%s"', async (message, read) => {
    await expect(read()).rejects.toThrow(message);
  });
});
