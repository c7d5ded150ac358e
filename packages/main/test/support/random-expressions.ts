// Random rows, and random querysets that use F, subqueries, JSON, patterns, groups and Prefetch.
import { Avg, Count, Exists, F, Max, Min, Prefetch, Q, QuerySet, Sum, type ArrayDescription } from 'express-cbv';
import type { Random } from '../../../testing/src/adapter-suite/random';
import type { Schema } from './schema';

export type Tables = Record<'house' | 'writer' | 'novel', QuerySet<any>>;
type Read = (tables: Tables) => QuerySet<any>;

export function schemaWith(hasArrays: boolean): Schema {
  return {
    house: { columns: { id: 'integer', name: 'code', size: 'integer?' }, key: ['id'] },
    writer: { columns: { id: 'integer', name: 'code' }, key: ['id'], manyToMany: { novels: 'credits.novel' } },
    novel: {
      columns: {
        ...{ id: 'integer', houseId: 'integer?', title: 'code', label: 'varchar?', sold: 'integer?' },
        ...{ printed: 'integer?', rating: 'float?', isOut: 'boolean', day: 'date?', otherDay: 'date?' },
        ...{ at: 'instant?', otherAt: 'instant?', meta: 'json?', tags: hasArrays ? 'textArray' : 'json' },
      },
      key: ['id'],
      relations: { house: { columns: ['houseId'], target: 'house', inverse: 'novels' } },
      manyToMany: { writers: 'credits.writer' },
    },
    credit: {
      columns: { novelId: 'integer', writerId: 'integer' },
      key: ['novelId', 'writerId'],
      relations: {
        novel: { columns: ['novelId'], target: 'novel', inverse: 'credits' },
        writer: { columns: ['writerId'], target: 'writer', inverse: 'credits' },
      },
    },
  };
}

const WORDS = [
  'a',
  'A',
  'ab',
  'b1',
  'Brontë',
  'bronte\u0308',
  'Øl',
  'ol',
  "o'x",
  'O’X',
  'ß',
  'ss',
  '😀',
  'a\n',
  ']',
  '^-',
  '3',
];
const SCALARS = ['red', 'Red', 'red ', 'é', '3', 'null', 'true', '', 3, 3.5, -1, 0, 1, true, false];
const SIMPLE_PATTERNS = [
  '^a',
  'a$',
  '^.$',
  '[a-c]\\d',
  '[^a-z]',
  '\\W',
  'ß',
  '[\\]^-]',
  '\\^',
  '\\s',
  '^\\u{1F600}',
  'Ë',
];
const PATTERNS = [...SIMPLE_PATTERNS, '^(a|b)+$', 's{2}', '^\\w*?$', '(?:a|)b?1', '^.{2,3}$', '^$'];
const TOTALS = [
  Count('pk'),
  Count('label'),
  Count('writers'),
  Count('pk', { isOut: true }),
  Sum('sold'),
  Max('title'),
  Min('day'),
  Max('house__size'),
];

/** Stores random rows in `stored`, and returns arrays of the same rows. */
export async function fill(stored: Tables, random: Random): Promise<Tables> {
  const small = () => random.orNull(random.below(4));
  const json = (depth: number): unknown => {
    const kind = depth > 0 ? random.below(6) : 0;
    if (kind === 4) return random.upTo(3, () => json(depth - 1));
    return kind === 5 ? { a: json(depth - 1) } : random.orNull(random.among(SCALARS));
  };
  const make = (count: number, values: () => object): any[] =>
    Array.from({ length: count }, (_, index) => ({ id: index + 1, ...values() }));
  const houses = make(5, () => ({ name: random.among(WORDS), size: small() }));
  const writers = make(6, () => ({ name: random.among(WORDS) }));
  const novels = make(40, () => ({
    ...{ title: random.among(WORDS), label: random.orNull(random.among([...WORDS, 'a '])), sold: small() },
    ...{ printed: small(), rating: random.orNull(random.among([0, 1.5, 2])), isOut: random.value('boolean') },
    ...{ day: random.orNull(random.value('date')), otherDay: random.orNull(random.value('date')) },
    ...{ at: random.orNull(random.value('instant')), otherAt: random.orNull(random.value('instant')) },
    meta: random.orNull({ a: json(2), 'b c': json(1), list: random.upTo(4, () => json(1)) }),
    tags: random.upTo(3, () => random.among(WORDS)),
    house: random.orNull(random.among(houses.slice(1))),
    writers: [...new Set(random.upTo(3, () => random.among(writers.slice(1))))],
  }));
  for (const [name, rows] of Object.entries({ house: houses, writer: writers, novel: novels }))
    for (const row of rows) await stored[name as keyof Tables].create(row);
  for (const row of [...houses, ...writers])
    row.novels = novels.filter(({ house, writers }) => [house, writers].flat().includes(row));

  const house: ArrayDescription = { fields: { name: 'text', size: 'integer' }, relations: { novels: () => [novel] } };
  const writer: ArrayDescription = { fields: { name: 'text' }, relations: { novels: () => [novel] } };
  const novel: ArrayDescription = {
    fields: { title: 'text', label: 'text', sold: 'integer', printed: 'integer', meta: 'json', tags: 'json' },
    relations: { house: () => house, writers: () => [writer] },
  };
  return {
    house: QuerySet.from(houses, house),
    writer: QuerySet.from(writers, writer),
    novel: QuerySet.from(novels, novel),
  };
}

/** Each form makes a random queryset. `hasRegex` is false for a driver that takes only simple patterns. */
export function formsOf(random: Random, hasRegex: boolean): Record<string, () => Read> {
  const among = <Item>(...items: Item[]) => random.among(items);
  const comparison = () => among('', '__gt', '__gte', '__lt', '__lte');
  const sign = () => among('', '-');
  const slice = (): [number, number?] => [random.below(3), among(undefined, random.below(6))];
  const plain = (): object =>
    among<object>({}, { isOut: true }, { sold__gt: 1 }, { house__size__lt: 2 }, { writers__name__icontains: 'o' });
  const filtered = (make: () => (tables: Tables) => object) => (): Read => {
    const [condition, isNegated] = [make(), random.below(3) === 0];
    return (tables) => tables.novel.filter(isNegated ? Q.not(condition(tables)) : condition(tables)).values('id');
  };
  const lookup = (make: () => [string, unknown]) =>
    filtered(() => {
      const [name, value] = make();
      return () => ({ [name]: value });
    });

  return {
    F: lookup(() => {
      const numbers = ['sold', 'printed', 'rating', 'house__size', 'house', 'pk'];
      const [left, right] = among(
        [among(...numbers), among(...numbers)],
        ['day', 'otherDay'],
        ['at', 'otherAt'],
        ['title', 'house__name'],
      );
      return among<[string, unknown]>([left + comparison(), F(right)], ['label', F('label')], ['label', F('title')]);
    }),

    subqueries: filtered(() => {
      const [where, range, order] = [plain(), slice(), sign() + among('sold', 'title', 'house__name')];
      const inner = ({ novel }: Tables) =>
        novel
          .filter(where)
          .orderBy(order)
          .slice(...range);
      const size = random.below(4);
      return among<(tables: Tables) => object>(
        (tables) => ({ pk__in: inner(tables) }),
        (tables) => ({ house__in: tables.house.filter({ size__gte: size }) }),
        (tables) => ({ house__in: inner(tables).values('house') }),
        (tables) => ({ label__in: inner(tables).values('label') }),
        (tables) => ({ at__in: inner(tables).values('otherAt') }),
        (tables) => ({ rating__in: inner(tables).values('house__size') }),
        (tables) => ({ writers__in: tables.writer.filter({ novels__in: inner(tables) }) }),
        (tables) => ({ sold__in: tables.writer.annotate({ n: Count('novels', where) }).values('n') }),
      );
    }),

    'keys of JSON': lookup(() => {
      const key = `meta__${among('a', 'a__a', 'b c', 'none')}`;
      return among<[string, unknown]>(
        [key, among<unknown>(null, ...SCALARS)],
        [key, among(...SCALARS)],
        [key + comparison(), among(0, 1, 3.25)],
        [`${key}__in`, random.upTo(5, () => among(...SCALARS))],
        [`${key}__range`, [0, 3]],
        [`${key}__isnull`, random.value('boolean')],
        [`${key}__${among('contains', 'icontains', 'iexact', 'unaccent__icontains')}`, among('e', 'RED', '3')],
      );
    }),

    'items of arrays': lookup(() => {
      const operator = among('contains', 'overlap');
      return among<[string, unknown]>(
        [`tags__${operator}`, random.upTo(2, () => among(...WORDS))],
        ['tags__contains', among(...WORDS)],
        [`meta__${among('list', 'a')}__${operator}`, random.upTo(2, () => among(...SCALARS))],
      );
    }),

    patterns: lookup(() => [
      `${among('label', 'writers__name')}__${among('regex', 'iregex')}`,
      random.among(hasRegex ? PATTERNS : SIMPLE_PATTERNS),
    ]),

    'text without accents': lookup(() => [
      `label__unaccent__${among('icontains', 'contains', 'iexact', 'exact', 'istartswith', 'iendswith')}`,
      among(...WORDS, 'BRONTE', 'te', 'o’', '*'),
    ]),

    Exists() {
      const [where, wanted, order] = [plain(), among<object>({}, { has: true }, { has: false }), `${sign()}has`];
      const model = among('house', 'writer') as keyof Tables;
      return (tables) =>
        tables[model]
          .annotate({ has: Exists('novels', where) })
          .filter(wanted)
          .orderBy(order)
          .values('id', 'has');
    },

    groups() {
      const by = [...new Set([among('isOut', 'title', 'sold', 'day', 'house'), among('isOut', 'house__name', 'at')])];
      const totals = { n: Count('pk'), total: random.among(TOTALS), any: Exists('writers'), mean: Avg('rating') };
      const having = among<object>({}, { n__gt: 1 }, Q.or({ any: false }, { mean__lt: 1 }), { n__gt: F('mean') });
      const order = random.upTo(2, () => sign() + among(...by, 'n', 'total', 'any'));
      const [before, after, range] = [plain(), plain(), slice()];
      return ({ novel }) =>
        novel
          .filter(before)
          .values(...by)
          .annotate(totals)
          .filter(having, after)
          .orderBy(...order)
          .slice(...range);
    },

    Prefetch() {
      const [where, range, order] = [plain(), slice(), sign() + among('sold', 'title', 'house__name', 'n', 'pk')];
      const some = (novels: QuerySet<any>) =>
        novels
          .annotate({ n: Count('writers') })
          .filter(where)
          .orderBy(order)
          .slice(...range);
      const named = (rows: QuerySet<any>) => rows.filter({ name__gt: 'a' }).annotate({ n: Count('novels') });
      return among<Read>(
        ({ house }) => house.include(Prefetch('novels', some)),
        ({ writer }) => writer.include(Prefetch('novels', some), 'novels__house'),
        ({ novel }) => novel.include(Prefetch('house', named), Prefetch('writers', named)),
        ({ novel }) => novel.slice(0, 9).include(Prefetch('house__novels', some)),
        ({ house }) => house.include(Prefetch('novels', (rows) => some(rows).include(Prefetch('writers', named)))),
      );
    },
  };
}
