// Makes the tables of ORM in DATABASE_URL, with BOOKS books of one to three authors each.
import { engine, orm } from '../examples/django-parity/dist/settings.js';
import { createTables } from '../examples/django-parity/dist/tables.js';
import { connectDriver, connectTypeorm } from './servers/connect.mjs';

if (orm === 'typeorm') await (await connectTypeorm()).synchronize();
const driver = await connectDriver();
const execute = (sql) => (engine === 'sqlite' ? driver.exec(sql) : driver.query(sql));
if (orm !== 'typeorm') await createTables(execute);

const upTo = (last) =>
  `WITH RECURSIVE n(i) AS (SELECT CAST(1 AS bigint) UNION ALL SELECT i + 1 FROM n WHERE i < ${last})`;
const oneOf = (number, words) =>
  `CASE (${number}) % ${words.length} ${words.map((word, index) => `WHEN ${index} THEN '${word}'`).join(' ')} END`;
const title = oneOf('i', ['River', 'Night', 'Garden', 'Winter', 'Salt', 'Letters', 'Atlas']);
const genre = oneOf('i', ['fiction', 'history', 'poetry', 'science']);
const day =
  engine === 'postgres'
    ? `DATE '1990-01-01' + CAST(i * 37 % 11000 AS integer)`
    : `date('1990-01-01', '+' || (i * 37 % 11000) || ' days')${orm === 'prisma' ? ` || 'T00:00:00.000+00:00'` : ''}`;
const links = orm === 'typeorm' ? 'book_authors ("bookId", "authorId")' : '"_AuthorToBook" ("B", "A")';

for (const sql of [
  `${upTo(50)} INSERT INTO publisher (name, slug, country, email)
   SELECT 'Press ' || i, 'press-' || i, 'NO', 'press' || i || '@example.com' FROM n`,
  `${upTo(2000)} INSERT INTO author (name, born) SELECT 'Author ' || i, 1900 + i % 100 FROM n`,
  `${upTo(process.env.BOOKS)} INSERT INTO book (title, slug, genre, pages, price, "publishedOn", "publisherId")
   SELECT ${title} || ' ' || (i * 7919 % 1000003), 'book-' || i, ${genre}, i % 900 + 1, i % 5000 / 100.0, ${day}, i % 50 + 1 FROM n`,
  `${upTo(3)} INSERT INTO ${links} SELECT id, (id * 13 + i * 601) % 2000 + 1 FROM book, n
   WHERE i <= id % 3 + 1 AND id NOT BETWEEN 1001 AND 2000`,
  // The `nested` request renames these two authors of each book.
  `${upTo(2)} INSERT INTO ${links} SELECT id, id - (i - 1) * 1000 FROM book, n WHERE id BETWEEN 1001 AND 2000`,
  engine === 'postgres' ? 'VACUUM ANALYZE' : 'ANALYZE',
])
  await execute(sql);
process.exit();
