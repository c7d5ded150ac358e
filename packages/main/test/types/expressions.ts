import { Count, Exists, F, filterBy, Prefetch, Sum, type QuerySet, type RowOf } from 'express-cbv';
import {
  computed,
  field,
  fromRequest,
  ModelSerializer,
  ModelViewSet,
  nested,
  type FieldList,
  type Fields,
} from 'express-cbv/rest';
import type { Book, Publisher } from './models';

type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

declare const books: QuerySet<Book>;
declare const publishers: QuerySet<Publisher>;
declare const products: QuerySet<{ meta: { colour: string; size: { width: number } }; tags: string[]; extra: Json }>;
declare function expectType<Wanted>(value: Wanted): void;

books.filter({ pages__gt: F('id'), title: F('publisher__slug') });
// @ts-expect-error A misspelt field.
books.filter({ pages__gt: F('pagse') });
// @ts-expect-error A misspelt key.
books.filter({ pagse__gt: F('id') });

books.filter({ publisher__in: publishers.filter({ slug: 'a' }), title__in: publishers.values('slug') });
// @ts-expect-error Only `in` takes a queryset.
books.filter({ title: publishers.values('slug') });

books.filter({ title__regex: '^a', title__unaccent__icontains: 'e' });
// @ts-expect-error A number has no accents.
books.filter({ pages__unaccent__icontains: 'e' });

products.filter({ meta__colour: 'red', meta__size__width__gte: 1, extra__any__key: 1, extra__contains: [1] });
products.filter({ tags__contains: ['sea'], tags__overlap: ['sea'] }, { tags__contains: 'sea' });
// @ts-expect-error A misspelt key.
products.filter({ meta__color: 'red' });
// @ts-expect-error An item of another type.
products.filter({ tags__contains: [1] });

const withFlag = (rows: QuerySet<Book>) =>
  rows.annotate({ byAnn: Exists('authors', { name: 'Ann' }), any: Exists('authors') });
type Flagged = RowOf<typeof withFlag>;
withFlag(books).filter({ byAnn: true }).orderBy('-any');
// @ts-expect-error A misspelt relation.
books.annotate({ has: Exists('autors') });
// @ts-expect-error A misspelt field of the related rows.
books.annotate({ has: Exists('authors', { nmae: 'Ann' }) });

export async function read() {
  const groups = books
    .values('genre')
    .annotate({ n: Count('pk'), total: Sum('pages') })
    .filter({ n__gt: 1 })
    .orderBy('-n');
  expectType<{ genre: 'fiction' | 'poetry'; n: number; total: number | null }[]>(await groups.toArray());
  // @ts-expect-error A misspelt field of the grouped rows.
  books.values('genre').annotate({ total: Sum('pagse') });

  const counted = publishers.include(Prefetch('books', (rows) => rows.annotate({ n: Count('authors') }).slice(0, 3)));
  expectType<number | undefined>((await counted.get()).books[0]?.n);
  books.include(
    'publisher',
    Prefetch('authors', (rows) => rows.orderBy('-name')),
  );
  // @ts-expect-error A misspelt field of the related rows.
  publishers.include(Prefetch('books', (rows) => rows.orderBy('titel')));
  // @ts-expect-error A misspelt relation.
  publishers.include(Prefetch('boks', (rows) => rows));
  // @ts-expect-error A misspelt relation beside a Prefetch.
  books.include(
    'pubisher',
    Prefetch('authors', (rows) => rows),
  );
}

export async function pick() {
  let titles = books.values('title');
  titles = titles.filter({ title: 'a' });
  expectType<Record<string, unknown>[]>(await titles.toArray());
  return filterBy((rows: QuerySet<Book>, genre) => rows.filter({ genre }), { choices: ['fiction', 'poetry'] });
}

export class FlaggedSerializer extends ModelSerializer<Flagged> {
  override fields: Fields<Flagged> = [
    'byAnn',
    { mark: computed(({ byAnn }) => (byAnn ? '*' : ''), { canRead: ({ user }) => user?.isEditor }) },
    { title: field({ default: fromRequest((request) => request.get('Title')) }) },
  ];
}

export class Tree extends ModelSerializer {
  override fields: FieldList = [{ children: nested(Tree, { maxDepth: 3 }) }];
}

export class FlaggedBooks extends ModelViewSet<Flagged> {
  override serializerClass = FlaggedSerializer;
  override filterFields = {
    genre: ['exact'],
    slug: filterBy('publisher__slug'),
    over: filterBy((rows: QuerySet<Book>, pages) => rows.filter({ pages__gt: pages }), { type: 'integer' }),
  };

  override getQueryset() {
    return withFlag(books);
  }
}
