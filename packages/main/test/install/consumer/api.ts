import express from 'express';
import { configure, IsAuthenticated, ownedBy, viewRouter } from 'express-cbv';
import {
  action,
  computed,
  ModelSerializer,
  ModelViewSet,
  nested,
  PageNumberPagination,
  type Fields,
} from 'express-cbv/rest';
import { typeorm } from 'express-cbv/typeorm';
import { Book, dataSource, fill, Publisher } from './models.js';
import { show } from './show.js';

class PublisherSerializer extends ModelSerializer<Publisher> {
  override model = Publisher;
  override fields = ['slug'];
}

class BookSerializer extends ModelSerializer<Book> {
  override model = Book;
  override fields: Fields<Book> = [
    'id',
    'title',
    'price',
    'authors',
    {
      publisher: nested(PublisherSerializer),
      label: computed((book) => `${book.title} (${book.genre})`),
    },
  ];
  validateTitle(_title: string) {
    /* throw ValidationError, or return the value */
  }
}

class Books extends ModelViewSet<Book> {
  override model = Book;
  override serializerClass = BookSerializer;
  override permissions = [IsAuthenticated, ownedBy('owner')];
  override pagination = new PageNumberPagination({ pageSize: 20 });
  override filterFields = { genre: ['exact', 'in'], price: ['gte', 'lte'] };
  override searchFields = ['title', 'authors__name'];
  override orderingFields = ['title', 'price'];

  @action({ detail: true, methods: ['post'] })
  async withdraw(_book: Book) {
    /* … */
  }
}

const app = express();
configure(app, { database: typeorm(dataSource) });
app.use((request, _response, next) => {
  Object.assign(request, { user: { id: 1 } });
  next();
});
app.use('/api', viewRouter().register('books', Books));

void fill().then(() => show(app, ['/api/books/?price__gte=5&search=er']));
