import { AllowAny, CreateView, DeleteView, ownedBy, UpdateView, ValidationError } from 'express-cbv';
import { as } from '../../core/test/support/app';
import { engines, useConnection } from '../../typeorm/test/support/engines';
import { emptyShop, shop } from '../../typeorm/test/support/shop';
import { bodyOf, serveForms } from './support/forms';

describe.each(engines)('editing on %s', (engine) => {
  const { Book, Author, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  const fields = [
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
  const books = () => connection.database.objects(Book);
  const make = (model: any, name: string): Promise<any> => connection.database.objects<unknown>(model).create({ name });
  const site = (overrides: object = {}, ofUpdate: object = {}) => {
    const common = { model: Book, permissions: [AllowAny], successUrl: '/books/{pk}' };
    const editing = { ...common, fields, ...overrides };
    const app = serveForms(
      (app) =>
        app
          .all('/new', CreateView.asView(editing))
          .all('/:pk', UpdateView.asView({ ...editing, ...ofUpdate }))
          .all('/:pk/delete', DeleteView.asView(common)),
      { database: connection.database, timeZone: 'America/Chicago' },
    );
    return Object.assign(app, { submit: (url: string, body: string) => app.post(url).type('form').send(body) });
  };
  beforeEach(() => emptyShop(connection));

  it.each([
    {
      title: ' Padded\nover lines\r\n',
      slug: '',
      copies: '9007199254740993',
      rating: 0.1 + 0.2,
      inPrint: false,
      reviewedAt: '2022-11-06T07:30:00.120Z',
    },
    { title: 'Plain', reviewedAt: '2022-11-06T06:30:00Z' },
  ])('changes nothing of %j when it is saved untouched', async (values) => {
    const { id } = await books().create({
      ...values,
      publisher: await make(Publisher, 'North'),
      authors: [await make(Author, 'A'), await make(Author, 'B')],
    });
    const { sent } = (await site().get(`/${id}`)).body;
    const queries = await connection.record(() => site().submit(`/${id}`, bodyOf(sent)).expect(302));
    expect(queries.filter((sql) => /^(UPDATE|INSERT|DELETE)/.test(sql))).toEqual([]);
  });

  it('reads a time in the configured zone, and refuses one that the clocks skip or repeat', async () => {
    await site().submit('/new', 'title=A&reviewedAt=2022-07-01T12:30').expect(302);
    expect(await books().get()).toMatchObject({
      reviewedAt: new Date('2022-07-01T17:30Z'),
      inPrint: false,
      price: '1.00',
    });
    for (const time of ['2022-03-13T02:30', '2022-11-06T01:30']) {
      expect((await site().submit('/new', `title=A&reviewedAt=${time}`)).body.errors).toEqual({
        reviewedAt: [expect.stringContaining('America/Chicago')],
      });
    }
  });

  it('offers only the choices of the user, refuses others as missing, and keeps those that were not shown', async () => {
    const [mine, theirs, hidden] = [
      await make(Publisher, 'Mine'),
      await make(Publisher, 'Theirs'),
      await make(Author, 'Hidden'),
    ];
    const choices = (rows: any) => rows.filter({ name: 'Mine' });
    const app = site({ fields: ['title', { name: 'publisher', choices }, { name: 'authors', choices }] });
    expect((await app.get('/new')).body.html).toMatch(/^(?![^]*Theirs)[^]*>Mine</);
    expect((await app.submit('/new', `title=A&publisher=${theirs.id}`)).body.errors).toEqual(
      (await app.submit('/new', 'title=A&publisher=99999')).body.errors,
    );
    const { id } = await books().create({ title: 'A', authors: [hidden] });
    await app.submit(`/${id}`, `title=A&publisher=${mine.id}`).expect(302);
    expect(await books().include('authors', 'publisher').get()).toMatchObject({
      publisher: { name: 'Mine' },
      authors: [{ name: 'Hidden' }],
    });
  });

  it('shows the form again to those who lose a race for a slug', async () => {
    const app = site({ invalidStatus: 422 });
    const replies = await Promise.all([1, 2, 3, 4].map(() => app.submit('/new', 'title=A&slug=same')));
    expect(replies.map(({ status, body }) => `${status} ${Object.keys(body.errors ?? {})}`).sort()).toEqual([
      '302 ',
      '422 slug',
      '422 slug',
      '422 slug',
    ]);
  });

  it('stores nothing, and leaves no message, when formValid saves and then refuses', async () => {
    async function formValid(this: any, form: unknown) {
      await Reflect.get(Object.getPrototypeOf(this), 'formValid').call(this, form);
      throw new ValidationError({ title: 'No.' });
    }
    const { body } = await site({ formValid, successMessage: 'Saved.' }).submit('/new', 'title=A').expect(200);
    expect([body.errors, body.messages, await books().count()]).toEqual([{ title: ['No.'] }, [], 0]);
  });

  it('stores one row when formValid saves the form before the view does', async () => {
    async function formValid(this: any, form: any) {
      await form.save();
      form.instance.pages = Number(form.instance.id) + 100;
      return Reflect.get(Object.getPrototypeOf(this), 'formValid').call(this, form);
    }
    await site({ formValid })
      .submit('/new', `title=A&authors=${(await make(Author, 'A')).id}`)
      .expect(302);
    const book = await books().include('authors').get();
    expect(book).toMatchObject({ title: 'A', pages: book.id + 100, authors: [{ name: 'A' }] });
  });

  it('offers a stored value that is not among the choices, and keeps it', async () => {
    const publisher = await make(Publisher, 'Hidden');
    const { id } = await books().create({ title: 'A', slug: 'old', publisher });
    const app = site({
      fields: [
        { name: 'slug', choices: ['new'] },
        { name: 'publisher', choices: (rows: any) => rows.none() },
      ],
    });
    const { html, sent } = (await app.get(`/${id}`)).body;
    expect(html).toMatch(new RegExp(`"old" selected>old<[^]*"${publisher.id}" selected>\\(unchanged\\)<`));
    await app.submit(`/${id}`, bodyOf(sent)).expect(302);
    expect(await books().include('publisher').get()).toMatchObject({ slug: 'old', publisher: { name: 'Hidden' } });
  });

  it('stores what formValid changes in place', async () => {
    const [{ id }, author] = [await books().create({ title: 'A', reviewedAt: new Date(0) }), await make(Author, 'B')];
    function formValid(this: any, form: any) {
      form.instance.authors.push(author);
      form.instance.reviewedAt.setTime(1000);
      return Reflect.get(Object.getPrototypeOf(this), 'formValid').call(this, form);
    }
    await site({ fields: ['title', 'authors'], formValid })
      .submit(`/${id}`, 'title=A')
      .expect(302);
    expect(await books().include('authors').get()).toMatchObject({
      reviewedAt: new Date(1000),
      authors: [{ name: 'B' }],
    });
  });

  it('tells the second of two editors, keeps what they typed, and lets them save again', async () => {
    const app = site({}, { detectConflicts: true });
    const url = `/${(await books().create({ title: 'Old' })).id}`;
    const { sent } = (await app.get(url)).body;
    const replies = await Promise.all(['One', 'Two'].map((title) => app.submit(url, bodyOf(sent, { title }))));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 302]);
    const loser = replies.findIndex(({ status }) => status === 200);
    expect(replies[loser]!.body.errors).toEqual({ non_field_errors: [expect.stringContaining('Someone else')] });
    await app.submit(url, bodyOf(replies[loser]!.body.sent)).expect(302);
    expect((await books().get()).title).toBe(['One', 'Two'][loser]);
  });

  it("makes a new row its owner's, and refuses to give it away", async () => {
    const [one, two] = [await make(Publisher, 'One'), await make(Publisher, 'Two')];
    const permissions = [ownedBy('publisher')];
    await site({ permissions, fields: ['title'] })
      .submit('/new', 'title=A')
      .set(as(one))
      .expect(302);
    const { id } = await books().get({ publisher: one.id });
    await site({ permissions }).submit(`/${id}`, `title=A&publisher=${two.id}`).set(as(one)).expect(403);
    await site({ permissions }).get(`/${id}`).set(as(two)).expect(404);
  });

  it('refuses a form from another site, and a view that states no permissions or fields', async () => {
    await site().submit('/new', 'title=A').set('Sec-Fetch-Site', 'cross-site').expect(403);
    await site({ permissions: [] })
      .get('/new')
      .expect(500, /states no permissions/);
    await site({ fields: ['titel'] })
      .get('/new')
      .expect(500, /CreateView\.fields names \\"titel\\".*Did you mean/);
    expect(await books().count()).toBe(0);
  });
});
