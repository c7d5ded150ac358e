import express from 'express';
import { configure, DetailView, IsAuthenticated, ListView } from 'express-cbv';
import { typeorm } from 'express-cbv/typeorm';
import { show } from './show.js';
import { Book, dataSource, fill } from './models.js';

class PublisherBooks extends ListView<Book> {
  override model = Book;
  override paginateBy = 20;

  override getQueryset() {
    return super.getQueryset().filter({ publisher__slug: this.params.slug }).orderBy('-publishedOn');
  }

  override getContextData() {
    return { ...super.getContextData(), heading: 'Catalogue' };
  }
}

const app = express();
app.set('view engine', 'njk'); // any Express view engine
configure(app, { database: typeorm(dataSource), loginUrl: '/login' });

const router = express.Router();
router.all('/publishers/:slug/books', PublisherBooks.asView());
router.all('/books/:pk', DetailView.asView({ model: Book, permissions: [IsAuthenticated] }));
app.use('/shop', router);

void fill().then(() => show(app, ['/shop/publishers/north/books', '/shop/books/1']));
