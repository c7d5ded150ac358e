import { rawDatabase, type RawDatabase } from '../../../main/test/support/raw-database';
import { type Engine, MYSQL_BINARY } from '../../../typeorm/test/support/engines';

/** The tables of the adapter suite, for the ORMs that do not make their own here. */
function tablesOn(engine: Engine) {
  const [id, collation, instant] = {
    postgres: ['serial PRIMARY KEY', 'COLLATE "C"', 'timestamptz'],
    mysql: ['integer PRIMARY KEY AUTO_INCREMENT', `COLLATE ${MYSQL_BINARY}`, 'datetime(6)'],
    sqlite: ['integer PRIMARY KEY AUTOINCREMENT', '', 'datetime'],
  }[engine];
  const text = `varchar(100) ${collation}`;
  // MySQL ignores a REFERENCES in the definition of a column.
  const refers = (column: string, table: string) => `FOREIGN KEY ("${column}") REFERENCES ${table} (id)`;
  return [
    `publisher (id ${id}, name ${text} NOT NULL, email ${text}, CONSTRAINT publisher_name_email_key UNIQUE (name, email))`,
    `author (id ${id}, name ${text} NOT NULL, born_in integer)`,
    `book (id ${id}, title ${text} NOT NULL, slug ${text}, pages integer, price ${engine === 'sqlite' ? 'decimal' : 'decimal(8, 2)'} NOT NULL DEFAULT 1, copies bigint,
      rating double precision, "inPrint" boolean NOT NULL DEFAULT true, "publishedOn" date, "reviewedAt" ${instant},
      "publisherId" integer, CONSTRAINT book_slug_key UNIQUE (slug), ${refers('publisherId', 'publisher')})`,
    `credit ("bookId" integer NOT NULL, "authorId" integer NOT NULL, PRIMARY KEY ("bookId", "authorId"),
      ${refers('bookId', 'book')}, ${refers('authorId', 'author')})`,
    `_follows ("A" integer NOT NULL, "B" integer NOT NULL, PRIMARY KEY ("A", "B"),
      ${refers('A', 'author')} ON DELETE CASCADE, ${refers('B', 'author')} ON DELETE CASCADE)`,
  ].map((table) => `CREATE TABLE ${engine === 'mysql' ? table.replaceAll('"', '`') : table}`);
}

/** What SQLite's types cannot say of a book. */
export function bookFieldsOn(engine: Engine) {
  return engine === 'sqlite' ? ({ price: { precision: 8, scale: 2 }, publishedOn: 'date' } as const) : {};
}

/** Opens an empty shop before the tests of a `describe`, and drops it after them. */
export function useShop(engine: Engine, open: (url: string) => any) {
  const shop: any = {};
  let scratch: RawDatabase;
  beforeAll(async () => {
    scratch = await rawDatabase(engine);
    Object.assign(shop, open(scratch.url));
    for (const sql of tablesOn(engine)) await shop.execute(sql);
  }, 120_000);
  afterAll(async () => {
    await shop.close();
    await scratch.drop();
  });
  return shop;
}
