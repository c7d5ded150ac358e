// The memory of exports and the speed of imports, with the views of the parity example on SQLite.
// Each figure is from a new server process, which this file also is when it is given the path of a database.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import express from 'express';
import { AllowAny, configure } from 'express-cbv';
import { typeorm } from 'express-cbv/typeorm';
import { DataSource } from 'typeorm';
import * as models from '../examples/django-parity/dist/models.js';
import { BookExport, BookImport } from '../examples/django-parity/dist/tabular.js';

const [, , served] = process.argv;
await (served ? serve(served) : measure());

async function measure() {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-bench-'));
  console.log(`${cpus().length} × ${cpus()[0].model}, Node.js ${process.versions.node}`);
  try {
    const [small, large] = [await seed(folder, 10_000), await seed(folder, 1_000_000)];
    for (const query of ['format=csv', 'format=xlsx', 'format=csv&ordering=title']) {
      const [few, many] = [await timeExport(small, query), await timeExport(large, query)];
      console.log(
        `export ${query}: ${few.megabytes} MB for 10,000 rows, ${many.megabytes} MB for 1,000,000 ` +
          `(+${many.megabytes - few.megabytes} MB) in ${many.seconds.toFixed(1)} s`,
      );
    }
    const [few, many] = [await timeImport(folder, 10_000), await timeImport(folder, 100_000)];
    console.log(
      `import of CSV: ${few.toFixed(2)} s for 10,000 rows, ${many.toFixed(2)} s for 100,000 ` +
        `(${(many / few).toFixed(1)} times; ${Math.round(100_000 / many)} rows a second)`,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function timeExport(database, query) {
  return withServer(database, async (origin) => {
    const reply = await fetch(`${origin}/export?${query}`);
    if (!reply.ok) throw new Error(await reply.text());
    await reply.body.pipeTo(new globalThis.WritableStream());
  });
}

/** The first import warms the process up, as that of a running app is. */
async function timeImport(folder, count) {
  const { seconds } = await withServer(
    await seed(folder, 0),
    (origin) => upload(origin, 'new', count),
    (origin) => upload(origin, 'warm', 5000),
  );
  return seconds;
}

async function upload(origin, prefix, count) {
  const line = (_, index) =>
    `${prefix}-${index},Title ${index},poetry,${(index % 900) + 1},12.50,true,2020-01-02,press-${index % 50}\n`;
  const body = new globalThis.FormData();
  body.set(
    'file',
    new globalThis.Blob([
      'slug,title,genre,pages,price,inPrint,publishedOn,publisher\n',
      Array.from({ length: count }, line).join(''),
    ]),
    'books.csv',
  );
  const report = await (await fetch(`${origin}/import`, { method: 'POST', body })).json();
  if (report.created !== count) throw new Error(JSON.stringify(report));
}

async function withServer(database, work, warmUp) {
  const child = fork(import.meta.filename, [database]);
  try {
    const [origin] = await once(child, 'message');
    await warmUp?.(origin);
    const start = performance.now();
    await work(origin);
    const seconds = (performance.now() - start) / 1000;
    child.send('memory');
    const [kilobytes] = await once(child, 'message');
    return { seconds, megabytes: Math.round(kilobytes / 1024) };
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

async function seed(folder, count) {
  const database = join(mkdtempSync(join(folder, 'books-')), 'books.sqlite');
  const dataSource = await connect(database);
  const numbers = (end) =>
    `WITH RECURSIVE n(i) AS (SELECT 0 WHERE ${end} > 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < ${end})`;
  await dataSource.query(
    `${numbers(50)} INSERT INTO publisher (name, slug, country) SELECT 'Press ' || i, 'press-' || i, 'NO' FROM n`,
  );
  await dataSource.query(
    `${numbers(count)} INSERT INTO book (title, slug, genre, pages, price, publishedOn, publisherId)
     SELECT 'Title ' || (i * 7919 % 100003), 'book-' || i, 'fiction', i % 900 + 1, i % 5000 / 100.0, '2020-01-02', i % 50 + 1 FROM n`,
  );
  await dataSource.destroy();
  return database;
}

function connect(database) {
  const entities = [models.User, models.Publisher, models.Author, models.Book];
  return new DataSource({
    type: 'better-sqlite3',
    database,
    entities,
    synchronize: true,
    enableWAL: true,
  }).initialize();
}

async function serve(database) {
  const app = express();
  configure(app, { database: typeorm(await connect(database)) });
  app.get('/export', BookExport.asView({ orderingFields: ['title'] }));
  app.post('/import', BookImport.asView({ permissions: [AllowAny] }));
  const server = app.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`));
  process.on('message', () => process.send(process.resourceUsage().maxRSS));
}
