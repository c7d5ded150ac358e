// One app that runs on any release. It takes the folder of the package to run on, and a folder for all that it stores.
// Two of these share one such folder, as old and new processes share a database and Redis during a deployment.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import express from 'express';
import session from 'express-session';
import { DataSource, EntitySchema } from 'typeorm';

const [packageFolder, dataFolder] = process.argv.slice(2);
const load = createRequire(join(packageFolder, 'package.json'));
const { AddressRateThrottle, AllowAny, configure, json, UpdateView, UserRateThrottle, View, viewRouter } =
  load('express-cbv');
const { CursorPagination, ModelSerializer, ModelViewSet } = load('express-cbv/rest');
const { ImportView } = load('express-cbv/tabular');
const { typeorm } = load('express-cbv/typeorm');

const id = { type: 'integer', primary: true, generated: true };
const Author = new EntitySchema({ name: 'Author', columns: { id, name: { type: 'varchar' } } });
const Book = new EntitySchema({
  name: 'Book',
  columns: {
    id,
    title: { type: 'varchar' },
    price: { type: 'decimal', precision: 6, scale: 2 },
    reviewedAt: { type: 'datetime', nullable: true },
    version: { type: 'integer', version: true },
    updatedAt: { type: 'datetime', updateDate: true },
  },
  relations: {
    editor: { type: 'many-to-one', target: 'Author', nullable: true },
    authors: { type: 'many-to-many', target: 'Author', joinTable: true },
  },
});

const database = join(dataFolder, 'shop.sqlite');
const isFirst = !existsSync(database);
const dataSource = new DataSource({ type: 'better-sqlite3', database, entities: [Author, Book], synchronize: isFirst });
await dataSource.initialize();
if (isFirst) {
  const authors = await dataSource.manager.save(Author, [{ name: 'Anne' }, { name: 'Emily' }]);
  for (const day of [1, 2, 3, 4, 5, 6]) {
    const reviewedAt = day === 6 ? null : new Date(`2020-01-0${day}T10:20:30.456Z`);
    await dataSource.manager.save(Book, {
      title: `Book ${day}`,
      price: '7.50',
      reviewedAt,
      editor: authors[0],
      authors,
    });
  }
}

const storeFile = join(dataFolder, 'store.json');
const readStore = () => (existsSync(storeFile) ? JSON.parse(readFileSync(storeFile, 'utf8')) : {});
const store = {
  get: async (key) => readStore()[key],
  set: async (key, value) => writeFileSync(storeFile, JSON.stringify({ ...readStore(), [key]: value })),
};

const counters = {
  async count(key, limit, seconds) {
    const count = ((await store.get(key)) ?? 0) + 1;
    await store.set(key, count);
    return count > limit ? seconds : undefined;
  },
};

class SessionStore extends session.Store {
  get(key, done) {
    store.get(key).then((value) => done(null, value));
  }
  set(key, value, done) {
    store.set(key, value).then(done);
  }
}

class BookSerializer extends ModelSerializer {
  model = Book;
  fields = ['id', 'title', 'price', 'reviewedAt', 'editor', 'authors'];
}

class TitleSerializer extends ModelSerializer {
  model = Book;
  fields = ['title'];
}

class Books extends ModelViewSet {
  model = Book;
  serializerClass = BookSerializer;
  pagination = new CursorPagination({ pageSize: 2, ordering: 'id' });
  orderingFields = ['price', 'reviewedAt'];
}

class BooksByMethod extends Books {
  getSerializerClass() {
    return this.request.method === 'GET' ? BookSerializer : TitleSerializer;
  }
}

class BookUpdate extends UpdateView {
  model = Book;
  fields = ['title', 'price', 'reviewedAt', 'editor', 'authors'];
  detectConflicts = true;
  successUrl = '/saved';
}

class Notices extends View {
  get() {
    return json(this.messages.take());
  }
  post() {
    this.messages.success('Saved “Émile”');
    return json([]);
  }
}

class Whoami extends View {
  get() {
    return json({ packageFolder });
  }
}

/** In place of a template, a page prints its form. */
class FormPrinter {
  path = 'form';
  render({ form }, done) {
    done(null, String(form));
  }
}

const secret = 'only for these tests';
// In the environment `test`, Express does not log the errors that it answers.
const app = express().set('env', 'test').set('view', FormPrinter);
configure(app, { database: typeorm(dataSource), permissions: [AllowAny], secret, cache: store, counters });
app.use((request, _response, next) => {
  request.user = { id: 7 };
  next();
});
app.use('/api', viewRouter().register('books', Books));
app.use('/by-method', viewRouter().register('books', BooksByMethod, { basename: 'by-method' }));
app.all('/books/:pk/edit', BookUpdate.asView());
app.all('/import', ImportView.asView({ model: Author, columns: ['name'], permissions: [AllowAny] }));
app.all('/notices', Notices.asView());
app.use('/session', session({ secret, store: new SessionStore(), resave: false, saveUninitialized: false }));
app.all('/session/notices', Notices.asView());
app.all('/cached', Whoami.asView({ cacheTimeout: 600 }));
app.all('/throttled/user', Whoami.asView({ throttles: [new UserRateThrottle('2/hour')] }));
app.all('/throttled/address', Whoami.asView({ throttles: [new AddressRateThrottle('2/hour')] }));

const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
