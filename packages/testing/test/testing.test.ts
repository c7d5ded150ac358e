import express from 'express';
import {
  AllowAny,
  configure,
  CreateView,
  DetailView,
  json,
  ListView,
  NotAuthenticated,
  ownedBy,
  TokenAuthentication,
  View,
  viewRouter,
} from 'express-cbv';
import { CreateAPIView } from 'express-cbv/rest';
import { actAs, assertNumQueries, callView, hookOf, makeView, recordQueries } from 'express-cbv/testing';
import supertest from 'supertest';
import { insertBooks, serializerOf, shop, useConnection } from '../../rest/test/support/api';

const { Book, entities } = shop('sqlite');
const connection = useConnection('sqlite', entities);
const app = express();

class Books extends ListView<any> {
  override model = Book;
  override paginateBy = 2;
  override permissions = [ownedBy('pages')];
  override authenticators = [new TokenAuthentication(() => undefined)];
  prefix = '';

  constructor(private readonly service = { prefix: 'Book' }) {
    super();
  }

  protected override setup() {
    this.prefix = this.service.prefix;
  }

  protected override getQueryset() {
    return super.getQueryset().filter({ title__startswith: this.prefix + (this.query.q ?? '') });
  }
}

class Me extends View {
  override authenticators = [new TokenAuthentication(() => undefined)];
  get() {
    if (this.query.fail) throw new Error('broken');
    return json({ user: this.user, url: this.reverse('books') });
  }
}

const user = { id: 7 };

beforeAll(async () => {
  configure(app, { database: connection.database });
  app.use((request: any, _response, next) => {
    request.user = undefined;
    next();
  });
  app.use('/shop', viewRouter().view('/books', Books.asView(), { name: 'books' }).view('/me', Me.asView()));
  await insertBooks(connection, 4, (id) => ({ pages: id < 4 ? 7 : 8 }));
});

describe('makeView', () => {
  it('gives a view whose protected hooks can be called', async () => {
    const view = await makeView(Books, { app, user, url: '/?q=ok 2' }, { prefix: 'Bo' });
    expect(await hookOf(view, 'getQueryset')().toArray()).toMatchObject([{ id: 2 }]);
    expect(view.reverse('books')).toBe('/shop/books');
    expect(() => hookOf(view, 'getQuerySet')).toThrow('Books has no hook "getQuerySet"');
  });

  it('keeps the permissions in force', async () => {
    const request = { app, user, overrides: { model: Book, permissions: [ownedBy('pages')] } };
    const objectAt = async (pk: number) =>
      hookOf(await makeView(DetailView<any>, { ...request, params: { pk } }), 'getObject')();
    expect(await objectAt(1)).toMatchObject({ id: 1 });
    await expect(objectAt(4)).rejects.toMatchObject({ status: 404 });
    await expect(makeView(Books, { app })).rejects.toThrow(NotAuthenticated);
  });

  it('reads JSON and forms', async () => {
    const overrides = { model: Book, serializerClass: serializerOf(['title']) };
    expect((await makeView(CreateAPIView, { app, overrides, body: { title: 'Å' } })).data).toEqual({ title: 'Å' });
    const body = new FormData();
    body.set('title', 'Typed');
    const view = await makeView(CreateView<any>, { app, body, overrides: { model: Book, fields: ['title'] } });
    const form = await hookOf(view, 'getForm')();
    expect([await form.isValid(), form.cleanedData]).toEqual([true, { title: 'Typed' }]);
  });
});

describe('callView', () => {
  it('gives the template and the context, with no view engine', async () => {
    for (const reply of [
      await callView(app, { url: '/shop/books?page=2', user }),
      await callView(Books.asView(), { url: '?page=2', user, settings: { database: connection.database } }),
    ])
      expect(reply).toMatchObject({
        status: 200,
        template: 'book_list',
        context: { bookList: [{ id: 3 }], isPaginated: true },
      });
  });

  it('gives data, redirects and the status of a refusal, and throws a fault of the server', async () => {
    const create = CreateView.asView({
      model: Book,
      fields: ['title'],
      permissions: [AllowAny],
      successUrl: '/{title}',
    });
    const created = await callView(create, { app, body: new URLSearchParams({ title: 'New' }) });
    expect([created.status, created.headers.get('Location')]).toEqual([302, '/New']);
    expect((await callView(Me.asView(), { app, user })).data).toEqual({ user, url: '/shop/books' });
    expect((await callView(DetailView.asView({ model: Book }), { app, params: { pk: 99 } })).status).toBe(404);
    await expect(callView(app, { url: '/shop/me?fail=1' })).rejects.toThrow('broken');
  });
});

it('acts as a user, whatever the middleware and the authenticators say', async () => {
  expect((await supertest(actAs(app, user)).get('/shop/me')).body.user).toEqual(user);
  expect((await supertest(app).get('/shop/me')).body.user).toBeUndefined();
});

it('counts the queries of querysets and of the ORM, and lists them when they are too many', async () => {
  const page = () => callView(app, { url: '/shop/books', user });
  expect((await assertNumQueries(2, page)).status).toBe(200);
  await expect(assertNumQueries(1, page)).rejects.toThrow(
    /^Expected 1 queries, and got 2\.\n1\. SELECT COUNT.*\n2\. SELECT/,
  );
  const { database } = connection;
  expect(await recordQueries(() => database.transaction(() => database.manager.query('SELECT 1')))).toEqual([
    'SELECT 1',
  ]);
});
