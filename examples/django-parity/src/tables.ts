// The tables for Drizzle and Prisma, whose own migration tools an app would use.
import { collation, engine, prepareMysql } from './settings';
import type { Data } from './store';

const ROWS_PER_INSERT = 500;
const NUMBERED = ['user', 'publisher', 'author', 'book'];

const ID = {
  postgres: 'serial PRIMARY KEY',
  mysql: 'integer PRIMARY KEY AUTO_INCREMENT',
  sqlite: 'integer PRIMARY KEY AUTOINCREMENT',
}[engine];
const INSTANT = { postgres: 'timestamptz', mysql: 'datetime(6)', sqlite: 'datetime' }[engine];
// Prisma's driver adapter for SQLite knows only the plain name.
const MONEY = engine === 'sqlite' ? 'decimal' : 'decimal(8, 2)';
const text = (length: number): string => `varchar(${String(length)})${collation ? ` COLLATE "${collation}"` : ''}`;
// MySQL ignores a REFERENCES in the definition of a column.
const refers = (column: string, table: string): string => `FOREIGN KEY ("${column}") REFERENCES "${table}" (id)`;

const COLUMNS = {
  user: `id ${ID}, username ${text(30)} NOT NULL, password ${text(30)} NOT NULL, token ${text(40)} NOT NULL,
    "isStaff" boolean NOT NULL DEFAULT false,
    CONSTRAINT user_username_key UNIQUE (username), CONSTRAINT user_token_key UNIQUE (token)`,
  publisher: `id ${ID}, name ${text(60)} NOT NULL, slug ${text(60)} NOT NULL, country ${text(2)} NOT NULL, email ${text(254)},
    CONSTRAINT publisher_slug_key UNIQUE (slug), CONSTRAINT publisher_name_country_key UNIQUE (name, country)`,
  author: `id ${ID}, name ${text(60)} NOT NULL, born integer`,
  book: `id ${ID}, title ${text(100)} NOT NULL, slug ${text(100)} NOT NULL, genre ${text(10)} NOT NULL, pages integer,
    price ${MONEY} NOT NULL, "inPrint" boolean NOT NULL DEFAULT true, "publishedOn" date NOT NULL, "reviewedAt" ${INSTANT},
    "publisherId" integer NOT NULL, "ownerId" integer, CONSTRAINT book_slug_key UNIQUE (slug),
    ${refers('publisherId', 'publisher')}, ${refers('ownerId', 'user')} ON DELETE SET NULL`,
  _AuthorToBook: `"A" integer NOT NULL, "B" integer NOT NULL, PRIMARY KEY ("A", "B"),
    ${refers('A', 'author')} ON DELETE CASCADE, ${refers('B', 'book')} ON DELETE CASCADE`,
};
const INDEXES = [
  ['book', 'title'],
  ['book', 'publisherId'],
  ['book', 'ownerId'],
  ['_AuthorToBook', 'B'],
] as const;

type Execute = (sql: string) => unknown;

export async function createTables(execute: Execute): Promise<void> {
  if (engine === 'mysql') await prepareMysql();
  await inTurn(execute, [
    ...Object.keys(COLUMNS)
      .toReversed()
      .map((table) => `DROP TABLE IF EXISTS "${table}"`),
    ...Object.entries(COLUMNS).map(([table, columns]) => `CREATE TABLE "${table}" (${columns})`),
    ...INDEXES.map(([table, column]) => `CREATE INDEX "${table}_${column}_idx" ON "${table}" ("${column}")`),
  ]);
}

export async function replaceRows(
  { users, publishers, authors, books }: Data,
  execute: Execute,
  insert: (table: string, rows: object[]) => unknown,
): Promise<void> {
  const book = books.map(({ publisher, owner, authors: _linked, reviewedAt, ...row }) => ({
    ...row,
    publisherId: publisher,
    ownerId: owner,
    reviewedAt: reviewedAt && new Date(reviewedAt),
  }));
  const links = books.flatMap(({ id, authors: some }) =>
    some.map((author) => `(${[author, id].map(Number).join(', ')})`),
  );
  await inTurn(
    execute,
    Object.keys(COLUMNS)
      .toReversed()
      .map((table) => `DELETE FROM "${table}"`),
  );
  for (const [table, rows] of Object.entries({ user: users, publisher: publishers, author: authors, book }))
    for (const some of slicesOf<object>(rows)) await insert(table, some);
  await inTurn(
    execute,
    slicesOf(links).map((some) => `INSERT INTO "_AuthorToBook" ("A", "B") VALUES ${some.join(', ')}`),
  );
}

/** The next id of each table is then its highest plus one. */
export function restartIds(execute: Execute): Promise<void> {
  const restart = (table: string): string =>
    ({
      postgres: `SELECT setval('${table}_id_seq', COALESCE(MAX(id), 0) + 1, false) FROM "${table}"`,
      mysql: `ALTER TABLE "${table}" AUTO_INCREMENT = 1`,
      sqlite: `DELETE FROM sqlite_sequence WHERE name = '${table}'`,
    })[engine];
  return inTurn(execute, NUMBERED.map(restart));
}

export function slicesOf<Item>(items: readonly Item[]): Item[][] {
  const length = Math.ceil(items.length / ROWS_PER_INSERT);
  return Array.from({ length }, (_, index) => items.slice(index * ROWS_PER_INSERT, (index + 1) * ROWS_PER_INSERT));
}

async function inTurn(execute: Execute, statements: readonly string[]): Promise<void> {
  for (const sql of statements) await execute(engine === 'mysql' ? sql.replaceAll('"', '`') : sql);
}
