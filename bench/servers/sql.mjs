// Prepared SQL on the bare driver, and mapping by hand.
import { flatBookOf, oneBookOf, withAuthors } from './book.mjs';
import { serve } from './by-hand.mjs';
import { connectDriver, isSqlite, keepDaysAsText } from './connect.mjs';

await keepDaysAsText();
const driver = await connectDriver();
let statements = 0;

/** A function that runs `text` with the values of `$1`, `$2` and so on, each of which it has once and in order. */
function prepare(text) {
  const name = `statement${statements++}`;
  if (!isSqlite) return async (values, client = driver) => (await client.query({ name, text, values })).rows;
  const statement = driver.prepare(text.replace(/\$\d/g, '?'));
  return (values) => (statement.reader ? statement.all(values) : statement.run(values));
}

// SQLite compiles a statement again for each value of a bare parameter in LIMIT.
const PLUS = isSqlite ? '+' : '';
const COLUMNS = 'b.id, b.title, b.price, b."publishedOn", b.genre, b."publisherId", p.name, p.slug, p.country, p.email';
const TABLES = 'book b JOIN publisher p ON p.id = b."publisherId"';
const BOOKS = `SELECT ${COLUMNS} FROM ${TABLES}`;
const MATCHES = `b.genre = $1 AND b.title ${isSqlite ? 'LIKE' : 'ILIKE'} $2`;
const count = prepare('SELECT COUNT(*) AS count FROM book');
const page = prepare(`${BOOKS} ORDER BY b.title, b.id LIMIT ${PLUS}$1 OFFSET ${PLUS}$2`);
const countFound = prepare(`SELECT COUNT(*) AS count FROM book b WHERE ${MATCHES}`);
const pageFound = prepare(`${BOOKS} WHERE ${MATCHES} ORDER BY b.title, b.id LIMIT ${PLUS}$3 OFFSET ${PLUS}$4`);
const one = prepare(`SELECT ${COLUMNS}, a.id AS "authorId", a.name AS "authorName", a.born FROM ${TABLES}
  LEFT JOIN book_authors l ON l."bookId" = b.id LEFT JOIN author a ON a.id = l."authorId" WHERE b.id = $1 ORDER BY a.id`);
const authors =
  prepare(`SELECT l."bookId", a.id, a.name, a.born FROM book_authors l JOIN author a ON a.id = l."authorId"
  WHERE l."bookId" ${isSqlite ? 'IN (SELECT value FROM json_each($1))' : '= ANY($1)'} ORDER BY a.id`);
const insert = prepare(`INSERT INTO book (title, slug, genre, price, "publishedOn", "publisherId")
  VALUES ($1, $2, $3, $4, $5, $6) RETURNING id`);
const link = prepare(`INSERT INTO book_authors ("bookId", "authorId")
  SELECT $1, value FROM ${isSqlite ? 'json_each($2)' : 'unnest(CAST($2 AS integer[])) value'}`);

const listOf = (ids) => (isSqlite ? JSON.stringify(ids) : ids);

async function complete(rows) {
  const books = rows.map(flatBookOf);
  return withAuthors(books, await authors([listOf(books.map(({ id }) => id))]));
}

async function createOnPostgres(book, authorIds) {
  const client = await driver.connect();
  try {
    await client.query('BEGIN');
    const [{ id }] = await insert(Object.values(book), client);
    await link([id, authorIds], client);
    await client.query('COMMIT');
    return id;
  } catch (error) {
    await client.query('ROLLBACK');
    throw error;
  } finally {
    client.release();
  }
}

function createOnSqlite(book, authorIds) {
  const [{ id }] = insert(Object.values(book));
  link([id, listOf(authorIds)]);
  return id;
}

await serve({
  async page(filter, offset, limit) {
    const values = filter ? [filter.genre, `%${filter.search}%`] : [];
    const [[total], rows] = await Promise.all([
      (filter ? countFound : count)(values),
      (filter ? pageFound : page)([...values, limit, offset]),
    ]);
    return [Number(total.count), await complete(rows)];
  },
  one: async (id) => oneBookOf(await one([id]), flatBookOf),
  create: isSqlite ? driver.transaction(createOnSqlite) : createOnPostgres,
});
