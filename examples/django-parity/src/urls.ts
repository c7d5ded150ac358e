import {
  ArchiveIndexView,
  DateDetailView,
  DayArchiveView,
  MonthArchiveView,
  RedirectView,
  TemplateView,
  WeekArchiveView,
  YearArchiveView,
  viewRouter,
  type Database,
  type ViewRouter,
} from 'express-cbv';
import {
  AuthorList,
  BOOK_FILTERS,
  BookFeed,
  BookViewSet,
  CatalogViewSet,
  Me,
  PublisherViewSet,
  Throttled,
} from './api';
import { BookCreate, BookDelete, BookUpdate, Contact, PublisherCreate, PublisherDelete } from './editing';
import { Book } from './models';
import { BookDetail, BookList, MyBooks, PublisherBooks, StaffBooks } from './pages';
import { BookExport, BookImport } from './tabular';

const DATED = { model: Book, dateField: 'publishedOn', monthFormat: '%m' };
const WHOLE = { ...DATED, paginateBy: null };
const CALENDAR = { ...WHOLE, allowEmpty: true, allowFuture: true };
const CHICAGO = { ...WHOLE, dateField: 'reviewedAt', timeZone: 'America/Chicago' };

export function urls(database: Database): ViewRouter {
  const books = database.objects(Book);
  return viewRouter()
    .view('/books', BookList.asView())
    .view('/books/all', BookList.asView({ paginateBy: null }))
    .view('/books/page/:page', BookList.asView())
    .view('/books/orphans', BookList.asView({ paginateOrphans: 4 }))
    .view('/books/by-title', BookList.asView({ ordering: ['-title', '-id'], pageKwarg: 'p' }))
    .view('/books/none', BookList.asView({ queryset: books.none() }))
    .view('/books/none-strict', BookList.asView({ queryset: books.none(), allowEmpty: false }))
    .view(
      '/books/named',
      BookList.asView({ contextObjectName: 'shelf', templateName: 'shelf', extraContext: { heading: 'Shelf' } }),
    )
    .view('/books/mine', MyBooks.asView())
    .view('/books/staff', StaffBooks.asView())
    .view('/books/new', BookCreate.asView())
    .view('/books/slug/:slug', BookDetail.asView())
    .view('/books/both/:pk/:slug', BookDetail.asView({ queryPkAndSlug: true }))
    .view('/books/either/:pk/:slug', BookDetail.asView())
    .view('/books/in-print/:pk', BookDetail.asView({ queryset: books.filter({ inPrint: true }) }))
    .view('/books/titled/:name', BookDetail.asView({ slugField: 'title', slugUrlKwarg: 'name' }))
    .view('/books/:pk', BookDetail.asView(), { name: 'book-detail' })
    .view('/publishers/:slug/books', PublisherBooks.asView())
    .view('/about/:topic', TemplateView.asView({ templateName: 'about', extraContext: { heading: 'About' } }))
    .view('/go/:pk', RedirectView.asView({ patternName: 'book-detail' }))
    .view('/moved', RedirectView.asView({ url: '/books', permanent: true, queryString: true }))
    .view('/gone', RedirectView.asView())
    .view('/books/:pk/edit', BookUpdate.asView())
    .view('/books/:pk/delete', BookDelete.asView())
    .view('/publishers/new', PublisherCreate.asView())
    .view('/publishers/:slug/delete', PublisherDelete.asView())
    .view('/contact', Contact.asView())
    .view('/archive', ArchiveIndexView.asView({ ...DATED, paginateBy: 10 }))
    .view('/archive/:year', YearArchiveView.asView({ ...WHOLE, makeObjectList: true }))
    .view('/archive/:year/week/:week', WeekArchiveView.asView({ ...WHOLE, weekFormat: '%V' }))
    .view('/archive/:year/:month', MonthArchiveView.asView(WHOLE))
    .view('/archive/:year/:month/:day', DayArchiveView.asView(WHOLE))
    .view('/archive/:year/:month/:day/:slug', DateDetailView.asView(DATED))
    .view('/calendar/:year', YearArchiveView.asView(CALENDAR))
    .view('/calendar/:year/:month', MonthArchiveView.asView(CALENDAR))
    .view('/reviews/:year/:month', MonthArchiveView.asView(CHICAGO))
    .view('/reviews/:year/:month/:day', DayArchiveView.asView(CHICAGO))
    .view('/export/books', BookExport.asView(BOOK_FILTERS))
    .view('/import/books', BookImport.asView())
    .view('/api/authors/', AuthorList.asView())
    .view('/api/feed/', BookFeed.asView())
    .view('/api/me/', Me.asView())
    .view('/api/throttled/', Throttled.asView())
    .register('api/books', BookViewSet, { name: 'api-book' })
    .register('api/publishers', PublisherViewSet)
    .register('api/catalog', CatalogViewSet, { name: 'catalog' });
}
