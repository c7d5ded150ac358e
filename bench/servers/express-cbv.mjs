import { AllowAny, configure, json, ListView, ownedBy, scope, View, viewRouter } from 'express-cbv';
import {
  CreateAPIView,
  CursorPagination,
  ListAPIView,
  ModelSerializer,
  ModelViewSet,
  nested,
  UpdateAPIView,
} from 'express-cbv/rest';
import { BookViewSet, CatalogViewSet } from '../../examples/django-parity/dist/api.js';
import { Book, Publisher } from '../../examples/django-parity/dist/models.js';
import { BookImport } from '../../examples/django-parity/dist/tabular.js';
import { signIn } from './book.mjs';
import { openDatabase } from './database.mjs';
import { expressApp } from './express-app.mjs';
import { announce } from './listen.mjs';

class NewBook extends ModelSerializer {
  fields = ['title', 'slug', 'genre', 'price', 'publishedOn', 'publisher', 'authors'];
}

class NestedAuthor extends ModelSerializer {
  fields = ['id', 'name'];
}

class BookWithAuthors extends ModelSerializer {
  fields = ['title', 'price', { authors: nested(NestedAuthor, { choices: (all) => all, editable: true }) }];
}

class NestedBook extends ModelSerializer {
  fields = [
    'id',
    'title',
    'slug',
    'genre',
    'price',
    'publishedOn',
    { authors: nested(NestedAuthor, { choices: (all) => all }) },
  ];
}

class Publishers extends ModelViewSet {
  model = Publisher;
  permissions = [AllowAny];
  serializerClass = class extends ModelSerializer {
    fields = ['id', 'name', 'slug', 'country', 'email', { books: nested(NestedBook) }];
  };
}

class Empty extends View {
  get() {
    return json({});
  }
}

const { serializerClass, pagination } = new CatalogViewSet();
const catalog = { model: Book, ordering: 'title', serializerClass };
const search = { ...catalog, pagination, filterFields: ['genre'], searchFields: ['title'] };
const create = {
  model: Book,
  serializerClass: NewBook,
  outputSerializerClass: serializerClass,
  permissions: [AllowAny],
};
const html = { model: Book, ordering: 'title', paginateBy: 20, include: ['publisher', 'authors'] };
const cursor = new CursorPagination({ pageSize: 20, maxPageSize: 5000, ordering: 'title' });

const [app, tenant, database] = [expressApp(), expressApp(), await openDatabase()];
configure(app, { database });
configure(tenant, {
  database,
  scopes: [
    scope(
      Book,
      ownedBy('publisher', (user) => user.publisherId),
    ),
  ],
});
tenant.get('/catalog', signIn, CatalogViewSet.asView({ get: 'list' }));
app.get('/empty', Empty.asView());
app.get('/api/catalog', CatalogViewSet.asView({ get: 'list' }));
app.get('/api/catalog/:pk', CatalogViewSet.asView({ get: 'retrieve' }));
app.get('/api/search', ListAPIView.asView(search));
app.use('/tenant', tenant);
app.patch('/api/books/:pk', UpdateAPIView.asView(create));
app.patch('/api/nested/:pk', UpdateAPIView.asView({ ...create, serializerClass: BookWithAuthors }));
app.post('/api/books', CreateAPIView.asView(create));
app.post('/api/import', BookImport.asView({ permissions: [AllowAny] }));
app.get('/books', ListView.asView(html));
app.get('/api/feed', ListAPIView.asView({ ...catalog, pagination: cursor }));
app.use(viewRouter().register('api/books', BookViewSet).register('api/publishers', Publishers));
await announce(app.listen(0, '127.0.0.1'));
