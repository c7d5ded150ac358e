import { AllowAny, anyOf, IsAdminUser, ownedBy, scope, type QuerySet, type Settings } from 'express-cbv';
import { Book } from './models';

export const settings: Settings = {
  scopes: [
    scope(Book, AllowAny, { write: anyOf(IsAdminUser, ownedBy('publisher')) }),
    scope(Book, (books, request) => books.filter({ publisher__slug: request.hostname })),
    scope(Book, async (books) => books.filter({ pages__lt: await Promise.resolve(9) })),
    // @ts-expect-error A rule's lookups are typed by its model.
    scope(Book, (books) => books.filter({ titel: 'Emma' })),
    // @ts-expect-error So are those of the rule for writes.
    scope(Book, AllowAny, { write: (books) => books.filter({ inPrint: 'yes' }) }),
  ],
  requestTransaction: (request, view) => view.database.transaction(() => Promise.resolve(request.user)),
};

export function keepsItsType(books: QuerySet<Book>): QuerySet<Book> {
  return books.unscoped();
}
