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
const listing = (where, taken) => ({
  count: prepare(`SELECT COUNT(*) AS count FROM book b ${where}`),
  page: prepare(`${BOOKS} ${where} ORDER BY b.title, b.id LIMIT ${PLUS}$${taken + 1} OFFSET ${PLUS}$${taken + 2}`),
});
const [all, found, owned] = [listing('', 0), listing(`WHERE ${MATCHES}`, 2), listing('WHERE b."publisherId" = $1', 1)];
const one = prepare(`SELECT ${COLUMNS}, a.id AS "authorId", a.name AS "authorName", a.born FROM ${TABLES}
  LEFT JOIN book_authors l ON l."bookId" = b.id LEFT JOIN author a ON a.id = l."authorId" WHERE b.id = $1 ORDER BY a.id`);
const authors =
  prepare(`SELECT l."bookId", a.id, a.name, a.born FROM book_authors l JOIN author a ON a.id = l."authorId"
  WHERE l."bookId" ${isSqlite ? 'IN (SELECT value FROM json_each($1))' : '= ANY($1)'} ORDER BY a.id`);
const insert = prepare(`INSERT INTO book (title, slug, genre, price, "publishedOn", "publisherId")
  VALUES ($1, $2, $3, $4, $5, $6) RETURNING id`);
const link = prepare(`INSERT INTO book_authors ("bookId", "authorId")
  SELECT $1, value FROM ${isSqlite ? 'json_each($2)' : 'unnest(CAST($2 AS integer[])) value'}`);

const change = prepare('UPDATE book SET title = $1, price = $2 WHERE id = $3');
const rename = prepare('UPDATE author SET name = $1 WHERE id = $2');
const unlinkOthers = prepare(`DELETE FROM book_authors WHERE "bookId" = $1
  AND "authorId" ${isSqlite ? 'NOT IN (SELECT value FROM json_each($2))' : '<> ALL($2)'}`);
const linkMissing = prepare(`INSERT INTO book_authors ("bookId", "authorId")
  SELECT $1, value FROM ${isSqlite ? 'json_each($2)' : 'unnest(CAST($2 AS integer[])) value'} WHERE true ON CONFLICT DO NOTHING`);

const listOf = (ids) => (isSqlite ? JSON.stringify(ids) : ids);

async function complete(rows) {
  const books = rows.map(flatBookOf);
  return withAuthors(books, await authors([listOf(books.map(({ id }) => id))]));
}

async function inTransaction(work) {
  const client = await driver.connect();
  try {
    await client.query('BEGIN');
    const result = await work(client);
    await client.query('COMMIT');
    return result;
  } catch (error) {
    await client.query('ROLLBACK');
    throw error;
  } finally {
    client.release();
  }
}

function createOnPostgres(book, authorIds) {
  return inTransaction(async (client) => {
    const [{ id }] = await insert(Object.values(book), client);
    await link([id, authorIds], client);
    return id;
  });
}

function stepsOfNested(id, { title, price }, authors) {
  const links = [id, listOf(authors.map((author) => author.id))];
  const renames = authors.map((author) => [rename, [author.name, author.id]]);
  return [[change, [title, price, id]], ...renames, [unlinkOthers, links], [linkMissing, links]];
}

function updateNestedOnPostgres(...change) {
  return inTransaction(async (client) => {
    for (const [statement, values] of stepsOfNested(...change)) await statement(values, client);
  });
}

function updateNestedOnSqlite(...change) {
  for (const [statement, values] of stepsOfNested(...change)) statement(values);
}

function createOnSqlite(book, authorIds) {
  const [{ id }] = insert(Object.values(book));
  link([id, listOf(authorIds)]);
  return id;
}

await serve({
  async page(filter, offset, limit) {
    const [{ count, page }, ...values] = filter?.search
      ? [found, filter.genre, `%${filter.search}%`]
      : filter
        ? [owned, filter.publisherId]
        : [all];
    const [[total], rows] = await Promise.all([count(values), page([...values, limit, offset])]);
    return [Number(total.count), await complete(rows)];
  },
  one: async (id) => oneBookOf(await one([id]), flatBookOf),
  create: isSqlite ? driver.transaction(createOnSqlite) : createOnPostgres,
  update: (id, { title, price }) => change([title, price, id]),
  updateNested: isSqlite ? driver.transaction(updateNestedOnSqlite) : updateNestedOnPostgres,
});
