// Whether time grows linearly with input, up to each limit, in a heap of 200 MB. Ten times the input should take ten times
// as long, or less, and other requests should not have to wait for it.
import { performance } from 'node:perf_hooks';
import { makeDatabase } from './databases.mjs';
import { median } from './load.mjs';
import { startServer } from './processes.mjs';

const range = (length, item) => Array.from({ length }, (_, index) => item(index + 1));
const send = (method, path, type, body) => [path, { method, headers: { 'Content-Type': type }, body }];
const post = (type, body) => send('POST', '/api/books/', type, body);
const json = (data) => post('application/json', JSON.stringify(data));

const HEADER = 'slug,title,genre,price,publishedOn,publisher';
const cellsOf = (row) => [`new-${row}`, `Title ${row}`, 'poetry', '9.50', '2020-01-02', 'press-1'];
const csv = (lines) => upload('books.csv', [HEADER, ...lines].join('\n'));

/** As a dry run. */
function upload(name, content) {
  const body = new globalThis.FormData();
  body.set('file', new globalThis.Blob([content]), name);
  return ['/api/import?dryRun=1', { method: 'POST', body }];
}

/** These take seconds, and so are timed once. */
const IMPORTS = {
  'the rows of a CSV': (share) => csv(range(500_000 * share, (row) => cellsOf(row).join())),
  'the rows of a JSON file': (share) => {
    const names = HEADER.split(',');
    const rows = range(400_000 * share, (row) =>
      Object.fromEntries(cellsOf(row).map((cell, index) => [names[index], cell])),
    );
    return upload('books.json', JSON.stringify(rows));
  },
  'the bytes of a CSV, in long cells': (share) =>
    csv(
      range(10, (row) =>
        cellsOf(row)
          .with(1, `"${'"" '.repeat(1_300_000 * share)}"`)
          .join(),
      ),
    ),
};

/** Each makes a request that has this share of its limit. All are refused for some other fault, once they have been read. */
const INPUTS = {
  'invalid items in nested lists': (share) =>
    toPublishers('POST', '', publisherOf(range(1000 * share, () => ({ authors: range(24, () => ({})) })))),
  'a JSON text': (share) => json({ title: 'é '.repeat(340_000 * share) }),
  'JSON keys': (share) => json(Object.fromEntries(range(90_000 * share, (key) => [key, 0]))),
  'the digits of a decimal': (share) => json({ price: '1'.repeat(1_000_000 * share) }),
  'the items of a list': (share) => json({ authors: range(1000 * share, Number) }),
  'form parameters': (share) =>
    post('application/x-www-form-urlencoded', range(1000 * share, (id) => `authors=${id}`).join('&')),
  'query parameters': (share) => [`/api/books/?${range(1000 * share, (id) => `authors=${id}`).join('&')}`],
  'the words of a search': (share) => [`/api/books/?search=${range(30 * share, (word) => `w${word}`).join('+')}`],
  'an upload': (share) =>
    post(
      'multipart/form-data; boundary=b',
      `--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\n\r\n${'\r\n-'.repeat(3_400_000 * share)}\r\n--b--`,
    ),
};

let made = 0;
const publisherOf = (books) => ({
  name: `New ${++made}`,
  slug: `new-${made}`,
  country: 'NO',
  email: 'a@example.com',
  books,
});
const bookOf = (authors) => ({
  title: 'T',
  slug: `new-${++made}`,
  genre: 'poetry',
  price: '9.50',
  publishedOn: '2020-01-02',
  authors,
});
const toPublishers = (method, id, data) =>
  send(method, `/api/publishers/${id}`, 'application/json', JSON.stringify(data));

/** Stores a publisher with its books, and makes a PUT of it in which each book is `edit`ed. */
async function put(origin, books, edit) {
  const [path, options] = toPublishers('POST', '', publisherOf(books));
  const stored = await (await fetch(origin + path, options)).json();
  return toPublishers('PUT', stored.id, { ...stored, books: stored.books.map(edit) });
}

/** These are stored. 1,000 books with 24 authors each are at the limit of a body's items. */
const WRITES = {
  'a PUT of unchanged children': (share, origin) =>
    put(
      origin,
      range(1000 * share, () => bookOf([1])),
      (book) => book,
    ),
  'a PUT of changed children': (share, origin) =>
    put(
      origin,
      range(1000 * share, () => bookOf([1])),
      (book) => ({ ...book, slug: `${book.slug}-2`, authors: [2] }),
    ),
  'a PUT that replaces the links of each child': (share, origin) =>
    put(
      origin,
      range(1000 * share, () => bookOf(range(24, Number))),
      (book) => ({ ...book, authors: range(24, (id) => id + 24) }),
    ),
  'a POST of new children and grandchildren': (share) =>
    toPublishers('POST', '', publisherOf(range(1000 * share, () => bookOf(range(24, () => ({ name: 'A' })))))),
};

export async function limits(engine, orm, { rounds }) {
  const database = await makeDatabase(engine, orm, 1000);
  const server = await startServer('express-cbv', database.env, ['--max-old-space-size=200']);
  const measure = async (name, share) => {
    const [path, options] = await { ...INPUTS, ...WRITES, ...IMPORTS }[name](share, server.origin);
    await server.ask('stall');
    const start = performance.now();
    const reply = await fetch(server.origin + path, options);
    const text = await reply.text();
    if (reply.status > (name in WRITES ? 201 : 400)) throw new Error(text.slice(0, 500));
    return { time: performance.now() - start, stall: await server.ask('stall') };
  };
  try {
    const table = {};
    for (const name of Object.keys({ ...INPUTS, ...WRITES, ...IMPORTS })) {
      const [tenths, wholes] = [[], []];
      for (let round = 0; round < (name in IMPORTS ? 1 : rounds * 3); round++) {
        tenths.push(await measure(name, 0.1));
        wholes.push(await measure(name, 1));
      }
      const [tenth, whole] = [tenths, wholes].map((runs) => median(runs.map(({ time }) => time)));
      table[name] = {
        'ms at the limit': Math.round(whole),
        '÷ a tenth': Number((whole / tenth).toFixed(1)),
        'longest stall, ms': Math.round(Math.max(...wholes.map(({ stall }) => stall))),
      };
    }
    console.log(`\n${orm} on ${engine}`);
    console.table(table);
  } finally {
    await server.stop();
    await database.drop();
  }
}
