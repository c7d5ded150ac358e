import axe from 'axe-core';
import express from 'express';
import { AllowAny, configure, redirect, viewRouter } from 'express-cbv';
import {
  BrowsableAPIRenderer,
  envelope,
  field,
  JSONRenderer,
  link,
  ModelViewSet,
  nested,
  PageNumberPagination,
} from 'express-cbv/rest';
import helmet from 'helmet';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { EntitySchema } from 'typeorm';
import { serializerOf, shop, useConnection } from './support/api';

const executablePath = process.env.TEST_CHROMIUM;

(executablePath ? describe : describe.skip)('the browsable API in a browser, under helmet', () => {
  const { Book, Author, Publisher, entities } = shop('sqlite');
  const Shelf = new EntitySchema<any>({
    name: 'Shelf',
    columns: { room: { type: 'text', primary: true }, place: { type: 'int', primary: true } },
  });
  const Box = new EntitySchema<any>({
    name: 'Box',
    columns: { id: { type: 'int', primary: true }, notes: { type: 'simple-json', nullable: true } },
    relations: { shelf: { type: 'many-to-one', target: 'Shelf' } },
  });
  const connection = useConnection('sqlite', [...entities, Shelf, Box]);
  const TITLE = '\n Emma\r\n<b>"2"</b> ';
  const FIELDS = [
    'id',
    'title',
    'slug',
    'pages',
    'price',
    'inPrint',
    'publishedOn',
    'reviewedAt',
    'publisher',
    'authors',
  ];
  const stored = (id = 1) =>
    connection.dataSource.getRepository(Book).findOne({ where: { id }, relations: { publisher: true, authors: true } });

  let browser: Browser;
  let server: Server;
  let origin: string;
  let [problems, writes, uploads]: [string[], string[], string[]] = [[], [], []];

  class Covers extends ModelViewSet<any> {
    override serializerClass = serializerOf(['title', 'authors', { cover: field({ type: 'file', required: false }) }]);
    override async performUpdate(serializer: any) {
      uploads.push((await serializer.validatedData.cover.bytes()).toString());
      delete serializer.validatedData.cover;
      return serializer.save();
    }
    override destroy() {
      return Promise.resolve(redirect('/books/1/'));
    }
  }

  beforeAll(async () => {
    const app = express();
    configure(app, {
      database: connection.database,
      permissions: [AllowAny],
      renderers: [new JSONRenderer(), new BrowsableAPIRenderer()],
    });
    app.use(helmet(), (request, _response, next) => {
      // A browser sends this header only to HTTPS and to localhost.
      if (request.query.plain) delete request.headers['sec-fetch-site'];
      next();
    });
    const books = {
      model: Book,
      serializerClass: serializerOf([...FIELDS, { url: link('book-detail') }]),
      searchFields: ['title'],
      filterFields: ['inPrint'],
      orderingFields: ['title'],
      pagination: new PageNumberPagination({ pageSize: 5 }),
    };
    const wrapped = {
      model: Book,
      serializerClass: serializerOf(['title', { publisher: nested(serializerOf(['id', 'name'])) }]),
      bodyEnvelope: envelope({ one: 'book', many: 'books' }),
    };
    const router = viewRouter()
      .register('books', ModelViewSet, { overrides: books })
      .register('wrapped', ModelViewSet, { name: 'wrapped', overrides: wrapped })
      .register('covers', Covers, { name: 'cover', overrides: { model: Book } })
      .register('boxes', ModelViewSet, {
        overrides: { model: Box, serializerClass: serializerOf(['notes', 'shelf']) },
      });
    server = app.use(router).listen(0, '127.0.0.1');
    await once(server, 'listening');
    origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    browser = await chromium.launch({ executablePath });
  });

  afterAll(async () => {
    await browser.close();
    server.close();
  });

  beforeEach(async () => {
    [problems, writes, uploads] = [[], [], []];
    await connection.dataSource.synchronize(true);
    const { manager } = connection.dataSource;
    await manager.save(Publisher, [{ name: 'Acorn' }, { name: 'Birch' }]);
    await manager.save(Author, [{ name: 'Austen' }, { name: 'Brontë' }]);
    await manager.save(Book, {
      title: TITLE,
      slug: '',
      pages: 400,
      reviewedAt: new Date('2024-05-01T12:30:00.123Z'),
      publisher: { id: 1 },
      authors: [{ id: 1 }],
    });
  });

  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(problems).toEqual([]);
  });

  async function open(path: string, options?: BrowserContextOptions) {
    const page = await (await browser.newContext(options)).newPage();
    page.setDefaultTimeout(10_000);
    page.on('pageerror', ({ message }) => problems.push(message));
    page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && problems.push(message.text()));
    page.on(
      'request',
      (request) => request.method() !== 'GET' && writes.push(`${request.method()} ${request.postData() ?? ''}`),
    );
    await page.goto(origin + path);
    return page;
  }

  const control = (page: Page, method: string, name: string) => page.locator(`#${method} [name=${name}]`);
  const submit = (page: Page, method: string) => page.locator(`#${method} > form button`).click();
  const answered = (page: Page, method: string, status: number) =>
    page.locator('.request', { hasText: new RegExp(`${method}.*${status}`, 's') }).waitFor();

  it('posts a plain form without JavaScript, and says why there are no others', async () => {
    const page = await open('/books/?plain=1', { javaScriptEnabled: false });
    await page.locator('#POST > summary').click();
    await control(page, 'POST', 'title').fill('Persuasion');
    await control(page, 'POST', 'slug').fill('persuasion');
    await control(page, 'POST', 'pages').fill('many');
    await control(page, 'POST', 'authors').selectOption(['1', '2']);
    await submit(page, 'POST');
    await answered(page, 'POST', 400);
    await control(page, 'POST', 'pages').fill('250');
    await submit(page, 'POST');
    await answered(page, 'POST', 201);
    expect(await stored(2)).toMatchObject({
      title: 'Persuasion',
      pages: 250,
      inPrint: true,
      authors: [{ id: 1 }, { id: 2 }],
    });

    await page.locator('.json a').click();
    await answered(page, 'GET', 200);
    expect(await page.locator('.panel:visible').count()).toBe(0);
    expect(await page.getByText('needs JavaScript').isVisible()).toBe(true);
  });

  it('sends nothing for an untouched form, and changes only what was edited', async () => {
    const before = await stored();
    const page = await open('/books/1/');
    await submit(page, 'PATCH');
    await page.getByText('Nothing has changed.').waitFor();
    await control(page, 'PATCH', 'pages').fill('');
    await control(page, 'PATCH', 'publisher').selectOption('2');
    await submit(page, 'PATCH');
    await answered(page, 'PATCH', 200);
    expect(writes).toEqual(['PATCH {"pages":null,"publisher":2}']);

    await page.getByRole('link', { name: 'Back to /books/1/' }).click();
    await page.locator('#PUT > summary').click();
    await control(page, 'PUT', 'inPrint').selectOption('false');
    await submit(page, 'PUT');
    await answered(page, 'PUT', 200);
    expect(await stored()).toEqual({
      ...before,
      pages: null,
      inPrint: false,
      version: 3,
      publisher: expect.objectContaining({ id: 2 }),
    });
  });

  it('keeps the input of a refused form, and focuses its error', async () => {
    const page = await open('/books/1/');
    await control(page, 'PATCH', 'slug').fill('emma');
    await control(page, 'PATCH', 'pages').fill('many');
    await control(page, 'PATCH', 'slug').press('Enter');
    await answered(page, 'PATCH', 400);
    expect(await page.locator(':focus').getAttribute('name')).toBe('pages');
    expect(await page.locator('#PATCH .errors:visible').allTextContents()).toEqual(['Give a whole number.']);
    expect(await control(page, 'PATCH', 'slug').inputValue()).toBe('emma');
  });

  it('deletes with the keyboard, and leads back to the list', async () => {
    const page = await open('/books/1/');
    await page.locator('#DELETE > summary').press('Enter');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await answered(page, 'DELETE', 204);
    expect(await stored()).toBeNull();
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Enter');
    await page.waitForURL(`${origin}/books/`);

    await control(page, 'GET', 'search').fill('emma');
    await page.keyboard.press('Enter');
    await page.waitForURL(`${origin}/books/?search=emma`);
  });

  it('sends fields and raw JSON in the envelope', async () => {
    const page = await open('/wrapped/1/');
    await control(page, 'PATCH', 'title').fill('Emma');
    await submit(page, 'PATCH');
    await answered(page, 'PATCH', 200);
    await page.reload();
    await page.locator('#PATCH .raw > summary').click();
    const raw = page.locator('#PATCH-raw');
    expect(JSON.parse(await raw.inputValue())).toEqual({
      book: { title: 'Emma', publisher: { id: 1, name: 'Acorn' } },
    });
    await raw.fill('{"book":{"title":"Sanditon"}}');
    await page.locator('#PATCH .raw button').click();
    await answered(page, 'PATCH', 200);
    expect((await stored())?.title).toBe('Sanditon');
  });

  it('uploads a file', async () => {
    const page = await open('/covers/1/');
    await control(page, 'PATCH', 'cover').setInputFiles({
      name: 'a.txt',
      mimeType: 'text/plain',
      buffer: Buffer.from('cover'),
    });
    await control(page, 'PATCH', 'authors').selectOption([]);
    await submit(page, 'PATCH');
    await answered(page, 'PATCH', 200);
    expect([uploads, await stored()]).toMatchObject([['cover'], { title: TITLE, authors: [] }]);
  });

  it('does not repeat a DELETE where a redirect leads', async () => {
    const page = await open('/covers/1/');
    await page.locator('#DELETE > summary').click();
    await submit(page, 'DELETE');
    await page.getByText('The server answered with a redirect.').waitFor();
    expect(await stored()).not.toBeNull();
  });

  it('sends a composite key and a JSON field', async () => {
    await connection.dataSource.manager.save(Shelf, { room: 'attic', place: 2 });
    await connection.dataSource.manager.save(Box, { id: 1 });
    const page = await open('/boxes/1/');
    await control(page, 'PATCH', 'shelf').selectOption({ index: 1 });
    await control(page, 'PATCH', 'notes').fill('{"a": [1]}');
    await submit(page, 'PATCH');
    await answered(page, 'PATCH', 200);
    expect(JSON.parse(await page.locator('.json').innerText())).toEqual({ notes: { a: [1] }, shelf: ['attic', 2] });
  });

  it.each([
    ['light', 1280, '/books/'],
    ['dark', 320, '/books/1/'],
  ] as const)('has no fault that axe finds, in %s at %d pixels', async (colorScheme, width, path) => {
    const page = await open(path, { colorScheme, viewport: { width, height: 800 } });
    await page.evaluate("document.querySelectorAll('details').forEach((details) => (details.open = true))");
    const method = path === '/books/' ? 'POST' : 'PATCH';
    await control(page, method, 'pages').fill('many');
    const audit = async () => {
      const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run()`);
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    };
    await audit();
    await submit(page, method);
    await answered(page, method, 400);
    await audit();
  });
});
