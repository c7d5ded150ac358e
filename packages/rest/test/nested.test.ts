import { computed, field, nested, PageNumberPagination } from 'express-cbv/rest';
import { emptyShop, engines, insertBooks, serializerOf, serveRows, shapeOf, shop, useConnection } from './support/api';

describe.each(engines)('nested rows on %s', (engine) => {
  const { Book, Author, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  const books = () => connection.database.objects(Book);
  const titles = async () => (await books().orderBy('title').toArray()).map(({ title }) => title);
  const Child = serializerOf(['id', 'title', 'slug']);
  const parents = (model: any, options = {}) =>
    serveRows(connection, model, ['id', 'name', { books: nested(Child, options) }]);
  beforeEach(() => emptyShop(connection));

  it('are created, changed and removed with their parent', async () => {
    const app = parents(Publisher);
    const { body } = await app
      .post('/rows')
      .send({
        name: 'North',
        books: [
          { title: 'A', slug: 'a' },
          { title: 'B', slug: 'b' },
        ],
      })
      .expect(201);
    const changed = await app
      .patch(`/rows/${body.id}`)
      .send({
        books: [
          { id: body.books[0].id, title: 'A2' },
          { title: 'C', slug: 'b' },
        ],
      })
      .expect(200);
    expect(changed.body.books).toMatchObject([
      { id: body.books[0].id, title: 'A2', slug: 'a' },
      { title: 'C', slug: 'b' },
    ]);
    await app.patch(`/rows/${body.id}`).send({ name: 'East' }).expect(200);
    expect(await titles()).toEqual(['A2', 'C']);
  });

  it.each([
    ['publisher', { onRemove: 'unlink' }],
    ['author', {}],
  ])('are only unlinked from their %s with %j', async (parent, options) => {
    const app = parents(parent === 'author' ? Author : Publisher, options);
    const { body } = await app
      .post('/rows')
      .send({ name: 'P', books: [{ title: 'A' }] })
      .expect(201);
    expect((await app.patch(`/rows/${body.id}`).send({ books: [] })).body.books).toEqual([]);
    expect(await titles()).toEqual(['A']);
  });

  describe.each(['publisher', 'author'])('of a %s', (parent) => {
    const app = () => parents(parent === 'author' ? Author : Publisher);
    const create = async (slug: string) =>
      (
        await app()
          .post('/rows')
          .send({ name: slug, books: [{ title: slug, slug }] })
          .expect(201)
      ).body;

    it("cannot be another's", async () => {
      const [one, two] = [await create('a'), await create('b')];
      const { body } = await app()
        .patch(`/rows/${one.id}`)
        .send({ books: [{ id: two.books[0].id, title: 'Taken' }] })
        .expect(400);
      expect([shapeOf(body), await titles()]).toEqual([{ books: { 0: { id: '*' } } }, ['a', 'b']]);
    });

    it('can be sent back as they came', async () => {
      const row = await create('a');
      await app().put(`/rows/${row.id}`).send(row).expect(200, row);
    });

    it('are stored all or none', async () => {
      const { body } = await app()
        .post('/rows')
        .send({
          name: 'P',
          books: [
            { title: 'A', slug: 'a' },
            { title: 'B', slug: 'a' },
          ],
        })
        .expect(400);
      expect([shapeOf(body), await titles()]).toEqual([{ books: { 1: { slug: '*' } } }, []]);
      await app().get('/rows').expect([]);
    });
  });

  it('are not lost to a form that leaves them out, or to a write at the same time', async () => {
    const app = parents(Publisher);
    const { body } = await app.post('/rows').send({ name: 'North', books: [{ title: 'A' }, { title: 'B' }] });
    await app.put(`/rows/${body.id}`).type('form').send('name=East').expect(200);
    const replies = await Promise.all(
      body.books.map((book: object) => app.patch(`/rows/${body.id}`).send({ books: [book] })),
    );
    expect([replies.map(({ status }) => status).sort(), (await titles()).length]).toEqual([[200, 400], 1]);
  });

  it('that can be chosen from all cannot be changed once they are linked', async () => {
    const book = await books().create({ title: 'A' });
    const app = parents(Author, { choices: (rows: unknown) => rows });
    const { body } = await app
      .post('/rows')
      .send({ name: 'Larch', books: [{ id: book.id }] })
      .expect(201);
    await app
      .patch(`/rows/${body.id}`)
      .send({ books: [{ id: book.id, title: 'B' }] })
      .expect(400);
  });

  it('that are shared can be chosen or made, and changed only when that is allowed', async () => {
    const api = (options = {}) =>
      serveRows(connection, Book, ['id', 'title', { publisher: nested(serializerOf(['id', 'name']), options) }]);
    const { body } = await api()
      .post('/rows')
      .send({ title: 'A', publisher: { name: 'North' } })
      .expect(201);
    for (const publisher of [body.publisher, body.publisher.id])
      expect((await api().post('/rows').send({ title: 'B', publisher })).body.publisher).toEqual(body.publisher);
    const rename = { publisher: { ...body.publisher, name: 'Renamed' } };
    expect(shapeOf((await api().patch(`/rows/${body.id}`).send(rename).expect(400)).body)).toEqual({
      publisher: { name: '*' },
    });
    await api({ editable: true })
      .post('/rows')
      .send({ title: 'C', ...rename })
      .expect(400);
    expect((await api({ editable: true }).patch(`/rows/${body.id}`).send(rename)).body).toMatchObject(rename);
    expect((await api().patch(`/rows/${body.id}`).send({ publisher: null })).body.publisher).toBeNull();
  });

  it.each([5, 500])('take three queries for a page of %i books', async (pageSize) => {
    const { id } = await connection.database.objects(Publisher).create({ name: 'North' });
    await insertBooks(connection, 500, (number) => ({ publisher: { id: number > 1 ? id : null } }));
    const fields = [
      'id',
      {
        publisher: nested(serializerOf(['name'])),
        authors: nested(serializerOf(['name'])),
        house: field({ source: 'publisher.name' }),
        count: computed((book: any) => book.authors.length, { include: ['authors'] }),
      },
    ];
    const app = serveRows(connection, Book, fields, {
      pagination: new PageNumberPagination({ pageSize }),
      fieldsParam: 'fields',
    });
    let results: any[] = [];
    expect(await connection.record(async () => ({ results } = (await app.get('/rows')).body))).toHaveLength(3);
    expect(results.slice(0, 2)).toEqual([
      { id: 1, publisher: null, authors: [], house: null, count: 0 },
      { id: 2, publisher: { name: 'North' }, authors: [], house: 'North', count: 0 },
    ]);
    await app.get('/rows/2?fields=id,house').expect({ id: 2, house: 'North' });
    expect(await connection.record(() => app.get('/rows?fields=id'))).toHaveLength(2);
    await app.get('/rows?fields=id,secret').expect(400);
  });
});
