import {
  ArchiveIndexView,
  DayArchiveView,
  ListView,
  MonthArchiveView,
  ownedBy,
  viewRouter,
  YearArchiveView,
} from 'express-cbv';
import { SignIn, SignOut } from './accounts';
import { BookCreate, BookDelete, BookUpdate, ContactView, MyPrices } from './editing';
import { Author, Book, Publisher } from './models';
import { BookExport, BookImport } from './spreadsheets';
import { AuthorBooks, BookDetail, BookList, MyBooks, PublisherBooks } from './views';

const ARCHIVE = {
  model: Book,
  dateField: 'addedOn',
  include: ['authors'],
  paginateBy: 12,
  templateName: 'book_archive',
};

export const routes = viewRouter()
  .view('/', BookList.asView(), { name: 'books' })
  .view('/sign-in', SignIn.asView(), { name: 'sign-in' })
  .view('/sign-out', SignOut.asView())
  .view('/contact', ContactView.asView())
  .view('/mine', MyBooks.asView())
  .view('/export', BookExport.asView())
  .view('/mine/export', BookExport.asView({ permissions: [ownedBy('owner')] }))
  .view('/authors/:author/export', BookExport.asView({ ordering: ['year'] }))
  .view('/publishers/:publisher/export', BookExport.asView())
  .view('/mine/import', BookImport.asView())
  .view('/mine/prices', MyPrices.asView())
  .view('/mine/new', BookCreate.asView())
  .view('/books/:slug/edit', BookUpdate.asView(), { name: 'edit-book' })
  .view('/books/:slug/delete', BookDelete.asView(), { name: 'delete-book' })
  .view('/archive', ArchiveIndexView.asView(ARCHIVE))
  .view('/archive/:year', YearArchiveView.asView({ ...ARCHIVE, makeObjectList: true }))
  .view('/archive/:year/:month', MonthArchiveView.asView(ARCHIVE))
  .view('/archive/:year/:month/:day', DayArchiveView.asView(ARCHIVE))
  .view('/books/:slug', BookDetail.asView(), { name: 'book' })
  .view('/authors', ListView.asView({ model: Author, ordering: 'name', paginateBy: 60 }), { name: 'authors' })
  .view('/authors/:slug', AuthorBooks.asView(), { name: 'author' })
  .view('/publishers', ListView.asView({ model: Publisher, ordering: 'name', paginateBy: 60 }), { name: 'publishers' })
  .view('/publishers/:slug', PublisherBooks.asView(), { name: 'publisher' });
