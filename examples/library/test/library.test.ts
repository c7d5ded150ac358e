import { join } from 'node:path';
import request from 'supertest';
import { engines } from '../../../packages/typeorm/test/support/engines';
import { startExample } from '../../../packages/typeorm/test/support/example';

const DEMO = { username: 'demo', password: 'open sesame' };

describe.each(engines)('the library on %s', (engine) => {
  let server: Awaited<ReturnType<typeof startExample>>;
  beforeAll(async () => {
    server = await startExample(
      join(__dirname, '..'),
      engine,
      engine === 'sqlite' ? { DATABASE_URL: 'sqlite::memory:' } : {},
    );
  });
  afterAll(() => server.stop());

  const page = async (url: string, status = 200) => (await request(server.origin).get(url).expect(status)).text;
  const linksIn = (html: string) =>
    Array.from(html.matchAll(/href="(\/[^"]*)"/g), ([, url]) => url!.replaceAll('&amp;', '&'));

  it('leads from the first page to every book, author and publisher', async () => {
    const urls = new Set(['/']);
    for (const url of urls)
      for (const link of linksIn(await page(url))) if (!link.includes('ordering=')) urls.add(link);
    const count = (prefix: string) => [...urls].filter((url) => url.startsWith(prefix) && !url.includes('?')).length;
    expect([count('/books/'), count('/authors/'), count('/publishers/')]).toEqual([110, 61, 6]);
  });

  it('shows a book with its authors, its price and their other books', async () => {
    const html = await page('/books/the-gilded-age');
    expect(linksIn(html)).toEqual(
      expect.arrayContaining([
        '/authors/mark-twain',
        '/authors/charles-dudley-warner',
        '/books/the-prince-and-the-pauper',
      ]),
    );
    expect(html).toMatch(/\$\d+\.\d\d/);
  });

  it('searches titles and authors by each word, in any case, and keeps the search while paging', async () => {
    const books = linksIn(await page(`/?q=${encodeURIComponent('BRONTË  hall')}`)).filter((url) =>
      url.startsWith('/books/'),
    );
    expect(books).toEqual(['/books/the-tenant-of-wildfell-hall']);
    expect(linksIn(await page('/?q=the'))).toContain('/?q=the&page=2');
  });

  it('has an API whose links can be followed', async () => {
    const get = async (url: string) => JSON.parse(await page(url.replace(server.origin, '')));
    const { count, results } = await get(`${(await get('/api/')).books}?search=austen&year__gte=1815&ordering=year`);
    expect([count, results[0].title, (await get(results[0].authors[0].url)).born]).toEqual([3, 'Emma', 1775]);
    expect((await get('/api/publishers/acorn-shelf/books?fields=genre')).results[0]).toEqual({ genre: 'children' });
  });

  it('leads from a month of the archive to its days, and from one day to the next', async () => {
    const days = linksIn(await page('/archive/2023/01')).filter((url) => url.startsWith('/archive/2023/01/'));
    expect(days).toEqual(['09', '15', '21', '27'].map((day) => `/archive/2023/01/${day}`));
    const html = await page('/archive/2023/01/27');
    expect(html).toContain('<h1>Added on 27 January 2023</h1>');
    expect(linksIn(html)).toEqual(expect.arrayContaining(['/archive/2023/01/21', '/archive/2023/02/02']));
    expect(linksIn(html).filter((url) => url.startsWith('/books/'))).toHaveLength(1);
    await page('/archive/2023/01/28', 404);
  });

  const signedIn = async () => {
    const agent = request.agent(server.origin);
    await agent.post('/sign-in').type('form').send(DEMO).expect(302);
    return agent;
  };

  it('adds one book for a form that is sent several times at once, and leads each request to it', async () => {
    const agent = await signedIn();
    const newSuffix = async () => /name="suffix"[^>]* value="(\w+)"/.exec((await agent.get('/mine/new')).text)![1];
    const book = { title: 'Twice', authors: 1, publisher: 1, genre: 'poetry', year: 1900, price: 1 };
    const chapter = { 'chapters-0-number': 1, 'chapters-0-heading': 'The only one' };
    const save = async (suffix?: string) => {
      const reply = await agent
        .post('/mine/new')
        .type('form')
        .send({ ...book, ...chapter, suffix });
      expect(reply.status).toBe(302);
      return reply.headers.location!;
    };
    const count = async () => JSON.parse(await page('/api/books/?search=twice')).count;

    const suffix = await newSuffix();
    const urls = [...(await Promise.all([save(suffix), save(suffix), save(suffix)])), await save(suffix)];
    expect([new Set(urls).size, await count()]).toEqual([1, 1]);
    expect((await page(urls[0]!)).match(/The only one/g)).toHaveLength(1);

    // A form that is opened anew, or has no suffix, may add another book with the same title.
    const others = [await save(await newSuffix()), await save(), await save()];
    expect(await count()).toBe(4);
    for (const url of [urls[0], ...others]) await agent.post(`${url}/delete`).expect(302);
    expect(await count()).toBe(0);
  });

  it('stores a review once, and shows five on a page', async () => {
    const agent = await signedIn();
    const review = (text: string) => agent.post('/books/dracula').type('form').send({ text }).expect(302);
    const reviewsAt = async (url: string) => (await page(url)).match(/Reading \d/g);
    await Promise.all([review('Reading 1'), review('Reading 1')]);
    for (const number of [2, 3, 4, 5, 6]) await review(`Reading ${number}`);
    expect(await reviewsAt('/books/dracula')).toEqual([6, 5, 4, 3, 2].map((number) => `Reading ${number}`));
    expect(await reviewsAt('/books/dracula?page=9')).toEqual(['Reading 1']);
  });

  it('lets the holder of a token write their own books, and no others', async () => {
    const api = request.agent(server.origin);
    const book = { title: 'Lady Susan', authors: ['jane-austen'], publisher: 'acorn-shelf', genre: 'fiction' };
    const create = () => api.post('/api/my-books/').send({ ...book, year: 1871, price: '4.00' });
    await create().expect(401);
    await create().auth('made-up', { type: 'bearer' }).expect(401);
    await api
      .post('/api/token')
      .send({ ...DEMO, password: 'wrong' })
      .expect(400);
    api.auth((await api.post('/api/token').send(DEMO).expect(200)).body.access_token, { type: 'bearer' });

    const { slug } = (await create().expect(201)).body;
    await api.patch(`/api/my-books/${slug}/`).send({ genre: 'cookery' }).expect(400);
    await api.patch(`/api/my-books/${slug}/`).send({ price: '5.50' }).expect(200);
    expect(await page(`/books/${slug}`)).toContain('$5.50');
    await api.delete('/api/my-books/emma/').expect(404);
    await api.delete('/api/books/emma/').expect(405);
    await api.delete(`/api/my-books/${slug}/`).expect(204);
    await page(`/books/${slug}`, 404);
  });

  it('shows what was searched for as text', async () => {
    expect(await page('/?q="><b>%25')).toContain('No book matches “&quot;&gt;&lt;b&gt;%”');
  });

  it.each(['/nowhere', '/books/nothing', '/authors/%00', '/publishers/nobody', '/?page=99'])(
    'has a 404 page for %s',
    async (url) => {
      expect(await page(url, 404)).toContain('not on our shelves');
    },
  );
});
