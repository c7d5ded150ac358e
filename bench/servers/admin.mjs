// The admin's list of books: without settings, and with the usual ones.
import { AllowAny, configure } from 'express-cbv';
import { adminSite, ModelAdmin } from 'express-cbv/admin';
import { Book, Publisher } from '../../examples/django-parity/dist/models.js';
import { openDatabase } from './database.mjs';
import { expressApp } from './express-app.mjs';
import { announce } from './listen.mjs';

class BookAdmin extends ModelAdmin {
  listDisplay = ['title', 'publisher', 'authors', 'price', 'publishedOn'];
  listFilter = ['genre', 'publisher'];
  searchFields = ['title', 'authors__name'];
  dateHierarchy = 'publishedOn';
}

const app = expressApp();
configure(app, { database: await openDatabase() });
app.use('/bare', adminSite({ permissions: [AllowAny], name: 'bare' }).register(Book));
app.use(
  '/admin',
  adminSite({ permissions: [AllowAny] })
    .register(Book, BookAdmin)
    .register(Publisher),
);
await announce(app.listen(0, '127.0.0.1'));
