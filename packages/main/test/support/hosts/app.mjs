// An app that uses each part of the library that a host could disturb. It prints its port.
import 'reflect-metadata';
import { Exclude, Type } from 'class-transformer';
import { IsString, ValidateNested } from 'class-validator';
import express from 'express';
import { AllowAny, check, configure, CreateView, memory, viewRouter } from 'express-cbv';
import { OpenAPIView } from 'express-cbv/openapi';
import { APIView, ModelSerializer, ModelViewSet, PageNumberPagination, Serializer } from 'express-cbv/rest';
import { ExportView, ImportView } from 'express-cbv/tabular';

class Book {}
class Line {}
class Order {}
const decorate = (Class, name, ...decorators) => decorators.forEach((decorator) => decorator(Class.prototype, name));
decorate(Line, 'text', IsString());
decorate(Line, 'secret', IsString(), Exclude({ toPlainOnly: true }));
decorate(
  Order,
  'line',
  ValidateNested(),
  Type(() => Line),
);

class Books extends ModelViewSet {
  model = Book;
  pagination = new PageNumberPagination({ pageSize: 1 });
  cacheTimeout = 60;
  serializerClass = class BookSerializer extends ModelSerializer {
    fields = ['id', 'title'];
  };
}

class OrderSerializer extends Serializer {
  dataClass = Order;
}

class Orders extends APIView {
  async post() {
    const serializer = new OrderSerializer(undefined, { data: this.data });
    await serializer.isValid({ raiseException: true });
    return serializer;
  }
}

class Page {
  path = 'page';
  render = ({ form, messages }, done) => done(null, JSON.stringify({ form: String(form), messages: [...messages] }));
}

export function createApp(app = express(), inner = express()) {
  const rows = ['Emma', 'Villette'].map((title, index) => Object.assign(new Book(), { id: index + 1, title }));
  configure(app, {
    database: memory([{ model: Book, rows }]),
    permissions: [AllowAny],
    secret: 'a secret for the test',
  });
  const adding = { model: Book, fields: ['title'], successUrl: '/new', successMessage: 'Added.', templateName: 'page' };
  return app
    .set('env', 'test')
    .set('view', Page)
    .use('/api/:version', viewRouter().register('books', Books, { name: 'book' }))
    .use('/shop', inner.use(express.Router().all('/orders', Orders.asView())))
    .all('/new', CreateView.asView(adding))
    .all('/export', ExportView.asView({ model: Book, columns: ['title'] }))
    .all('/import', ImportView.asView({ model: Book, columns: ['title'] }))
    .all('/openapi.json', OpenAPIView.asView())
    .get('/check', async (_request, response) => response.json(await check(app)));
}

export function announce(server) {
  server.listen(0, '127.0.0.1', () => console.log(server.address().port));
}
