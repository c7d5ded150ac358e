import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Validator } from '../../../packages/openapi/test/support/conformance';
import { cli } from '../../../packages/cli/test/support/cli';
import { startExample } from '../../../packages/typeorm/test/support/example';
import { audit, inBrowser, launch } from './support/browser';

const folder = join(__dirname, '..');
let server: Awaited<ReturnType<typeof startExample>>;

beforeAll(async () => (server = await startExample(folder, 'sqlite', { DATABASE_URL: 'sqlite::memory:', TRACE: '1' })));
afterAll(() => server.stop());

it('checks clean', async () => {
  expect(await cli('check', join(folder, 'dist/app.js'))).toEqual({
    status: 0,
    out: 'No mistakes were found.\n',
    err: '',
  });
});

it('is what the README shows a trace and an inspection of', async () => {
  const readme = readFileSync(join(folder, '../../README.md'), 'utf8');
  const hooksIn = (text: string) => text.split('\n').flatMap((line) => /^[│├└ ].*?(?= +[\d.]+ ms)/.exec(line) ?? []);
  const start = server.output().length;
  await fetch(`${server.origin}/books/emma`);
  while (!/GET \/books\/emma.*teardown/s.test(server.output().slice(start)))
    await new Promise((resolve) => setTimeout(resolve, 10));
  expect(hooksIn(server.output().slice(start))).toEqual(hooksIn(/```text\n(.*?)```/s.exec(readme)![1]!));
  const { out } = await cli('inspect', join(folder, 'dist/app.js'), 'BookDetail');
  for (const part of /BookDetail\n(BookDetail →.*?)…\n```/s.exec(readme)![1]!.split('…\n')) expect(out).toContain(part);
});

it('serves a valid OpenAPI document, which its replies conform to', async () => {
  const validator = await Validator.of(await (await fetch(`${server.origin}/openapi.json`)).json());
  for (const path of [
    '/api/books/',
    '/api/authors/jane-austen/',
    '/api/publishers/acorn-shelf/books/',
    '/api/books/x/',
  ])
    await validator.expectConforming('GET', await fetch(server.origin + path));
});

inBrowser('shows the hooks and queries of recent requests, and nothing that was typed', async () => {
  const browser = await launch();
  try {
    const page = await browser.newPage({ baseURL: server.origin });
    await page.goto('/mine');
    await page.getByLabel('Username').fill('demo');
    await page.getByLabel('Password').fill('open sesame');
    await Promise.all([page.waitForURL('**/mine'), page.getByRole('button', { name: 'Sign in' }).click()]);
    await page.goto('/books/emma?q=<img src=x>');
    const timings = await page.evaluate<string[]>(
      "performance.getEntriesByType('navigation')[0].serverTiming.map(({ description }) => description)",
    );
    expect(timings).toContain('BookDetail.getContextData');

    await page.goto('/__cbv');
    await audit(page);
    const latest = page.locator('main > details').first();
    expect(await latest.locator('> summary').innerText()).toMatch(
      /GET \/books\/emma.* → 200 \(BookDetail, .* 6 queries\)/,
    );
    expect(await latest.locator('li b').allInnerTexts()).toEqual(['dispatch', 'getFormKwargs', 'getContextData']);
    await latest.getByText('SELECT … FROM "library_book"').first().click();
    expect(await latest.locator('pre').first().innerText()).toContain('"root"."title"');
    expect(await page.evaluate("getComputedStyle(document.querySelector('ul')).listStyleType")).toBe('none');
    expect(await page.getByText("refused by ownedBy('owner'))").count()).toBe(1);
    const html = await page.content();
    expect([html.includes('sesame'), html.includes('connect.sid'), await page.locator('img').count()]).toEqual([
      false,
      false,
      0,
    ]);
  } finally {
    await browser.close();
  }
});

inBrowser('lets a person try the API, with nothing from another site', async () => {
  const browser = await launch();
  try {
    const page = await browser.newPage({ baseURL: server.origin });
    const urls: string[] = [];
    page.on('request', (request) => urls.push(request.url()));
    await page.goto('/explorer');
    const operation = page.locator('#operations-Authors-listAuthors');
    await operation.getByText('List', { exact: true }).click();
    await operation.getByPlaceholder('search').fill('austen');
    await operation.getByRole('button', { name: 'Execute' }).click();
    expect(await operation.locator('.live-responses-table .highlight-code').innerText()).toContain('"Jane Austen"');
    expect(urls.filter((url) => !url.startsWith(server.origin) && !url.startsWith('data:'))).toEqual([]);
  } finally {
    await browser.close();
  }
});

inBrowser('lets a person sign in from the explorer, and add a book', async () => {
  const browser = await launch();
  try {
    const page = await browser.newPage({ baseURL: server.origin });
    await page.goto('/explorer');
    await page.getByRole('button', { name: 'Authorize', exact: true }).click();
    const dialog = page.locator('.modal-ux');
    const signIn = async (password: string) => {
      await dialog.getByLabel('username').fill('demo');
      await dialog.getByLabel('password').fill(password);
      await dialog.locator('button.authorize').click();
    };
    await signIn('wrong');
    expect(await dialog.locator('.errors').innerText()).toContain('The name or the password is wrong.');
    await signIn('open sesame');
    await dialog.getByText('Authorized').waitFor();
    await dialog.getByRole('button', { name: 'Close' }).last().click();

    // The example of the body works as it is.
    const operation = page.locator('.opblock-post', { hasText: '/api/my-books' });
    await operation.getByText('Create', { exact: true }).click();
    await operation.getByRole('button', { name: 'Execute' }).click();
    expect(await operation.locator('.live-responses-table tbody .response-col_status').innerText()).toBe('201');
    const { slug } = JSON.parse(await operation.locator('.live-responses-table .highlight-code code').innerText());

    const removal = page.locator('.opblock-delete');
    await removal.locator('.opblock-summary-method').click();
    await removal.getByPlaceholder('slug').fill(slug);
    await removal.getByRole('button', { name: 'Execute' }).click();
    expect(await removal.locator('.live-responses-table tbody .response-col_status').innerText()).toBe('204');
  } finally {
    await browser.close();
  }
});

inBrowser('downloads a filtered list, and imports a file after a preview', async () => {
  const browser = await launch();
  try {
    const page = await browser.newPage({ baseURL: server.origin });
    const linesAt = async (url: string) => {
      await page.goto(url);
      const reply = await page.request.get((await page.getByRole('link', { name: 'CSV' }).getAttribute('href'))!);
      return (await reply.text()).trim().split('\r\n').slice(1);
    };
    const press = (name: string) =>
      Promise.all([page.waitForEvent('load'), page.getByRole('button', { name, exact: true }).click()]);
    const choose = (text: string) =>
      page
        .getByLabel('File', { exact: true })
        .setInputFiles({ name: 'bøker.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    expect(await linesAt('/authors/jane-austen?q=emma')).toEqual([expect.stringMatching(/^emma,Emma,Jane Austen,/)]);
    expect((await linesAt('/?page=2')).length).toBe(110);

    await page.goto('/mine/import');
    await page.getByLabel('Username').fill('demo');
    await page.getByLabel('Password').fill('open sesame');
    await press('Sign in');
    const file =
      'Slug;Title;Authors;Publisher;Genre;Year;Price\n;<b>Dikt</b>;Mark Twain, Jane Austen;Acorn Shelf;Poetry;1890;7,5\n';
    await choose(`${file}emma;Mine now;Mark Twain;Acorn Shelf;poetry;1890;1`);
    await press('Import');
    await audit(page);
    expect(await page.locator('tbody td').allInnerTexts()).toEqual([
      '3',
      'slug',
      'Another Book already has this slug.',
    ]);
    await choose(file);
    await press('Preview');
    await audit(page);
    expect(await page.getByRole('table').innerText()).toContain('title: <b>Dikt</b>; authors: Mark Twain, Jane Austen');
    expect(await page.getByRole('table').innerText()).toMatch(/slug: \S+ \(provisional\)/);
    await page.setViewportSize({ width: 340, height: 700 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);
    await press('Store these changes');
    await page.reload();
    expect(await page.getByRole('status').innerText()).toBe('The import is done: 1 created, 0 updated, 0 unchanged.');
    expect(await linesAt('/mine')).toEqual([
      expect.stringMatching(/,<b>Dikt<\/b>,"Jane Austen, Mark Twain",Acorn Shelf,poetry,1890,7.50$/),
    ]);
  } finally {
    await browser.close();
  }
});
