import { AddressRateThrottle, ownedBy, SessionAuthentication } from 'express-cbv';
import { ExportView, ImportView, type Columns, type ImportRow } from 'express-cbv/tabular';
import { SaysSessionEnded } from './drafts';
import { Book } from './models';
import { valuesOfNewBook } from './new-book';
import { BOOK_FILTERS } from './views';

/** One list serves both ways, so that a download can be edited and sent back. */
const COLUMNS: Columns<Book> = [
  { name: 'slug', required: false },
  'title',
  { name: 'authors', source: 'authors.name' },
  { name: 'publisher', source: 'publisher.name' },
  'genre',
  'year',
  'price',
];

/** Exports and imports are API views. These belong to the pages, so they use the session, and the explorer leaves them out. */
export class BookExport extends ExportView<Book> {
  override model = Book;
  override columns = COLUMNS;
  override authenticators = [new SessionAuthentication()];
  override openapi = null;
  override fileName = 'books';
  override ordering = BOOK_FILTERS.ordering;
  override searchFields = BOOK_FILTERS.searchFields;
  override searchParam = BOOK_FILTERS.searchParam;
  override filterFields = BOOK_FILTERS.filterFields;
  override orderingFields = BOOK_FILTERS.orderingFields;
  override throttles = [new AddressRateThrottle('300/minute')];
  /** The pages of an author and of a publisher have their own downloads. */
  override parentLookups = { author: 'authors__slug', publisher: 'publisher__slug' };
}

/** `ownedBy` matches only the user's books, and makes the new ones theirs. */
export class BookImport extends SaysSessionEnded(ImportView<Book>) {
  override model = Book;
  override columns = COLUMNS;
  override authenticators = [new SessionAuthentication()];
  override openapi = null;
  override importKey = 'slug';
  override permissions = [ownedBy('owner')];
  override templateName = 'book_import';

  override transformRow({ object, values }: ImportRow<Book>) {
    return object ? values : { ...valuesOfNewBook(values.title ?? ''), ...values };
  }
}
