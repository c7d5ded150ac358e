import { add, Count, getObjectOr404, increment, Min, Q, remove, Sum, type QuerySet } from 'express-cbv';
import type { TypeORMDatabase } from 'express-cbv/typeorm';
import type { EntitySchema } from 'typeorm';
import type { Book, Publisher } from './models';

declare const books: QuerySet<Book>;
declare const publisher: Publisher;
declare const params: Record<string, string>;

books.filter({ title: 'a', pages: null, inPrint: true, genre: 'poetry', genre__startswith: 'p' });
books.filter({ pages__gte: 1, pages__in: [1, 2], pages__range: [1, 2], id__in: new Set([1]), pages__isnull: false });
books.filter({ publishedOn__year: 2020, reviewedAt__month__in: [1], reviewedAt__lt: new Date() });
books.filter({ publisher, publisher__in: [1, publisher], publisher__address__city__iexact: 'a', authors: 1 });
books.filter({ authors__books__publisher__slug__in: ['a'], publisher__pk: 1, authors__isnull: true });
books.filter({ pk: params.pk, publisher__slug: params.slug }, { pk__in: ['1', 2] });
books.filter(params);
books.exclude(Q.or({ title: 'a' }, Q.not(Q.and({ pages__lt: 5 }, { authors__name: 'b' }))), { inPrint: false });
books.orderBy('-title', 'publisher__slug', 'pk', params.order ?? 'id').include('authors__books', 'publisher');
void books.create({ title: 'a', publisher: 1, authors: [1, { id: 2 }], reviewedAt: null, pages: undefined });

// @ts-expect-error A misspelt field.
books.filter({ titel: 'a' });
// @ts-expect-error A misspelt field beside a right one.
books.filter({ title: 'a', publisher__slog: 'a' });
// @ts-expect-error A misspelt operator.
books.filter({ title__icontain: 'a' });
// @ts-expect-error A value of another type.
books.filter({ pages: 'many' });
// @ts-expect-error A value that is not a choice.
books.filter({ genre: 'cookery' });
// @ts-expect-error A text operator on a number.
books.filter({ pages__contains: '1' });
// @ts-expect-error One value in place of a list.
books.filter({ pages__in: 1 });
// @ts-expect-error An operator in the value.
books.filter({ pages: { gt: 1 } });
// @ts-expect-error A value that is certainly undefined.
books.filter({ title: undefined });
// @ts-expect-error A wrong value behind a relation.
books.filter({ authors__name: 5 });
// @ts-expect-error A wrong key deep in a Q.
books.filter(Q.or({ title: 'a' }, Q.not({ titel: 'a' })));
// @ts-expect-error A wrong value in a Q.
books.exclude(Q.and({ inPrint: 'yes' }));
// @ts-expect-error A wrong key in the second condition.
void books.get({ id: 1 }, { titel: 'a' });
// @ts-expect-error A wrong key for a 404.
void getObjectOr404(books, { titel: 'a' });
// @ts-expect-error A misspelt order.
books.orderBy('title', '-titel');
// @ts-expect-error A field is not included.
books.include('title');
// @ts-expect-error A misspelt field in a write.
void books.update({ titel: 'a' });
// @ts-expect-error A wrong value in a write.
void books.create({ pages: 'many' });

declare const database: TypeORMDatabase;
declare const schema: EntitySchema<Book>;
export const fromSchema: Promise<Book> = database.objects(schema).get({ title: 'a' });
export const found: Promise<Book> = getObjectOr404(books, { pk: 1 });

const counted = books.annotate({ credits: Count('authors'), first: Min('authors__name') });
counted.filter({ credits__gt: 1 }).orderBy('-credits') satisfies QuerySet<
  Book & { credits: number; first: string | null }
>;
void (books.aggregate({ pages: Sum('pages') }) satisfies Promise<{ pages: number | null }>);
books.values('title', 'publisher__slug') satisfies QuerySet<{ title: string; publisher__slug: string | null }>;
void books.update({ pages: increment(2) });
void books.update({ authors: add(1, 2) });
void books.update({ authors: remove({ id: 1 }) });
// @ts-expect-error -- Not a to-many relation.
void books.update({ publisher: add(1) });
// @ts-expect-error -- Not a relation.
void books.update({ title: remove('Emma') });
// @ts-expect-error -- No such relation.
books.annotate({ credits: Count('autors') });
// @ts-expect-error -- A count is a number.
counted.filter({ credits: true });
// @ts-expect-error -- No such field.
books.values('titel');

export async function getsOrCreates(rows: QuerySet<Book>): Promise<[Book, boolean]> {
  // @ts-expect-error The lookups are checked.
  await rows.getOrCreate({ titel: 'Emma' });
  // @ts-expect-error So are the values.
  await rows.updateOrCreate({ title: 'Emma' }, { inPrint: 'yes' });
  await rows.getOrCreate({ title: 'Emma' });
  return rows.getOrCreate({ title__iexact: 'emma' }, { title: 'Emma', pages: 300 });
}
