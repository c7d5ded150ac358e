import { check, IsAdminUser, redirect, TokenAuthentication, type Settings } from 'express-cbv';
import { adminSite, ModelAdmin, type AdminChange, type AdminSiteOptions } from 'express-cbv/admin';
import { EntitySchema } from 'typeorm';
import { as, serve } from '../../core/test/support/app';
import { linksIn, postedBy, textOf } from '../../main/test/support/admin-pages';
import { engines, useConnection } from '../../typeorm/test/support/engines';
import {
  Author,
  Book,
  BookAdmin,
  Chapter,
  entities,
  fillShop,
  MARKUP,
  Publisher,
  shopAdmin,
  STAFF,
} from './support/shop';

describe.each(engines)('the admin on %s', (engine) => {
  const connection = useConnection(engine, entities);
  const rows = (model: any) => connection.database.objects<any>(model);
  const book = (title: string) => rows(Book).include('authors', 'publisher', 'chapters').get({ pk: ids[title] });
  let ids: Record<string, number>;
  let log: AdminChange[];

  function open(
    options: Partial<AdminSiteOptions> = {},
    Books: any = BookAdmin,
    settings: Settings = {},
    Chapters?: any,
  ) {
    const app = serve((root) => root.use('/admin', shopAdmin(log, options, Books, Chapters)), {
      database: connection.database,
      ...settings,
    });
    const get = (url: string) => app.get(`/admin/${url}`).set(as(STAFF));
    const post = (url: string, data: URLSearchParams | object = {}) =>
      app
        .post(`/admin/${url}`)
        .set(as(STAFF))
        .type('form')
        .send(String(new URLSearchParams(data as any)));
    const page = async (url: string) => (await get(url).expect(200)).text;
    const formAt = async (url: string, changes: Record<string, unknown> = {}) => {
      const data = postedBy(await page(url));
      for (const [name, value] of Object.entries(changes)) data.set(name, String(value));
      return data;
    };
    const submit = async (url: string, changes?: Record<string, unknown>) => post(url, await formAt(url, changes));
    const titles = async (query: string) => textOf(await page(`book/?${query}`), /<th scope="row".*?<\/th>/g);
    return { app, get, post, page, formAt, submit, titles };
  }

  beforeEach(async () => {
    [ids, log] = [await fillShop(connection), []];
  });

  describe('a list', () => {
    it('shows related, annotated and computed columns, and markup as text', async () => {
      const html = await open().page('book/');
      expect(textOf(html, /<tbody.*<\/tbody>/gs)).toMatch(
        /^Emma Penguin Austen Price: Emma Dec 23, 1815 1 novel Persuasion /,
      );
      expect(html).toContain('<em>novel</em>');
      expect(html).not.toContain('<img');
    });

    it.each([
      ['page=2', 'Sanditon Villette'],
      ['page=99', 'Sanditon Villette'],
      ['search=bront', 'Poems Villette'],
      ['ordering=-price', 'Emma Villette Sanditon'],
      ['ordering=-chapterCount&cost=low&genre=novel', 'Persuasion'],
      ['publishedOn__year=1817&publishedOn__month=3', 'Sanditon'],
    ])('answers ?%s', async (query, expected) => {
      expect(await open().titles(query)).toBe(expected);
    });

    it('says what is wrong with a filter', async () => {
      expect(textOf((await open().get('book/?inPrint=perhaps').expect(400)).text)).toMatch(
        /In print: .* No rows match/,
      );
    });

    it('offers only the periods that have rows', async () => {
      const dates = async (query: string) =>
        textOf(await open().page(`book/?${query}`), /<nav class="pages dates.*?<\/nav>/gs);
      expect(await dates('')).toBe('All dates 1815 1817 1846');
      expect(await dates('publishedOn__year=1817')).toBe('All dates 1817 Mar 1817 Dec 1817');
      expect(await dates('search=Emma')).toBe('All dates Dec 23');
    });

    it('takes as many queries for 100 rows as for 5', async () => {
      const { page } = open(
        {},
        class extends BookAdmin {
          override listPerPage = 100;
          override listEditable = ['price', 'publisher'];
        },
      );
      const few = await connection.record(() => page('book/'));
      const values = Array.from({ length: 95 }, (_, index) => ({
        title: `Book ${index}`,
        publisher: { id: ids.Penguin },
      }));
      await connection.dataSource.getRepository(Book).insert(values);
      expect(await connection.record(() => page('book/'))).toHaveLength(few.length);
    });

    it('counts only so far in a large table, and still reaches its end', async () => {
      for (let start = 0; start < 10_500; start += 500)
        await connection.dataSource.query(
          `INSERT INTO author (name) VALUES ${Array.from({ length: 500 }, (_, index) => `('A ${start + index}')`).join()}`,
        );
      const { page } = open();
      expect(textOf(await page('author/'))).toContain('More than 10,000 rows');
      expect(textOf(await page('author/?page=106'))).toMatch(/Austen .* 10,502 rows/);
      const matches = (await open().get('book/add/?_autocomplete=authors&_term=a 10')).body;
      expect([matches.options[0].label, matches.options.length, matches.hasMore]).toEqual(['A 10', 20, true]);
      await connection.dataSource.query(`DELETE FROM author WHERE name LIKE 'A %'`);
    });

    it('saves the cells that were edited, and leaves what someone else has changed in the others', async () => {
      const { formAt, post } = open();
      const data = await formAt('book/?search=austen', { 'form-1-price': '6.25' });
      await rows(Book).filter({ pk: ids.Emma }).update({ price: '2.00' });
      await post('book/?search=austen', data).expect(302).expect('Location', '/admin/book/?search=austen');
      expect([(await book('Emma')).price, (await book('Persuasion')).price].map(Number)).toEqual([2, 6.25]);
      expect(log).toMatchObject([{ action: 'change', label: 'Persuasion', fields: { price: { to: '6.25' } } }]);
    });

    it('saves no cell if one is wrong, and shows what was typed', async () => {
      const { text } = await open().submit('book/', { 'form-0-price': '4', 'form-1-price': 'dear' });
      expect(
        [...postedBy(text)]
          .filter(([name]) => name.endsWith('price'))
          .map(([, value]) => value)
          .slice(0, 2),
      ).toEqual(['4', 'dear']);
      expect([Number((await book('Emma')).price), log]).toEqual([1200.5, []]);
    });
  });

  describe('an action', () => {
    it('runs on the chosen rows once it is confirmed, and leads back to the list', async () => {
      const url = `book/action/?_action=withdraw&_selected=${ids.Emma}&_selected=${ids.Poems}&ordering=price`;
      const { page, submit } = open();
      expect(textOf(await page(url))).toContain('This applies to 2 rows.');
      expect(await rows(Book).filter({ inPrint: false }).count()).toBe(0);
      expect((await submit(url)).headers.location).toBe('/admin/book/?ordering=price');
      expect(await rows(Book).filter({ inPrint: false }).count()).toBe(2);
      expect(log.map(({ action, label }) => `${action} ${label}`).sort()).toEqual(['withdraw Emma', 'withdraw Poems']);
    });

    it('runs on all that match, unless their number has changed', async () => {
      const url = 'book/action/?_action=setGenre&_all=1&search=austen';
      const { formAt, post, submit } = open();
      const data = await formAt(url, { genre: 'satire' });
      await rows(Book)
        .filter({ pk: ids.Poems })
        .update({ authors: [ids.Austen] });
      expect(textOf((await post(url, data).expect(200)).text)).toMatch(/number of rows has changed.* 4 rows/);
      expect(textOf((await submit(url, { genre: 'none' })).text)).toContain('That is no genre.');
      expect([await rows(Book).filter({ genre: 'novel' }).count(), log]).toEqual([4, []]);
      await submit(url, { genre: 'satire' });
      expect(await rows(Book).filter({ genre: 'satire' }).count()).toBe(4);
    });

    it('sends a reply that it returns', async () => {
      class Printing extends BookAdmin {
        override withdraw(): any {
          return redirect('/print');
        }
      }
      await open({}, Printing).post('book/action/?_action=withdraw&_all=1').expect('Location', '/print');
    });

    it('does nothing without rows, or with an unknown name', async () => {
      const { post } = open();
      await post('book/action/?_action=delete').expect(302);
      await post('book/action/?_action=getQueryset&_all=1').expect(404);
      expect(await rows(Book).count()).toBe(5);
    });
  });

  describe('a form', () => {
    it('adds a row with its links and its inline, and reports each', async () => {
      const values = {
        title: 'Shirley',
        publisher: ids.Penguin,
        authors: ids['Brontë'],
        'chapters-0-title': 'Levitical',
      };
      const reply = await open().submit('book/add/', { ...values, _continue: 1 });
      const added = await rows(Book).include('authors', 'chapters').get({ title: 'Shirley' });
      expect(added).toMatchObject({ authors: [{ name: 'Brontë' }], chapters: [{ title: 'Levitical' }] });
      expect(reply.headers.location).toBe(`/admin/book/${added.id}/change/`);
      expect(log).toMatchObject([
        {
          user: STAFF,
          action: 'add',
          model: 'Book',
          key: String(added.id),
          fields: { publisher: { to: String(ids.Penguin) } },
        },
        { action: 'add', model: 'Chapter', label: 'Levitical' },
      ]);
    });

    it('leads back to the list as it was filtered, also by way of "add another"', async () => {
      const { page, submit } = open();
      const [link] = linksIn(await page('book/?search=emma&genre=novel')).filter((url) => url.includes('/change/'));
      const url = link!.replace('/admin/', '');
      expect((await submit(url)).headers.location).toBe('/admin/book/?search=emma&genre=novel');
      expect((await submit(url, { _addanother: 1 })).headers.location).toBe(
        '/admin/book/add/?_list=search%3Demma%26genre%3Dnovel',
      );
      expect(log).toEqual([]);
    });

    it('tells the second of two people what the first has changed', async () => {
      const { formAt, post } = open();
      const data = await formAt(`book/${ids.Emma}/change/`, { price: '3' });
      await rows(Book).filter({ pk: ids.Emma }).update({ title: 'Emma II' });
      expect(textOf((await post(`book/${ids.Emma}/change/`, data)).text)).toContain('Title is now “Emma II”');
    });

    it('stores nothing if the audit hook fails', async () => {
      const reply = await open({ onChange: () => Promise.reject(new Error('The log is full.')) }).submit(
        `book/${ids.Emma}/change/`,
        { title: 'Gone' },
      );
      expect([reply.status, (await book('Emma')).title]).toEqual([500, 'Emma']);
    });

    it('answers a search in an autocomplete with its matches, and saves nothing', async () => {
      const { text } = await open().submit(`book/${ids.Poems}/change/`, { title: 'Typed', 'publisher-search': 'peng' });
      expect(textOf(text, /<select[^>]*name="publisher".*?<\/select>/gs)).toBe(`— ${MARKUP} Penguin`);
      expect([postedBy(text).get('title'), (await book('Poems')).title]).toEqual(['Typed', 'Poems']);
    });

    it('keeps secret and hidden columns out of every page, and out of what a form can set', async () => {
      const { page, submit } = open();
      const row = `publisher/${ids.Penguin}`;
      for (const url of [
        'publisher/',
        'publisher/export/?format=csv',
        `${row}/view/`,
        `${row}/change/`,
        `${row}/delete/`,
      ])
        expect(await page(url)).not.toMatch(/token|the-note/i);
      await submit(`${row}/change/`, { name: 'Puffin', apiToken: 'mine' });
      expect(await rows(Publisher).get({ pk: ids.Penguin })).toMatchObject({ name: 'Puffin', apiToken: 'the-token' });
    });
  });

  describe('a delete', () => {
    it('says what goes with the row, what loses its link, and what prevents it', async () => {
      const { page, submit } = open();
      expect(textOf(await page(`author/${ids.Austen}/delete/`))).toContain(
        'lose their link: Chapters : 1 row Hartfield',
      );
      expect(textOf(await page(`publisher/${ids.Penguin}/delete/`))).toContain('refer to it: Books : 4 rows');
      expect(textOf(await page(`book/${ids.Emma}/delete/`))).toContain('deleted too: Chapters : 1 row Hartfield');
      await submit(`book/${ids.Emma}/delete/`);
      expect([await rows(Chapter).count(), log]).toMatchObject([0, [{ action: 'delete', label: 'Emma' }]]);
    });

    it('is refused if it would take rows that the user may not delete', async () => {
      const { page, post } = open({ hasModelPermission: (_request, _action, model) => model !== 'Chapter' });
      const text = textOf(await page(`book/${ids.Emma}/delete/`));
      expect(text).toContain('rows that you may not delete: Chapters.');
      expect(text).not.toContain('Hartfield');
      await post(`book/${ids.Emma}/delete/`).expect(403);
      await post('book/action/?_action=delete&_all=1').expect(403);
      expect(await rows(Book).count()).toBe(5);
    });
  });

  describe('files', () => {
    it('exports the filtered list, and imports it with its changes', async () => {
      const { app, page } = open({}, BookAdmin, { authenticators: [new TokenAuthentication(() => undefined)] });
      const file = await page('book/export/?format=csv&search=bront');
      expect(file.trim().split('\n')).toHaveLength(3);
      const upload = app
        .post('/admin/book/import/')
        .set(as(STAFF))
        .attach('file', Buffer.from(file.replace('Villette', 'Lucy')), 'books.csv');
      expect((await upload.expect(200)).body).toMatchObject({ updated: 1, unchanged: 1 });
      expect(log).toMatchObject([{ action: 'change', fields: { title: { from: 'Villette', to: 'Lucy' } } }]);
    });
  });

  describe('permissions', () => {
    const pagesOf = (id: unknown) => [
      '',
      'export/',
      'import/',
      'add/',
      'add/?_autocomplete=publisher',
      'action/?_action=delete&_all=1',
      ...['view', 'change', 'delete'].map((page) => `${id}/${page}/`),
    ];

    it('sends a visitor to sign in, and refuses a user who is not staff', async () => {
      const { app } = open({}, BookAdmin, { loginUrl: '/login' });
      for (const url of ['/admin/', ...pagesOf(ids.Emma).map((page) => `/admin/book/${page}`)]) {
        expect((await app.get(url).accept('text/html, */*;q=0.8').expect(302)).headers.location).toMatch(/^\/login/);
        expect(
          (
            await app
              .get(url)
              .set(as({ id: 1 }))
              .expect(403)
          ).text,
        ).not.toMatch(/Emma|Penguin|Publishers/);
      }
    });

    it('shows a user who may only view no way to change, and refuses each', async () => {
      const { page, get, post } = open({
        hasModelPermission: (_request, action, model) => action === 'view' && model !== 'Author',
      });
      const html = (await page('')) + (await page('book/')) + (await page(`book/${ids.Emma}/view/`));
      expect(linksIn(html).filter((url) => /add|change|delete|import|author/.test(url))).toEqual([]);
      expect(html).not.toMatch(/form-0-price|_selected/);
      expect(html).toContain('Hartfield');
      for (const url of [
        '',
        'add/',
        'import/',
        'action/?_action=withdraw&_all=1',
        `${ids.Emma}/change/`,
        `${ids.Emma}/delete/`,
      ])
        await post(`book/${url}`).expect(403);
      await get('author/').expect(403);
    });

    it('asks about each row, in the form, the list, an action and an import', async () => {
      const data = await open().formAt('book/', { 'form-0-price': '1' });
      const { app, post, page } = open(
        {},
        class extends BookAdmin {
          override hasChangePermission(row?: any) {
            return row?.title !== 'Emma';
          }
        },
      );
      expect(linksIn(await page('book/'))).toContain(`/admin/book/${ids.Emma}/view/`);
      await post('book/', data).expect(403);
      await post(`book/${ids.Emma}/change/`).expect(403);
      await post('book/action/?_action=withdraw&_all=1').expect(403);
      const file = (await page('book/export/?format=csv&search=emma')).replace('Emma', 'Taken');
      const { body } = await app
        .post('/admin/book/import/')
        .set(as(STAFF))
        .attach('file', Buffer.from(file), 'books.csv');
      expect(body.updated ?? 0).toBe(0);
      expect(await book('Emma')).toMatchObject({ title: 'Emma', inPrint: true });
    });

    it('holds a field that is read-only in one row in the list and in an import', async () => {
      class Locking extends BookAdmin {
        override getReadonlyFields(row?: any) {
          return row?.title === 'Emma' ? ['price', 'chapterCount'] : ['chapterCount'];
        }
      }
      const { app, submit, page } = open({}, Locking);
      await submit('book/', { 'form-0-price': '1', 'form-1-price': '2' });
      const file = (await page('book/export/?format=csv&search=emma')).replace('1200.5', '3');
      const { body } = await app
        .post('/admin/book/import/')
        .set(as(STAFF))
        .attach('file', Buffer.from(file), 'books.csv');
      expect(body.errors).toMatchObject([{ column: 'price', message: 'You may not change this value.' }]);
      expect([(await book('Emma')).price, (await book('Persuasion')).price].map(Number)).toEqual([1200.5, 2]);
    });

    it('does not edit a column that the list leaves out for this user', async () => {
      class Narrow extends BookAdmin {
        override listEditable = ['price', 'publishedOn', 'inPrint'];
        override getListDisplay() {
          return ['title', 'price'];
        }
      }
      await open({}, Narrow).submit('book/', { 'form-0-price': '1', 'form-0-publishedOn': '2000-01-01' });
      const { price, ...others } = await book('Emma');
      expect([Number(price), others]).toMatchObject([1, { publishedOn: '1815-12-23', inPrint: true }]);
    });

    it('keeps a password out of exports and of the audit log', async () => {
      class WithPin extends ModelAdmin {
        override fields = ['title', { name: 'genre', widget: 'password' }];
      }
      const { page, submit } = open({}, WithPin);
      await submit(`book/${ids.Emma}/change/`, { genre: '4711' });
      expect((await book('Emma')).genre).toBe('4711');
      expect((await page('book/export/?format=csv')) + JSON.stringify(log)).not.toContain('4711');
    });

    describe('of a model that is reached from another', () => {
      class ChapterAdmin extends ModelAdmin<any> {
        override fields = ['title', 'book'];
        override getQueryset() {
          return super.getQueryset().exclude({ title: 'Draft' });
        }
        override hasChangePermission(row?: any) {
          return row?.title !== 'Final';
        }
        override hasDeletePermission(row?: any) {
          return row?.title !== 'Final';
        }
      }
      const withChapters = () => open({}, BookAdmin, {}, ChapterAdmin);

      it('hold in an inline', async () => {
        for (const title of ['Draft', 'Final']) await rows(Chapter).create({ title, book: ids.Emma });
        const { page, submit } = withChapters();
        const url = `book/${ids.Emma}/change/`;
        expect(await page(url)).not.toMatch(/Draft|chapters-0-writer/);
        for (const change of [{ 'chapters-1-title': 'Changed' }, { 'chapters-1-DELETE': 'on' }])
          expect((await submit(url, change)).status).toBe(403);
        expect((await submit(url, { 'chapters-0-DELETE': 'on' })).status).toBe(302);
        expect((await book('Emma')).chapters.map(({ title }: any) => title)).toEqual(['Draft', 'Final']);
      });

      it('hold in a cascade, past the rows that the page counts', async () => {
        const values = Array.from({ length: 1100 }, () => `('More', ${ids.Emma})`);
        const column = connection.dataSource.driver.escape('bookId');
        await connection.dataSource.query(
          `INSERT INTO chapter (title, ${column}) VALUES ${values.join()}, ('Final', ${ids.Emma})`,
        );
        await withChapters().post(`book/${ids.Emma}/delete/`).expect(403);
      });
    });

    it('leaves out an inline whose model the user may not change', async () => {
      const { page, submit } = open({
        hasModelPermission: (_request, action, model) => model !== 'Chapter' || action === 'view',
      });
      expect(await page(`book/${ids.Emma}/change/`)).not.toContain('chapters-0');
      await submit(`book/${ids.Emma}/change/`, { 'chapters-0-title': 'Smuggled' });
      expect(await rows(Chapter).count()).toBe(1);
    });
  });

  it('speaks the language of the request, and leaves the words of the app to the app', async () => {
    await rows(Book).filter({ pk: ids.Emma }).update({ genre: 'Clear' });
    const translate = ({ id }: { id: string }) => (id === 'Books' ? 'Bücher' : undefined);
    const { get } = open({}, BookAdmin, { languages: ['en', 'de'], translate });
    const { text } = await get(`book/${ids.Emma}/view/`).set('Accept-Language', 'de');
    expect(text).toContain('<html lang="de">');
    expect(textOf(text)).toMatch(
      /^Start Bücher Emma Löschen Ändern .* Price 1.200,50 .* In print Ja Published on 23.12.1815/,
    );
    expect(
      textOf((await get('book/').set('Accept-Language', 'de')).text, /<select id="id_genre".*?<\/select>/gs),
    ).toMatch(/^Alle .*Clear/);
  });

  it("uses the app's own template in place of a page", async () => {
    class Own {
      readonly path: string | undefined;
      readonly root = '.';
      constructor(name: string) {
        this.path = name === 'admin/author/change_list' ? name : undefined;
      }
      render({ objectList }: any, done: (error: null, text: string) => void) {
        done(null, objectList.map(({ name }: any) => name).join());
      }
    }
    const { app, page } = open();
    app.express.set('view', Own);
    expect([await page('author/'), await page('book/')]).toEqual(['Brontë,Austen', expect.stringContaining('<table>')]);
  });

  it('has `check` find a wrong name in each setting', async () => {
    const settings = {
      listDisplay: ['titel'],
      listFilter: ['genra'],
      searchFields: ['nam'],
      ordering: 'prise',
      dateHierarchy: 'title',
      fields: ['covr'],
      listEditable: ['cover'],
      actions: ['nothing'],
    };
    expect(await check(open().app.express)).toEqual([]);
    for (const [name, value] of Object.entries(settings)) {
      class Wrong extends ModelAdmin {
        constructor() {
          super();
          Object.assign(this, name === 'listEditable' && { listDisplay: ['title'] }, { [name]: value });
        }
      }
      expect(JSON.stringify(await check(open({}, Wrong).app.express))).toContain(`Wrong.${name} names`);
    }
  });
});

describe('setting up a site', () => {
  const site = () => adminSite({ permissions: [IsAdminUser] });

  it('needs permissions', () => {
    for (const options of [undefined, {}, { permissions: [] }])
      expect(() => adminSite(options as any)).toThrow('must state who may use it');
  });

  it('refuses a name that would be ignored', () => {
    class Ported extends ModelAdmin {
      has_delete_permission() {
        return false;
      }
    }
    expect(() => site().register(Author, Ported)).toThrow('Use "hasDeletePermission"');
    expect(() => adminSite({ permissions: [IsAdminUser], onchange() {} } as any)).toThrow('no option "onchange"');
  });

  it('refuses a model twice, and what is no model', () => {
    expect(() => site().register(Author).register(Author)).toThrow('already');
    expect(() => site().register(undefined as any)).toThrow('takes a model first');
  });
});

describe('a link table that is also an entity', () => {
  const id = { type: 'int', primary: true } as const;
  const Track = new EntitySchema<any>({ name: 'Track', columns: { id } });
  const Playlist = new EntitySchema<any>({
    name: 'Playlist',
    columns: { id },
    relations: { tracks: { type: 'many-to-many', target: 'Track', joinTable: { name: 'entry' } } },
  });
  const Entry = new EntitySchema<any>({ name: 'Entry', columns: { playlistId: id, trackId: id } });
  const connection = useConnection('sqlite', [Track, Playlist, Entry], { synchronize: false });

  it('goes with its row, though its foreign key has no cascade', async () => {
    for (const sql of [
      ...['track', 'playlist'].flatMap((table) => [
        `CREATE TABLE ${table} (id integer PRIMARY KEY)`,
        `INSERT INTO ${table} VALUES (1)`,
      ]),
      'CREATE TABLE entry (playlistId integer REFERENCES playlist, trackId integer REFERENCES track, PRIMARY KEY (playlistId, trackId))',
      'INSERT INTO entry VALUES (1, 1)',
    ])
      await connection.dataSource.query(sql);
    const site = adminSite({ permissions: [IsAdminUser] }).register(Playlist);
    const app = serve((root) => root.use(site), { database: connection.database });
    const { body } = await app.get('/playlist/1/change/?_autocomplete=tracks&_term=track 1').set(as(STAFF));
    expect(body.options).toEqual([{ value: '1', label: 'Track 1' }]);
    expect(textOf((await app.get('/playlist/1/delete/').set(as(STAFF))).text)).toContain('deleted too: Entry : 1 row');
    await app.post('/playlist/1/delete/').set(as(STAFF)).expect(302);
  });
});
