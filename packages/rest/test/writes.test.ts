import { IsAuthenticated, ownedBy, ValidationError, viewRouter } from 'express-cbv';
import { field, JSONRenderer, link, ModelViewSet, related } from 'express-cbv/rest';
import { as, emptyShop, engines, serializerOf, serve, serveRows, shapeOf, shop, useConnection } from './support/api';

describe.each(engines)('writes on %s', (engine) => {
  const { Book, Author, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities, { poolSize: 4 });
  const FIELDS = [
    'id',
    'title',
    'slug',
    'pages',
    'price',
    'copies',
    'rating',
    'inPrint',
    'publishedOn',
    'reviewedAt',
    'publisher',
    'authors',
  ];
  const api = (overrides: object = {}, fields: any[] = FIELDS) => serveRows(connection, Book, fields, overrides);
  const books = () => connection.database.objects(Book);
  const newPublisher = (name: string) => connection.database.objects(Publisher).create({ name });
  beforeEach(() => emptyShop(connection));

  it('gives one 201 and then 400 on the slug, when requests race for it', async () => {
    const app = api({}, ['title', { handle: field({ source: 'slug' }) }]);
    const replies = await Promise.all(
      [1, 2, 3, 4, 5, 6].map(() => app.post('/rows').send({ title: 'A', handle: 'same' })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 400, 400, 400, 400, 400]);
    for (const { body } of replies.filter(({ status }) => status === 400))
      expect(shapeOf(body)).toEqual({ handle: '*' });
  });

  it('leaves alone the book whose id is posted', async () => {
    const { id } = await books().create({ title: 'Old' });
    expect((await api().post('/rows').send({ id, title: 'New' }).expect(201)).body.id).not.toBe(id);
    expect((await books().get({ id })).title).toBe('Old');
  });

  it('changes only the field of a PATCH, and refuses null where the column has none', async () => {
    const { id } = await books().create({ title: 'A', inPrint: false, price: '5.00' });
    expect((await api().patch(`/rows/${id}`).send({ title: 'B' }).expect(200)).body).toMatchObject({
      title: 'B',
      inPrint: false,
      price: '5.00',
    });
    expect(shapeOf((await api().patch(`/rows/${id}`).send({ price: null }).expect(400)).body)).toEqual({ price: '*' });
  });

  it('takes an absent checkbox for the default on create, and for no change on PATCH', async () => {
    const { body } = await api().post('/rows').type('form').send('title=A&pages=').expect(201);
    expect(body).toMatchObject({ inPrint: true, pages: null });
    expect((await api().patch(`/rows/${body.id}`).type('form').send('title=B')).body.inPrint).toBe(true);
  });

  it('stores nothing, and runs no onCommit, when a hook saves and then refuses', async () => {
    const committed: string[] = [];
    async function performCreate(this: any, serializer: any) {
      const { title } = await serializer.save();
      this.onCommit(() => committed.push(title));
      if (title === 'Bad') throw new ValidationError({ title: 'No.' });
    }
    await api({ performCreate })
      .post('/rows')
      .send({ title: 'Bad' })
      .expect(400, { title: ['No.'] });
    await api({ performCreate }).post('/rows').send({ title: 'Good' }).expect(201);
    expect([committed, await books().count()]).toEqual([['Good'], 1]);
  });

  it('waits for a save that a hook has not awaited', async () => {
    const app = api({ performCreate: (serializer: any) => void serializer.save() });
    expect((await app.post('/rows').send({ title: 'A' }).expect(201)).body.id).toBe((await books().get()).id);
  });

  it('refuses, all at once and before any query, what the database could not store', async () => {
    const bad = {
      title: 'a\0',
      pages: 2 ** 31,
      price: '1e9',
      copies: 2 ** 53 + 2,
      rating: 'Infinity',
      inPrint: [],
      publishedOn: '0000-01-01',
      reviewedAt: '2020-01-01T24:00Z',
      publisher: true,
      authors: [{}],
    };
    const queries = await connection.record(async () => {
      expect(Object.keys((await api().post('/rows').send(bad).expect(400)).body).sort()).toEqual(
        Object.keys(bad).sort(),
      );
    });
    expect(queries.filter((sql) => /^(SELECT|INSERT)/.test(sql))).toEqual([]);
  });

  it('keeps a large number digit for digit, and counts characters as the database does', async () => {
    const values = { title: '😀'.repeat(100), copies: '9007199254740993', rating: 0.1 };
    expect((await api().post('/rows').send(values).expect(201)).body).toMatchObject(values);
    await api()
      .post('/rows')
      .send({ title: '😀'.repeat(101) })
      .expect(400);
  });

  it('takes __proto__ for an unknown key', async () => {
    await api()
      .post('/rows')
      .type('json')
      .send('{"__proto__":{"title":"A"},"constructor":1}')
      .expect(400, { title: ['This field is required.'] });
  });

  it('stores a list of items whole or not at all, with errors by index', async () => {
    const app = api({ allowBulkCreate: true });
    expect(
      shapeOf(
        (
          await app
            .post('/rows')
            .send([{ title: 'A' }, {}, 5])
            .expect(400)
        ).body,
      ),
    ).toEqual({ 1: { title: '*' }, 2: { non_field_errors: '*' } });
    const twins = [1, 2].map(() => ({ title: 'A', slug: 'a' }));
    expect(shapeOf((await app.post('/rows').send(twins).expect(400)).body)).toEqual({ 1: { slug: '*' } });
    await app
      .post('/rows')
      .send(Array(1001).fill({ title: 'A' }))
      .expect(400, /at most 1000/);
    expect(await books().count()).toBe(0);
    expect(
      (
        await app
          .post('/rows')
          .send([{ title: 'A' }, { title: 'B' }])
          .expect(201)
      ).body,
    ).toMatchObject([{ title: 'A' }, { title: 'B' }]);
  });

  it('gives a publisher that the user may not see the error of a missing one', async () => {
    const [mine, theirs] = [await newPublisher('Mine'), await newPublisher('Theirs')];
    const app = api({}, [
      'title',
      { publisher: related({ choices: (rows, { request }) => rows.filter({ name: request!.get('X-Name') }) }) },
    ]);
    const post = (publisher: number) => app.post('/rows').set('X-Name', 'Mine').send({ title: 'A', publisher });
    await post(mine.id).expect(201);
    expect((await post(theirs.id).expect(400)).body).toEqual((await post(99_999)).body);
  });

  it('reads and writes relations by slug and by URL', async () => {
    const { id } = await newPublisher('North & South');
    await connection.database.objects(Author).create({ name: 'Larch' });
    const fields = [
      'title',
      {
        url: link('book-detail'),
        publisher: related({ viewName: 'publisher-detail' }),
        authors: related({ slugField: 'name' }),
      },
    ];
    const overrides = { serializerClass: serializerOf(fields), permissions: [() => true] };
    const router = viewRouter()
      .register('books', ModelViewSet, { overrides: { ...overrides, model: Book } })
      .register('publishers', ModelViewSet, { overrides: { model: Publisher } });
    const app = serve((app) => app.use('/api', router), { database: connection.database });
    const values = { title: 'A', publisher: `http://shop.example/api/publishers/${id}/`, authors: ['Larch'] };
    const { body, headers } = await app.post('/api/books').set('Host', 'shop.example').send(values).expect(201);
    expect(body).toEqual({ ...values, url: headers.location });
    expect(
      shapeOf(
        (await app.post('/api/books').send({ title: 'A', publisher: `/api/books/${id}/`, authors: ['larch'] })).body,
      ),
    ).toEqual({ publisher: '*', authors: '*' });
  });

  it("makes a new row its owner's, and refuses to give one away", async () => {
    const [one, two] = [await newPublisher('One'), await newPublisher('Two')];
    const app = api({ permissions: [IsAuthenticated, ownedBy('publisher')] });
    const { body } = await app.post('/rows').set(as(one)).send({ title: 'A' }).expect(201);
    await app.post('/rows').set(as(one)).send({ title: 'B', publisher: two.id }).expect(403);
    await app.patch(`/rows/${body.id}`).set(as(one)).send({ publisher: two.id }).expect(403);
    await app.delete(`/rows/${body.id}`).set(as(two)).expect(404);
    await app.get('/rows').set(as(two)).expect([]);
    expect(await books().include('publisher').toArray()).toMatchObject([{ publisher: { id: one.id } }]);
  });

  it('keeps a nested route to its parent', async () => {
    const [north, east] = [await newPublisher('north'), await newPublisher('east')];
    const overrides = {
      model: Book,
      serializerClass: serializerOf(FIELDS),
      permissions: [() => true],
      parentLookups: { name: 'publisher__name' },
    };
    const app = serve((app) => app.use(viewRouter().register('publishers/:name/books', ModelViewSet, { overrides })), {
      database: connection.database,
    });
    const { body } = await app.post('/publishers/north/books').send({ title: 'A', publisher: east.id }).expect(201);
    expect(body.publisher).toBe(north.id);
    await app.get('/publishers/east/books').expect(200, []);
    await app.get(`/publishers/east/books/${body.id}`).expect(404);
    await app.get('/publishers/nobody/books').expect(404);
  });

  describe('with an ETag', () => {
    it('answers 304 until the row changes, and 412 after', async () => {
      const url = `/rows/${(await books().create({ title: 'A' })).id}`;
      const app = api({ perAction: { update: { serializerClass: serializerOf(['title']) } } });
      const etag = (await app.get(url)).headers.etag!;
      await app.get(url).set({ 'If-None-Match': etag, 'Cache-Control': 'no-cache' }).expect(304, '');
      await app.patch(url).set('If-Match', `W/${etag}`).send({ title: 'B' }).expect(412);
      const next = (
        await app.patch(url).set('If-Match', `"other", ${etag}`).send({ title: 'B' }).expect(200, { title: 'B' })
      ).headers.etag!;
      await app.get(url).set('If-None-Match', etag).expect(200).expect('ETag', next);
      await app.delete(url).set('If-Match', etag).expect(412);
      await app.delete(url).set('If-Match', '*').expect(204);
    });

    it('has one for each format, and takes any of them in a write', async () => {
      const url = `/rows/${(await books().create({ title: 'A' })).id}`;
      const text = { mediaType: 'text/plain', format: 'txt', render: (data: any) => data.title };
      const app = api({ renderers: [text, new JSONRenderer()] });
      const [ofText, ofJson] = [(await app.get(url)).headers.etag!, (await api().get(url)).headers.etag!];
      await app.get(url).set('If-None-Match', ofText).expect(304);
      await app.get(url).set('If-None-Match', ofJson).expect(200);
      await app.get(url).accept('json').set('If-None-Match', ofJson).expect(304);
      await app.patch(url).accept('json').set('If-Match', ofText).send({ title: 'B' }).expect(200);
      await app.patch(url).set('If-Match', ofText).send({ title: 'C' }).expect(412);
    });

    it('lets one of many writes with the same tag through, even when only a relation changes', async () => {
      const url = `/rows/${(await books().create({ title: 'A' })).id}`;
      const app = api();
      const authors = await Promise.all(
        [1, 2, 3, 4, 5, 6].map(() => connection.database.objects(Author).create({ name: 'A' })),
      );
      const etag = (await app.get(url)).headers.etag!;
      const replies = await Promise.all(
        authors.map(({ id }) =>
          app
            .put(url)
            .set('If-Match', etag)
            .send({ title: 'A', authors: [id] }),
        ),
      );
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412, 412, 412]);
      await app.get(url).expect(replies.find(({ status }) => status === 200)!.body);
    });
  });
});
