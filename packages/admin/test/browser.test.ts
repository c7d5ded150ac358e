import axe from 'axe-core';
import express from 'express';
import { AllowAny, configure, CreateView, DeleteView, DetailView, ListView } from 'express-cbv';
import helmet from 'helmet';
import { readFile } from 'node:fs/promises';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { useConnection } from '../../typeorm/test/support/engines';
import { Author, Book, Chapter, entities, fillShop, shopAdmin, STAFF } from './support/shop';

const executablePath = process.env.TEST_CHROMIUM;

jest.setTimeout(90_000);

(executablePath ? describe : describe.skip)('the admin in a browser, under helmet', () => {
  const connection = useConnection('sqlite', entities);
  const rows = (model: any) => connection.database.objects<any>(model);
  const book = (title: string) => rows(Book).include('authors', 'publisher', 'chapters__writer').get({ title });
  let [browser, server, page, ids, problems] = [] as unknown as [
    Browser,
    Server,
    Page,
    Record<string, number>,
    string[],
  ];

  beforeAll(async () => {
    const app = express().use(helmet(), (request, _response, next) => {
      Object.assign(request, { user: STAFF });
      next();
    });
    configure(app, { database: connection.database, builtInTemplates: true });
    const writer = { model: Book, permissions: [AllowAny], successUrl: '/books' };
    app.all(
      '/books',
      ListView.asView({ model: Book, paginateBy: 2, searchFields: ['title'], orderingFields: ['price'] }),
    );
    app.all(
      '/books/new',
      CreateView.asView({ ...writer, fields: ['title', { name: 'publisher', widget: 'autocomplete' }] }),
    );
    app.all('/books/:pk', DetailView.asView({ model: Book }));
    app.all('/books/:pk/delete', DeleteView.asView(writer));
    server = app.use('/admin', shopAdmin([])).listen(0, '127.0.0.1');
    await once(server, 'listening');
    browser = await chromium.launch({ executablePath });
  });
  afterAll(async () => {
    await browser.close();
    server.close();
  });

  async function start(options: BrowserContextOptions) {
    [ids, problems] = [await fillShop(connection), []];
    page = await browser.newPage({ baseURL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, ...options });
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('dialog', (dialog) => problems.push(dialog.message()));
    page.on(
      'console',
      (message) => message.text().includes('Content Security Policy') && problems.push(message.text()),
    );
  }
  afterEach(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });

  const loading = (work: () => Promise<unknown>) => Promise.all([page.waitForEvent('load'), work()]);
  const press = (name: string) => loading(() => page.getByRole('button', { name, exact: true }).click());
  const follow = (name: string) =>
    loading(() => page.getByRole('main').getByRole('link', { name, exact: true }).click());
  const titles = () => page.locator('tbody th').allInnerTexts();
  const message = () => page.getByRole('status').innerText();

  describe.each([true, false])('with JavaScript: %s', (javaScriptEnabled) => {
    beforeEach(() => start({ javaScriptEnabled }));

    /** Chooses `label` in the autocomplete of the input `name`, by searching for `term`. */
    async function choose(name: string, term: string, label: string) {
      const widget = page.locator(`.autocomplete[data-name="${name}"]`);
      await widget.locator('[type=search]').fill(term);
      if (javaScriptEnabled) return widget.getByRole('option', { name: label, exact: true }).click();
      await loading(() => page.keyboard.press('Enter'));
      await ((await widget.locator('select').count()) > 0
        ? widget.locator('select').selectOption({ label })
        : widget.getByLabel(label, { exact: true }).check());
    }

    it('searches, filters, sorts and pages, and comes back to the same list after a save', async () => {
      await page.goto('/admin');
      await follow('Books');
      await follow('Next');
      expect(await titles()).toEqual(['Sanditon', 'Villette']);
      await page.getByLabel('Search').fill('austen');
      await page.getByLabel('Genre').selectOption('novel');
      await press('Apply');
      await follow('1817');
      await follow('Price');
      expect(await titles()).toEqual(['Persuasion', 'Sanditon']);
      await follow('Sanditon');
      await page.getByLabel('Price').fill('4');
      await press('Save');
      expect([await message(), await titles()]).toEqual(['“Sanditon” was saved.', ['Sanditon', 'Persuasion']]);
    });

    it('edits in the list, and runs actions on the chosen rows and on all', async () => {
      await page.goto('/admin/book/');
      await page.getByLabel('Price: Poems').fill('2.5');
      await loading(() => page.keyboard.press('Enter'));
      expect([await message(), Number((await book('Poems')).price)]).toEqual(['1 row was changed.', 2.5]);

      await page.getByLabel(javaScriptEnabled ? 'Select all on this page' : 'Select Emma').check();
      await page.getByLabel('Action').selectOption('Withdraw');
      await press('Go');
      await press('Confirm');
      expect(await rows(Book).filter({ inPrint: false }).count()).toBe(javaScriptEnabled ? 3 : 1);

      await page.getByLabel('All that match').check();
      await page.getByLabel('Action').selectOption('Set genre');
      await press('Go');
      await page.getByLabel('Genre').fill('satire');
      await press('Confirm');
      expect([await message(), await rows(Book).filter({ genre: 'satire' }).count()]).toEqual(['The genre is set.', 5]);
    });

    it('adds a row with relations among 100,000, an inline and a file', async () => {
      await connection.dataSource.query(
        `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000) INSERT INTO author (name) SELECT 'Writer ' || i FROM n`,
      );
      await page.goto('/admin/book/add/');
      expect((await page.content()).length).toBeLessThan(50_000);
      await page.locator('[name=title]').fill('Shirley');
      await choose('publisher', 'peng', 'Penguin');
      await choose('authors', 'writer 99999', 'Writer 99999');
      await choose('authors', 'bront', 'Brontë');
      await page.locator('[name=chapters-0-title]').fill('One');
      if (javaScriptEnabled) {
        await page.getByRole('button', { name: 'Add a row' }).click();
        await page.locator('[name=chapters-1-title]').fill('Two');
      }
      await choose(`chapters-${Number(javaScriptEnabled)}-writer`, 'Writer 77777', 'Writer 77777');
      await page.getByText('More', { exact: true }).click();
      await page
        .getByLabel('Picture')
        .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('ink') });
      await press('Save and add another');

      expect([await message(), page.url()]).toEqual(['“Shirley” was added.', expect.stringMatching(/\/add\/$/)]);
      const { authors, publisher, chapters, cover } = await book('Shirley');
      expect([authors.map(({ name }: any) => name).sort(), publisher.name, cover]).toEqual([
        ['Brontë', 'Writer 99999'],
        'Penguin',
        'a.txt:ink',
      ]);
      expect(chapters.at(-1)).toMatchObject({
        title: javaScriptEnabled ? 'Two' : 'One',
        writer: { name: 'Writer 77777' },
      });
      await connection.dataSource.query(`PRAGMA foreign_keys = OFF`);
      await connection.dataSource.query(`DELETE FROM author WHERE name LIKE 'Writer %'`);
      await connection.dataSource.query(`PRAGMA foreign_keys = ON`);
    });

    it('saves an untouched form without a change, shows a conflict, and deletes', async () => {
      const before = await book('Emma');
      await page.goto(`/admin/book/${ids.Emma}/change/`);
      await press('Save and continue');
      expect(await book('Emma')).toEqual(before);
      await rows(Book).filter({ pk: ids.Emma }).update({ genre: 'satire' });
      await press('Save');
      expect(await page.getByRole('alert').innerText()).toContain('Genre is now “satire”');
      await follow('Delete');
      expect(await page.getByRole('main').innerText()).toContain('Hartfield');
      await press('Yes, delete');
      expect([await message(), await rows(Chapter).count()]).toEqual(['“Emma” was deleted.', 0]);
    });

    it('exports, and imports after a preview', async () => {
      await page.goto('/admin/book/');
      await page.getByText('Export').click();
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('link', { name: 'CSV' }).click(),
      ]);
      const buffer = Buffer.from((await readFile(await download.path(), 'utf8')).replace('Villette', 'Lucy'));
      await follow('Import');
      await page.getByLabel('File', { exact: true }).setInputFiles({ name: 'books.csv', mimeType: 'text/csv', buffer });
      await press('Preview');
      await press('Store these changes');
      expect((await book('Lucy')).id).toBe(ids.Villette);
    });

    it('has built-in pages for ordinary views, with the same autocomplete', async () => {
      await page.goto('/books/new');
      await page.getByLabel('Title').fill('Agnes Grey');
      await choose('publisher', 'peng', 'Penguin');
      await press('Save');
      await page.getByLabel('Search').fill('agnes');
      await press('Apply');
      expect(await page.locator('tbody').innerText()).toMatch(/Agnes Grey.*Penguin/);
    });
  });

  it('opens a closed group that has a wrong value or has lost its file, and asks before edits are lost', async () => {
    await start({});
    await page.goto(`/admin/book/${ids.Emma}/change/`);
    const group = page.getByText('More', { exact: true });
    await group.click();
    await page
      .getByLabel('Picture')
      .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('ink') });
    await page.getByLabel('Published on').press('Backspace');
    await group.click();
    await page.getByRole('button', { name: 'Save', exact: true }).click();
    await page.getByLabel('Published on').fill('1815-12-24');
    await page.locator('[name=title]').fill('Poems');
    await press('Save');
    expect(await page.getByText('Choose a.txt again').isVisible()).toBe(true);

    await page.locator('[name=title]').fill('Other');
    const asked = page.waitForEvent('dialog').then((dialog) => dialog.accept());
    await Promise.all([asked, follow('Books')]);
    expect(problems.splice(0)).toHaveLength(1);
  });

  it('works with the keyboard alone', async () => {
    await start({});
    await page.goto(`/admin/chapter/${ids.Hartfield}/change/`);
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    while (!(await page.locator('#id_writer:focus').count())) await page.keyboard.press('Tab');
    await page.keyboard.type('x');
    await page.getByRole('option', { name: 'No matches' }).waitFor();
    await page.keyboard.press('Escape');
    expect(await page.locator('#id_writer').inputValue()).toBe('Austen');
    await page.keyboard.press('ArrowDown');
    await page.getByRole('option', { name: 'Brontë' }).waitFor();
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await loading(() => page.keyboard.press('Enter'));
    expect(
      await rows(Author)
        .filter({ pk: (await book('Emma')).chapters[0].writer })
        .get(),
    ).toMatchObject({ name: 'Brontë' });
  });

  it.each<[string, BrowserContextOptions]>([
    ['in light', { colorScheme: 'light' }],
    ['in dark on a phone', { colorScheme: 'dark', viewport: { width: 360, height: 740 } }],
  ])('has no fault that axe finds, and does not scroll sideways, %s', async (_name, options) => {
    await start(options);
    const audit = async () => {
      const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run()`);
      problems.push(...violations.map(({ id, nodes }) => `${page.url()} ${id}: ${nodes[0]?.html}`));
      if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
        problems.push(`${page.url()} is too wide`);
    };
    const ofBook = [
      '',
      '?search=nothing',
      'import/',
      'action/?_action=setGenre&_all=1',
      '0/view/',
      ...['view', 'delete', 'change'].map((name) => `${ids.Emma}/${name}/`),
    ];
    const plain = ['', '/new', `/${ids.Emma}`, `/${ids.Emma}/delete`].map((path) => `/books${path}`);
    for (const url of [
      ...plain,
      '/admin',
      `/admin/publisher/${ids.Penguin}/delete/`,
      ...ofBook.map((path) => `/admin/book/${path}`),
    ]) {
      await page.goto(url);
      await audit();
    }
    await page.locator('[name=title]').fill('Poems');
    await press('Save');
    await page.locator('#id_publisher').fill('p');
    await page.getByRole('option', { name: 'Penguin' }).waitFor();
    await audit();
  });
});
