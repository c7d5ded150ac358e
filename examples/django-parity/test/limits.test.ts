// Each stated limit, just past it, in a server whose heap is capped at 200 MB.
import { gzipSync } from 'node:zlib';
import { ZipFile } from 'yazl';
import { buffer } from 'node:stream/consumers';
import { BOOK, csvOf, dataOf, eventually, startFaulty, type Faulty } from './support/faults';

const MB = 1024 * 1024;
let server: Faulty;
beforeAll(async () => {
  server = await startFaulty('typeorm', 'sqlite');
  await server.app.post('/__reset').send(dataOf());
});
afterAll(() => server.stop());

const json = (text: string | Buffer) =>
  server.app
    .post('/api/')
    .type('json')
    .serialize((body) => body)
    .send(text);
const upload = (bytes: Buffer) => server.app.post('/import').attach('file', bytes, 'books');
const repeated = (count: number, item: (index: number) => string, between: string) =>
  Array.from({ length: count }, (_, index) => item(index)).join(between);

function bomb() {
  const zip = new ZipFile();
  zip.addBuffer(Buffer.alloc(301 * MB), 'xl/workbook.xml', { compressionLevel: 1 });
  zip.end();
  return buffer(zip.outputStream);
}

it.each<[string, () => any, number, RegExp]>([
  ['bodyBytes', () => json(' '.repeat(MB + 1)), 413, /1048576 bytes/],
  [
    'bodyBytes, once unpacked',
    () => json(gzipSync(Buffer.alloc(50 * MB))).set('Content-Encoding', 'gzip'),
    413,
    /bytes/,
  ],
  ['jsonDepth', () => json('['.repeat(65) + ']'.repeat(65)), 400, /64/],
  ['parameters of a query', () => server.app.get(`/api/?${repeated(1001, () => 'a', '&')}`), 400, /1000 parameters/],
  [
    'parameters of a form',
    () => server.app.post('/books/new').send(repeated(1001, () => 'a=', '&')),
    400,
    /1000 param/,
  ],
  ['listItems', () => json(JSON.stringify({ ...BOOK, authors: Array(1001).fill(1) })), 400, /authors.*1000/],
  ['the words of a search', () => server.app.get(`/books?search=${repeated(33, String, '+')}`), 400, /search/],
  ['fileBytes', () => server.app.post('/books/new').attach('a', Buffer.alloc(10 * MB + 1), 'a'), 413, /bytes/],
  [
    'files',
    () =>
      Array.from({ length: 11 }).reduce(
        (post: any) => post.attach('a', Buffer.from('a'), 'a'),
        server.app.post('/books/new'),
      ),
    413,
    /10 files/,
  ],
  ['maxBytes of an import', () => upload(Buffer.alloc(50 * MB + 1, 'a')), 413, /bytes/],
  ['maxRows of an import', () => upload(csvOf(500_001)), 400, /500,000/],
  ['maxUnpackedBytes of an import', async () => upload(await bomb()), 400, /unpack/],
])('refuses what is past %s', async (_limit, send, status, message) => {
  const reply = await send();
  expect([reply.status, reply.text]).toEqual([status, expect.stringMatching(message)]);
  await eventually(() => server.uploads(), []);
  expect((await server.app.get('/api/')).body.count).toBe(1);
});
