import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { check, IsAuthenticated, ownedBy, QuerySet } from 'express-cbv';
import { JSONRenderer, ListAPIView, nested, PageNumberPagination } from 'express-cbv/rest';
import { CSVFormat, ExportView, Format, XLSXFormat, type Table, type TableRecord } from 'express-cbv/tabular';
import { readSheet } from 'read-excel-file/node';
import sax from 'sax';
import YAML from 'yaml';
import {
  as,
  bytesOf,
  emptyShop,
  engines,
  insertBooks,
  serializerOf,
  serve,
  shop,
  useConnection,
} from './support/tables';

const ROWS = [
  {
    id: 1,
    title: '=2+3',
    price: '-5.00',
    copies: '9007199254740993',
    ok: true,
    on: '2020-02-29',
    at: new Date('2021-07-01T10:30:00Z'),
  },
  {
    id: 2,
    title: 'Brontë\v<b>"no"\u0085\r\n_x0041_',
    price: '1.50',
    copies: '7',
    ok: false,
    on: '1815-12-23',
    at: null,
  },
];
const AWKWARD = {
  queryset: QuerySet.from(ROWS, { fields: { copies: 'bigint' } }),
  columns: Object.keys(ROWS[0]!),
  timeZone: 'Europe/Oslo',
};
const RECORDS = JSON.parse(JSON.stringify(ROWS).replace('.000Z', 'Z'));
const exporting = (overrides: object, settings?: object) =>
  serve((app) => app.all('/', ExportView.asView({ ...AWKWARD, ...overrides })), settings);
const download = async (format: string, overrides = {}) =>
  (await bytesOf(exporting(overrides).get(`/?format=${format}`))).body;

describe('each format', () => {
  it.each([
    ['csv', ','],
    ['tsv', '\t'],
  ])('%s has a byte-order mark, keeps a formula as text, and a negative number as one', async (format, delimiter) => {
    const file = await download(format);
    expect(file.toString('hex', 0, 3)).toBe('efbbbf');
    expect(parse(file, { bom: true, delimiter }).slice(1)).toEqual([
      ['1', "'=2+3", '-5.00', '9007199254740993', 'true', '2020-02-29', '2021-07-01T10:30:00Z'],
      ['2', ROWS[1]!.title, '1.50', '7', 'false', '1815-12-23', ''],
    ]);
  });

  it('JSON, JSON Lines and YAML hold the same data, also when there is none', async () => {
    for (const [overrides, expected] of [
      [{}, RECORDS],
      [{ queryset: AWKWARD.queryset.none() }, []],
    ]) {
      const [json, lines, yaml] = await Promise.all(
        ['json', 'jsonl', 'yaml'].map(async (format) => String(await download(format, overrides))),
      );
      expect([
        JSON.parse(json!),
        lines!
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line)),
        YAML.parse(yaml!),
      ]).toEqual([expected, expected, expected]);
    }
  });

  it('XML is well-formed, and HTML has text as text', async () => {
    const texts: string[] = [];
    const parser = Object.assign(sax.parser(true), { ontext: (text: string) => texts.push(text) });
    parser.write(String(await download('xml', { columns: [{ name: 'a <title>', source: 'title' }] }))).close();
    expect(texts.filter((text) => text.trim())).toEqual(['=2+3', 'Brontë_x000B_<b>"no"\u0085\r\n_x005F_x0041_']);
    expect(String(await download('html'))).toContain('<td>Brontë\v&#60;b&#62;');
  });

  it('XLSX has numbers and dates for another reader, and text where they would lose something', async () => {
    const [, first, second] = await readSheet(await download('xlsx'));
    expect(first).toEqual([1, '=2+3', -5, '9007199254740993', true, new Date('2020-02-29'), expect.anything()]);
    expect(Math.abs(Number(first![6]) - Date.parse('2021-07-01T12:30:00Z'))).toBeLessThan(2);
    expect(second!.slice(2, 6)).toEqual([1.5, 7, false, '1815-12-23']);
  });

  (spawnSync('soffice', ['--version']).error ? it.skip : it)(
    'XLSX opens in LibreOffice',
    async () => {
      const folder = mkdtempSync(join(tmpdir(), 'express-cbv-office-'));
      try {
        writeFileSync(join(folder, 'a.xlsx'), await download('xlsx'));
        const profile = `-env:UserInstallation=file://${folder}/profile`;
        execFileSync(
          'soffice',
          [profile, '--headless', '--convert-to', 'csv:Text - txt - csv (StarCalc):44,34,76', 'a.xlsx'],
          { cwd: folder, stdio: 'ignore' },
        );
        const [, first, second] = parse(readFileSync(join(folder, 'a.csv')));
        expect(first).toEqual(['1', '=2+3', '-5', '9007199254740993', 'TRUE', '2020-02-29', '2021-07-01 12:30:00']);
        expect(second![1]).toMatch(/^Brontë.*_x0041_$/s);
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
    90_000,
  );

  it('is chosen by Accept, and can be one of the app', async () => {
    class Markdown extends Format {
      readonly format = 'md';
      readonly mediaType = 'text/markdown';
      protected rows(records: readonly TableRecord[], { columns }: Table) {
        return records.map((record) => `- ${columns[0]!.textIn(record)}\n`).join('');
      }
      protected override footer(_table: Table, count: number) {
        return `${count} rows`;
      }
    }
    const app = exporting({ renderers: [new CSVFormat(), new Markdown()] });
    await app.get('/').accept('text/markdown').expect('- 1\n- 2\n2 rows');
    await app.get('/').expect('Content-Type', 'text/csv; charset=utf-8');
    await app.get('/?format=xlsx').expect(404, { detail: 'The formats are: csv, md.' });
    expect(() => exporting({ renderers: [new JSONRenderer()] })).toThrow('must be formats');
  });
});

it('names the file in any script, and keeps the name out of other headers', async () => {
  const { headers } = await exporting({ fileName: 'Bøker "書"/\r\nX: 1' }).get('/');
  const [, plain, encoded] = /^attachment; filename="(.*)"; filename\*=UTF-8''(.*)$/.exec(
    headers['content-disposition']!,
  )!;
  expect([plain, decodeURIComponent(encoded!)]).toEqual(['B_ker ______X: 1.csv', 'Bøker "書"___X: 1.csv']);
});

it('sends a browser to sign in, and refuses more rows than a format holds', async () => {
  await exporting({ permissions: [IsAuthenticated] }, { loginUrl: '/in' })
    .get('/')
    .accept('html')
    .expect(302);
  await exporting({ permissions: [IsAuthenticated] }, { loginUrl: '/in' })
    .get('/')
    .expect(403)
    .expect('Content-Type', /json/);
  await exporting({ renderers: [Object.assign(new XLSXFormat(), { maxRows: 1 })] })
    .get('/')
    .expect(400, /at most 1 rows/);
});

it('has each wrong column found by check', async () => {
  const mistakes = await check(exporting({ columns: ['titel', { name: 'id', lable: 'Id' }] }).express);
  expect(mistakes.map(({ cure }) => cure)).toEqual(['Did you mean "title"?', 'Did you mean "label"?']);
});

describe.each(engines)('an export from %s', (engine) => {
  const { Book, Publisher, Author, entities } = shop(engine);
  const connection = useConnection(engine, entities);
  beforeEach(() => emptyShop(connection));

  async function start(overrides: object, query = '') {
    const app = exporting({ queryset: connection.database.objects(Book), ...overrides });
    const server = app.express.listen(0, '127.0.0.1');
    await once(server, 'listening');
    const [reply] = (await once(
      get(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${query}`),
      'response',
    )) as [IncomingMessage];
    reply.on('error', () => undefined).on('close', () => server.close());
    return reply;
  }

  it('applies scopes, filters and ordering, and reads paths and serializers in a few queries', async () => {
    const { database } = connection;
    const publisher = await database.objects(Publisher).create({ name: 'North' });
    const authors = [
      await database.objects(Author).create({ name: 'A' }),
      await database.objects(Author).create({ name: 'B' }),
    ];
    for (const [title, pages] of [
      ['One', 7],
      ['Two', 7],
      ['Hidden', 8],
      ['Other', 7],
    ] as const)
      await database
        .objects(Book)
        .create({ title, pages, inPrint: title !== 'Other', ...(title === 'One' && { publisher, authors }) });
    const list = { model: Book, permissions: [ownedBy('pages')], filterFields: ['inPrint'], orderingFields: ['title'] };
    const columns = [
      'title',
      { name: 'publisher.name', label: 'Press' },
      'authors__name',
      { name: 'loud', value: (book: any) => book.title.toUpperCase() },
    ];
    const serializerClass = serializerOf(['title', { publisher: nested(serializerOf(['name'])) }]);
    const textOf = async (overrides: object, query = 'inPrint=true&ordering=-title') =>
      (
        await serve((app) => app.get('/', ExportView.asView({ ...list, ...overrides })), { database })
          .get(`/?${query}`)
          .set(as({ id: 7 }))
      ).text;
    expect(await textOf({ columns })).toBe(
      '\uFEFFtitle,Press,authors__name,loud\r\nTwo,,,TWO\r\nOne,North,"A, B",ONE\r\n',
    );
    expect(await textOf({ serializerClass })).toBe('\uFEFFtitle,publisher.name\r\nTwo,\r\nOne,North\r\n');
    expect(JSON.parse(await textOf({ columns }, 'inPrint=maybe'))).toEqual({ inPrint: ['Give true or false.'] });
    expect((await connection.record(() => textOf({ columns }))).length).toBe(3);
  });

  it('gives each row once, though rows move in its order meanwhile', async () => {
    await insertBooks(connection, 700, (id) => ({ pages: id }));
    const books = connection.database.objects(Book);
    class Moving extends CSVFormat {
      override async *write(table: Table, batches: any) {
        for await (const piece of super.write(table, batches)) {
          await books.filter({ pk: 1 }).update({ pages: 9999 });
          await books.filter({ pk: 700 }).update({ pages: 0 });
          yield piece;
        }
      }
    }
    const file = (
      await exporting({ queryset: books, columns: ['id'], ordering: 'pages', renderers: [new Moving()] }).get('/')
    ).text;
    expect(parse(file).slice(1).flat()).toEqual(Array.from({ length: 700 }, (_, index) => String(index + 1)));
  });

  it.each(['csv', 'xlsx'])('reads %s at the pace of the client, and stops when it leaves', async (format) => {
    await insertBooks(connection, 4000);
    let read = 0;
    const { randomBytes } = await import('node:crypto');
    const reply = await start(
      { columns: [{ name: 'noise', value: () => ++read && randomBytes(10_000).toString('base64') }] },
      `?format=${format}`,
    );
    const settled = async (): Promise<number> => {
      const before = read;
      await delay(600);
      return read === before ? read : settled();
    };
    const paused = await settled();
    reply.destroy();
    expect([paused < 4000, (await settled()) <= paused + 250]).toEqual([true, true]);
  });

  it.each(['csv', 'xlsx'])('aborts the connection when %s fails half-way', async (format) => {
    await insertBooks(connection, 600);
    const value = ({ id }: any) => (id < 550 ? id : JSON.parse('!'));
    const complete = await start({ columns: [{ name: 'id', value }] }, `?format=${format}`).then(
      (reply) => new Promise((resolve) => reply.resume().on('close', () => resolve(reply.complete))),
      () => false,
    );
    expect(complete).toBe(false);
  });

  it('serves the page of an API list in the same formats', async () => {
    await insertBooks(connection, 3);
    const renderers = [new JSONRenderer(), new CSVFormat(), new XLSXFormat()];
    const view = ListAPIView.asView({
      model: Book,
      serializerClass: serializerOf(['title', 'price']),
      renderers,
      pagination: new PageNumberPagination({ pageSize: 2 }),
    });
    const app = serve((root) => root.get('/', view), { database: connection.database });
    await app
      .get('/')
      .accept('text/csv')
      .expect('\uFEFFtitle,price\r\nBook 1,1.00\r\nBook 2,1.00\r\n')
      .expect('Link', /page=2>; rel="next"/)
      .expect('X-Total-Count', '3');
    expect(await readSheet((await bytesOf(app.get('/?format=xlsx&page=2'))).body)).toEqual([
      ['title', 'price'],
      ['Book 3', 1],
    ]);
    await app.get('/?format=csv&page=9').expect(404, { detail: 'There is no such page.' });
  });
});
