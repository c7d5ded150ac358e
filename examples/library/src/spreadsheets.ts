import { AddressRateThrottle, ownedBy } from 'express-cbv';
import { ExportView, ImportView, type Columns, type ImportRow } from 'express-cbv/tabular';
import { Book } from './models';
import { newSlug } from './slug';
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

export class BookExport extends ExportView<Book> {
  override model = Book;
  override columns = COLUMNS;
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
export class BookImport extends ImportView<Book> {
  override model = Book;
  override columns = COLUMNS;
  override importKey = 'slug';
  override permissions = [ownedBy('owner')];
  override templateName = 'book_import';

  override transformRow({ object, values }: ImportRow<Book>) {
    if (object) return values;
    return { slug: newSlug(values.title ?? ''), ...values, addedOn: new Date().toISOString().slice(0, 10) };
  }
}
