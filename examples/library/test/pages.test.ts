import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { startExample } from '../../../packages/typeorm/test/support/example';
import { audit, inBrowser, launch } from './support/browser';

const PHONE = { width: 360, height: 740 };
const TIMEOUT = 90_000;

const covers = mkdtempSync(join(tmpdir(), 'library-covers-'));
let server: Awaited<ReturnType<typeof startExample>>;
let browser: Browser | undefined;
let page: Page;

beforeAll(async () => {
  server = await startExample(join(__dirname, '..'), 'sqlite', { DATABASE_URL: 'sqlite::memory:', COVERS: covers });
});

afterAll(async () => {
  await browser?.close();
  await server.stop();
  rmSync(covers, { recursive: true });
});

/** Runs `test` on a phone, as a visitor who has not signed in. */
function onPhone(name: string, test: () => Promise<void>, { javaScriptEnabled = true } = {}) {
  inBrowser(
    name,
    async () => {
      browser ??= await launch();
      page = await browser.newPage({ baseURL: server.origin, viewport: PHONE, javaScriptEnabled });
      await test().finally(() => page.close());
    },
    TIMEOUT,
  );
}

const press = (name: string) =>
  Promise.all([page.waitForEvent('load'), page.getByRole('button', { name, exact: true }).click()]);
const messages = () => page.getByRole('status').allInnerTexts();
const main = () => page.locator('main').innerText();
const endSession = () => page.context().clearCookies();

async function signIn() {
  await page.getByLabel('Username').fill('demo');
  await page.getByLabel('Password').fill('open sesame');
  await press('Sign in');
}

async function startBook(title: string) {
  await page.goto('/mine/new');
  await signIn();
  await page.getByLabel('Title').fill(title);
  await page.getByLabel('Authors').selectOption(['Jane Austen', 'Mark Twain']);
  await page.getByLabel('Publisher').selectOption('Acorn Shelf');
  await page.getByLabel('Genre').selectOption({ label: 'For children' });
  await page.getByLabel('First published').fill('1817');
  await page.getByLabel('Price').fill('7.5');
}

async function fillChapter(row: number, number: string, heading: string) {
  await page.getByLabel('Number').nth(row).fill(number);
  await page.getByLabel('Heading').nth(row).fill(heading);
}

/** The example reads only the first bytes of a picture. */
const chooseCover = (size = 100) =>
  page
    .getByLabel('Cover', { exact: true })
    .setInputFiles({ name: 'cover.png', mimeType: 'image/png', buffer: Buffer.alloc(size, '89504e47', 'hex') });

onPhone('tells a filter with no match from a list with no books', async () => {
  await page.goto('/mine');
  await signIn();
  expect(await main()).toContain('There are no books here yet.');

  await page.goto('/authors/jane-austen');
  await page.getByLabel('Genre').selectOption('Poetry');
  await press('Search');
  await audit(page);
  expect(await main()).toContain('No book matches these filters.');
  await Promise.all([page.waitForEvent('load'), page.getByRole('link', { name: 'Clear the filters' }).click()]);
  expect(await main()).toContain('Emma');

  await page.goto('/?year__lte=0');
  expect(await main()).toContain('No book matches these filters.');
});

onPhone('shows the price that a list is sorted by', async () => {
  await page.goto('/');
  await Promise.all([page.waitForEvent('load'), page.getByRole('link', { name: 'price', exact: true }).click()]);
  const prices = (await page.locator('.shelf .price').allInnerTexts()).map((text) => Number(text.replace('$', '')));
  expect(prices).toHaveLength(12);
  expect(prices[0]).toBeGreaterThan(0);
  expect(prices).toEqual(prices.toSorted((a, b) => a - b));
});

onPhone(
  'adds one book and one cover when Save is tapped twice, with no script',
  async () => {
    await startBook('Tapped twice');
    await chooseCover();
    const before = readdirSync(covers).length;
    // The server gets the first tap, but the page stays, as it does while a slow reply is on its way.
    let first: string | undefined;
    await page.route(
      '**/mine/new',
      async (route) => {
        first = (await route.fetch({ maxRedirects: 0 })).headers().location;
        await route.fulfill({ status: 204 });
      },
      { times: 1 },
    );
    await Promise.all([page.waitForResponse('**/mine/new'), page.getByRole('button', { name: 'Save' }).click()]);
    await press('Save');
    expect([page.url(), readdirSync(covers).length]).toEqual([server.origin + first!, before + 1]);
    expect(await messages()).toContain('This form was sent twice. The book was added once.');
    await page.goto('/mine?q=tapped');
    expect(await page.locator('.shelf li').count()).toBe(1);
  },
  { javaScriptEnabled: false },
);

onPhone('says that the session has ended, and brings a new book back after signing in', async () => {
  await startBook('Kept');
  await fillChapter(0, '1', 'A start');
  await chooseCover();
  await endSession();
  await press('Save');
  await audit(page);
  expect(await messages()).toEqual(['Your session has ended. Sign in again, and you will get back what you typed.']);

  await signIn();
  await audit(page);
  expect(await messages()).toEqual([
    'You are signed in as demo.',
    'Here is what you typed. It is not saved yet.',
    'The file was not kept. Choose it again.',
  ]);
  await press('Save');
  expect(await main()).toMatch(/Kept[^]*Jane Austen and Mark Twain[^]*For children[^]*\$7\.50[^]*A start/);
  await page.goto('/mine/new');
  expect(await page.getByLabel('Title').inputValue()).toBe('');
});

onPhone('brings back an edit, a review and prices after the session has ended', async () => {
  const resume = async (button: string) => {
    await endSession();
    await press(button);
    await signIn();
    expect(await messages()).toEqual(['You are signed in as demo.', 'Here is what you typed. It is not saved yet.']);
    await press(button);
  };
  await startBook('Resumed');
  await press('Save');
  await press('Edit');
  await page.getByLabel('Title').fill('Resumed again');
  await resume('Save');
  expect(await messages()).toEqual(['“Resumed again” is saved.']);

  await page.getByLabel('Your review').fill('Worth the wait.');
  await resume('Add the review');
  await audit(page);
  expect(await page.locator('.review p').allInnerTexts()).toEqual(['Worth the wait.']);

  await page.goto('/mine/prices');
  await page.getByLabel('Resumed again').fill('12');
  await resume('Save');
  await audit(page);
  expect([await messages(), await page.getByLabel('Resumed again').inputValue()]).toEqual([
    ['The prices are saved.'],
    '12.00',
  ]);
});

onPhone('says that the session has ended on a deletion and on an import', async () => {
  const ended = ['Your session has ended, and nothing was changed. Sign in again.'];
  await startBook('Spared');
  await press('Save');
  await press('Delete');
  await endSession();
  await press('Delete');
  expect(await messages()).toEqual(ended);
  await signIn();
  expect(await main()).toContain('Delete “Spared”?');

  await page.goto('/mine/import');
  await page
    .getByLabel('File', { exact: true })
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from('title') });
  await endSession();
  await press('Import');
  expect(await messages()).toEqual(ended);
});

onPhone('gives the limit of a cover in megabytes', async () => {
  await startBook('Heavy');
  await chooseCover(2_000_001);
  await press('Save');
  expect(await page.getByRole('alert').innerText()).toMatch(/^Cover: \D*2 MB\D*$/);
});

onPhone('edits the chapters of a book, and removes its cover', async () => {
  await startBook('In parts');
  await fillChapter(0, '2', 'The end');
  await fillChapter(1, '1', '');
  await press('Save');
  await audit(page);
  expect(await page.getByRole('alert').innerText()).toBe('Chapters, row 2, Heading: This field is required.');
  await fillChapter(1, '1', 'The start');
  await chooseCover();
  await press('Save');
  expect(await page.locator('.chapters li').allInnerTexts()).toEqual(['The start', 'The end']);

  const before = readdirSync(covers).length;
  await press('Edit');
  await audit(page);
  await page.getByRole('group', { name: 'Row 1' }).getByLabel('Delete').check();
  await page.getByLabel('Remove it').check();
  await press('Save');
  expect(await page.locator('.chapters li').allInnerTexts()).toEqual(['The end']);
  expect([await page.locator('img').count(), readdirSync(covers).length]).toEqual([0, before - 1]);
});

onPhone('keeps a long title within the page and within its cover', async () => {
  const overflowing = () =>
    page.evaluate<string[]>(`[...document.querySelectorAll('html, main, .shelf li, .cover, .message')]
      .filter((box) => box.scrollWidth > box.clientWidth || (box.matches('.cover') && box.scrollHeight > box.clientHeight))
      .map((box) => location.pathname + ' ' + box.tagName + '.' + box.className)`);
  await startBook('W'.repeat(200));
  await press('Save');
  const book = page.url();
  expect(await overflowing()).toEqual([]);
  for (const width of [PHONE.width, 1280]) {
    await page.setViewportSize({ ...PHONE, width });
    for (const url of [book, `${book}/edit`, `${book}/delete`, '/mine', '/mine/prices', '/archive']) {
      await page.goto(url);
      expect(await overflowing()).toEqual([]);
    }
  }
});
