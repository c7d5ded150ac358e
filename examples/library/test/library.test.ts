import { join } from 'node:path';
import request from 'supertest';
import { engines } from '../../../packages/typeorm/test/support/engines';
import { startExample } from '../../../packages/typeorm/test/support/example';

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

  it('shows what was searched for as text', async () => {
    expect(await page('/?q="><b>%25')).toContain('No book matches “&quot;&gt;&lt;b&gt;%”');
  });

  it.each(['/nowhere', '/books/nothing', '/authors/%00', '/?page=99'])('has a 404 page for %s', async (url) => {
    expect(await page(url, 404)).toContain('not on our shelves');
  });
});
