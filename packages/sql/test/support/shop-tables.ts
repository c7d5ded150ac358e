import { scratchDatabase, type Engine } from '../../../typeorm/test/support/engines';

/** The tables of the adapter suite, for the ORMs that do not make their own here. */
function tablesOn(engine: Engine) {
  const [id, collation, instant] = {
    postgres: ['serial PRIMARY KEY', 'COLLATE "C"', 'timestamptz'],
    mariadb: ['integer PRIMARY KEY AUTO_INCREMENT', 'COLLATE utf8mb4_nopad_bin', 'datetime(6)'],
    sqlite: ['integer PRIMARY KEY AUTOINCREMENT', '', 'datetime'],
  }[engine];
  const text = `varchar(100) ${collation}`;
  return [
    `publisher (id ${id}, name ${text} NOT NULL, email ${text}, CONSTRAINT publisher_name_email_key UNIQUE (name, email))`,
    `author (id ${id}, name ${text} NOT NULL, born_in integer)`,
    `book (id ${id}, title ${text} NOT NULL, slug ${text}, pages integer, price ${engine === 'sqlite' ? 'decimal' : 'decimal(8, 2)'} NOT NULL DEFAULT 1, copies bigint,
      rating double precision, "inPrint" boolean NOT NULL DEFAULT true, "publishedOn" date, "reviewedAt" ${instant},
      "publisherId" integer REFERENCES publisher (id), CONSTRAINT book_slug_key UNIQUE (slug))`,
    `credit ("bookId" integer NOT NULL REFERENCES book (id), "authorId" integer NOT NULL REFERENCES author (id), PRIMARY KEY ("bookId", "authorId"))`,
    `_follows ("A" integer NOT NULL REFERENCES author (id) ON DELETE CASCADE, "B" integer NOT NULL REFERENCES author (id) ON DELETE CASCADE, PRIMARY KEY ("A", "B"))`,
  ].map((table) => `CREATE TABLE ${engine === 'mariadb' ? table.replaceAll('"', '`') : table}`);
}

/** What SQLite's types cannot say of a book. */
export function bookFieldsOn(engine: Engine) {
  return engine === 'sqlite' ? ({ price: { precision: 8, scale: 2 }, publishedOn: 'date' } as const) : {};
}

/** Opens an empty shop before the tests of a `describe`, and drops it after them. */
export function useShop(engine: Engine, open: (url: string) => any) {
  const shop: any = {};
  let scratch: Awaited<ReturnType<typeof scratchDatabase>> | undefined;
  beforeAll(async () => {
    scratch = engine === 'sqlite' ? undefined : await scratchDatabase(engine);
    Object.assign(shop, open(scratch?.url ?? ':memory:'));
    for (const sql of tablesOn(engine)) await shop.execute(sql);
  }, 120_000);
  afterAll(async () => {
    await shop.close();
    await scratch?.drop();
  });
  return shop;
}
