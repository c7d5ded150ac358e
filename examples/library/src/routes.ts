import { ListView, viewRouter } from 'express-cbv';
import { Author, Publisher } from './models';
import { AuthorBooks, BookDetail, BookList, PublisherBooks } from './views';

export const routes = viewRouter()
  .view('/', BookList.asView(), { name: 'books' })
  .view('/books/:slug', BookDetail.asView(), { name: 'book' })
  .view('/authors', ListView.asView({ model: Author, ordering: 'name', paginateBy: 60 }), { name: 'authors' })
  .view('/authors/:slug', AuthorBooks.asView(), { name: 'author' })
  .view('/publishers', ListView.asView({ model: Publisher, ordering: 'name', paginateBy: 60 }), { name: 'publishers' })
  .view('/publishers/:slug', PublisherBooks.asView(), { name: 'publisher' });
