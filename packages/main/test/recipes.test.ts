// Runs the code and the templates of docs/recipes.md.
import { check } from 'express-cbv';
import sax from 'sax';
import { HEADINGS, openRecipe } from './support/recipe-site';

let site: Awaited<ReturnType<typeof openRecipe>>;
const tested: string[] = [];

function recipe(heading: string, tests: (reopen: (from: string, to: string) => Promise<void>) => void): void {
  tested.push(heading);
  describe(heading, () => {
    beforeEach(async () => void (site = await openRecipe(heading)));
    afterEach(() => site.close());

    it('passes check', async () => expect(await check(site.app)).toEqual([]));

    tests(async (from, to) => {
      await site.close();
      site = await openRecipe(heading, (code) => {
        expect(code).toContain(from);
        return code.replace(from, to);
      });
    });
  });
}

const titlesIn = (html: string) => html.match(/Pears|Apples|Figs|Limes|Plums/g) ?? [];

/** The texts of each element and attribute, by path. It throws if the XML is not well formed. */
function parseXml(xml: string): Record<string, string[]> {
  const parser = sax.parser(true);
  const path: string[] = [];
  const found: Record<string, string[]> = {};
  const add = (name: string, text: string) => void (found[name] ??= []).push(text);
  parser.onerror = (error) => {
    throw error;
  };
  parser.onopentag = ({ name, attributes }) => {
    path.push(name);
    for (const [key, value] of Object.entries(attributes)) add(`${path.join('/')}@${key}`, value);
  };
  parser.onclosetag = () => void path.pop();
  parser.ontext = (text) => {
    if (text.trim()) add(path.join('/'), text);
  };
  expect(xml).toMatch(/^<\?xml /);
  parser.write(xml).close();
  return found;
}

recipe('Share hooks with a mixin', () => {
  it('lists the published articles in the order of the subclass', async () => {
    expect(titlesIn((await site.as().get('/articles').expect(200)).text)).toEqual(['Apples', 'Limes', 'Pears']);
  });

  it('shows a published article, and answers 404 for a draft', async () => {
    await site.as().get('/articles/pears').expect(200, /Pears/);
    await site.as().get('/articles/figs').expect(404);
  });
});

recipe('Render partials for htmx', (reopen) => {
  const HTMX = { 'HX-Request': 'true', 'HX-Target': 'rows' };

  it.each([{}, { 'HX-Request': 'true', 'HX-Boosted': 'true' }])('renders the whole page for %j', async (headers) => {
    const { text } = await site
      .as(1)
      .get('/desk')
      .set(headers)
      .expect(200, /<form/)
      .expect('Vary', /HX-Target/);
    expect(titlesIn(text)).toEqual(['Pears', 'Apples', 'Figs']);
  });

  it('renders only the rows for htmx', async () => {
    const { text } = await site
      .as(1)
      .get('/desk?search=fig')
      .set(HTMX)
      .expect(200)
      .expect('Vary', /HX-Target/);
    expect(titlesIn(text)).toEqual(['Figs']);
    expect(text).not.toContain('<form');
  });

  it('does not give a cached partial as the page', async () => {
    await reopen('Desk.asView(own)', 'Desk.asView({ ...own, cacheTimeout: 60 })');
    await site.as(1).get('/desk').set(HTMX).expect(200);
    await site.as(1).get('/desk').expect(200, /<form/);
  });

  it("answers the link's DELETE with 303 to the rows that are left", async () => {
    const client = site.as(1).set(HTMX);
    const url = /hx-delete="(.*?)"/.exec((await client.get('/desk')).text)![1]!;
    const { headers } = await client.delete(url).expect(303);
    expect(titlesIn((await client.get(headers.location!)).text)).toEqual(['Apples', 'Figs']);
  });

  it('asks, and then deletes, without JavaScript', async () => {
    await site
      .as(1)
      .get('/desk/1')
      .expect(200, /Delete Pears/);
    await site.as(1).post('/desk/1').expect(302);
    expect(await site.articles.count()).toBe(4);
  });

  it("does not delete another user's article", async () => {
    await site.as(1).delete('/desk/4').set(HTMX).expect(404);
    expect(await site.articles.count()).toBe(5);
  });
});

recipe('Split a form into steps', () => {
  async function afterFirstStep() {
    const client = site.as(1);
    await client.post('/write').send('title=Dates&slug=dates').expect(302).expect('Location', '/write/text');
    return client;
  }

  it('saves one row at the last step, and forgets the draft', async () => {
    const client = await afterFirstStep();
    expect(await site.articles.count()).toBe(5);
    await client.get('/write/text').expect(200, /name="text"/);
    await client.post('/write/text').send('text=Sweet&slug=other').expect('Location', '/articles/dates');
    await client.post('/write/text').send('text=Again').expect('Location', '/write');
    const saved = await site.articles.include('author').filter({ id__gt: 5 }).toArray();
    expect(saved).toMatchObject([{ title: 'Dates', slug: 'dates', text: 'Sweet', published: true, author: { id: 1 } }]);
  });

  it('validates each step', async () => {
    await site
      .as(1)
      .post('/write')
      .send('title=Pears&slug=pears')
      .expect(200, /already has this slug/);
    await (
      await afterFirstStep()
    )
      .post('/write/text')
      .send('text=')
      .expect(200, /required/);
  });

  it('shows the draft after Back, and takes it again unchanged', async () => {
    const client = await afterFirstStep();
    await client.get('/write').expect(200, /value="Dates"/);
    await client.post('/write').send('title=Dates&slug=dates').expect(302);
    await client.post('/write/text').send('text=Sweet').expect('Location', '/articles/dates');
  });

  it('does not let a step be skipped', async () => {
    await site.as(1).get('/write/text').expect('Location', '/write');
    await site
      .as()
      .get('/write')
      .expect('Location', /^\/sign-in/);
  });

  it('keeps the draft if the slug is taken between the steps', async () => {
    const client = await afterFirstStep();
    await site.articles.filter({ pk: 4 }).update({ slug: 'dates' });
    await client
      .post('/write/text')
      .send('text=Sweet')
      .expect(200, /already has this slug/);
    await client.get('/write').expect(200, /value="Dates"/);
    expect(await site.articles.count()).toBe(5);
  });
});

recipe('Run a bulk action on a list', (reopen) => {
  const post = (body: string, url = '/manage') => site.as(1).post(url).send(body).redirects(1);

  it('publishes the one chosen row', async () => {
    await post('action=publish&ids=3').expect(200, /changed: 1/);
    expect(await site.articles.filter({ published: false }).toArray()).toMatchObject([{ id: 5 }]);
  });

  it('deletes the chosen rows', async () => {
    const { text } = await post('action=delete&ids=1&ids=3&ids=3').expect(200, /changed: 2/);
    expect(titlesIn(text)).toEqual(['Apples']);
  });

  it('reads and writes in one transaction', async () => {
    const log = jest.spyOn(site.dataSource.logger, 'logQuery');
    await site.as(1).post('/manage').send('action=delete&ids=1&ids=2').expect(302);
    const verbs = log.mock.calls.map(([sql]) => sql.split(' ')[0]).join(' ');
    expect(verbs).toMatch(/^BEGIN (?!.*BEGIN).*SELECT .*DELETE .*COMMIT$/);
  });

  it.each([
    ["another user's row", 'action=delete&ids=1&ids=4', /are gone/],
    ['a row that does not exist', 'action=delete&ids=1&ids=99', /are gone/],
    ['no rows', 'action=delete', /Choose some/],
    ['an id that is not a number', 'action=delete&ids=1&ids=x', /Choose some/],
    ['an unknown action', 'action=burn&ids=1', /Choose some/],
  ])('changes nothing for %s', async (_name, body, message) => {
    await post(body).expect(200, message);
    expect(await site.articles.count()).toBe(5);
  });

  it('changes nothing if one row fails an object permission', async () => {
    await reopen("ownedBy('author')", '{ scope: (rows) => rows, hasObjectPermission: (_, __, row) => row.id !== 2 }');
    await post('action=delete&ids=1&ids=2').expect(403);
    expect(await site.articles.count()).toBe(5);
  });

  it('deletes nothing if other rows refer to one article', async () => {
    await site.cite(2);
    await post('action=delete&ids=1&ids=2').expect(409);
    expect(await site.articles.count()).toBe(5);
  });

  it('shows the nearest page if its own is gone', async () => {
    await post('action=delete&ids=3', '/manage?page=2').expect(200, /Pears/);
  });
});

recipe('Publish an Atom feed', () => {
  async function readFeed() {
    const reply = site.as().get('/feed.xml').buffer();
    return parseXml((await reply.expect(200).expect('Content-Type', /^application\/atom\+xml/)).text);
  }

  it('has the published articles, newest first', async () => {
    expect(await readFeed()).toMatchObject({
      'feed/updated': ['1970-01-01T00:00:04.000Z'],
      'feed/entry/title': ['Limes', 'Apples', 'Pears'],
      'feed/entry/link@href': ['limes', 'apples', 'pears'].map((slug) => `https://example.com/articles/${slug}`),
    });
  });

  it("keeps a user's text as text, without the characters that XML forbids", async () => {
    const text = `</title><script>alert("1")</script> &amp; ]]> 'é' 🍐`;
    await site.articles.filter({ pk: 1 }).update({ title: `${text}\x08`, text: `\x0B${text}\uFFFF`, slug: '"/<&' });
    const feed = await readFeed();
    expect(feed['feed/entry/title']).toContain(text);
    expect(feed['feed/entry/content']).toContain(text);
    expect(feed['feed/entry/link@href']).toContain('https://example.com/articles/%22%2F%3C%26');
    expect(Object.keys(feed).filter((path) => path.endsWith('@type'))).toEqual([]);
  });

  it('has a date when it has no entries', async () => {
    await site.articles.delete();
    expect((await readFeed())['feed/updated']).toHaveLength(1);
  });
});

recipe('Publish a sitemap', (reopen) => {
  async function read(url: string) {
    const reply = site.as().get(url.replace('https://example.com', '')).buffer();
    return parseXml((await reply.expect(200).expect('Content-Type', /^application\/xml/)).text);
  }

  it('leads from the index to each published article, once', async () => {
    await reopen('paginateBy = 1000', 'paginateBy = 2');
    await site.articles.filter({ pk: 4 }).update({ slug: 'a&b' });
    const pages = await Promise.all((await read('/sitemap.xml'))['sitemapindex/sitemap/loc']!.map(read));
    expect(pages.map((page) => page['urlset/url/loc'])).toEqual([
      ['https://example.com/articles/pears', 'https://example.com/articles/apples'],
      ['https://example.com/articles/a%26b'],
    ]);
    expect(pages[0]!['urlset/url/lastmod']).toEqual(['1970-01-01T00:00:01.000Z', '1970-01-01T00:00:02.000Z']);
  });

  it('answers 404 past the last page', async () => {
    await site.as().get('/sitemap-2.xml').expect(404);
  });
});

it('tests every recipe of the page', () => expect(tested).toEqual(HEADINGS));
