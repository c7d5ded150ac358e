// Whether time grows linearly with input, up to each limit. Ten times the input should take ten times as long, or less.
import { performance } from 'node:perf_hooks';
import { makeDatabase } from './databases.mjs';
import { median } from './load.mjs';
import { startServer } from './processes.mjs';

const range = (length, item) => Array.from({ length }, (_, index) => item(index + 1));
const post = (type, body) => ['/api/books/', { method: 'POST', headers: { 'Content-Type': type }, body }];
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

export async function limits(engine, orm, { rounds }) {
  const database = await makeDatabase(engine, orm, 1000);
  const server = await startServer('express-cbv', database.env);
  const timeOf = async ([path, options]) => {
    const start = performance.now();
    const reply = await fetch(server.origin + path, options);
    if (reply.status > 400) throw new Error(await reply.text());
    await reply.text();
    return performance.now() - start;
  };
  try {
    const table = {};
    for (const [name, make] of Object.entries({ ...INPUTS, ...IMPORTS })) {
      const [tenths, wholes] = [[], []];
      for (let round = 0; round < (name in IMPORTS ? 1 : rounds * 3); round++) {
        tenths.push(await timeOf(make(0.1)));
        wholes.push(await timeOf(make(1)));
      }
      table[name] = {
        'ms at the limit': Math.round(median(wholes)),
        '÷ a tenth': Number((median(wholes) / median(tenths)).toFixed(1)),
      };
    }
    console.log(`\n${orm} on ${engine}`);
    console.table(table);
  } finally {
    await server.stop();
    await database.drop();
  }
}
