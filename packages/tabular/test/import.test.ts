import fc from 'fast-check';
import { ownedBy, ValidationError } from 'express-cbv';
import { ImportView, type ImportReport, type ImportRow } from 'express-cbv/tabular';
import {
  BeforeInsert,
  BeforeUpdate,
  Column,
  CreateDateColumn,
  Entity,
  Generated,
  ManyToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { as, emptyShop, engines, errorsOf, insertBooks, serveTables, shop, useConnection } from './support/tables';

@Entity()
class Topic {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column('varchar', { length: 20, unique: true }) name!: string;
  @Column('simple-json', { nullable: true }) data!: unknown;
  @CreateDateColumn() madeAt!: Date;
  @ManyToOne(() => Topic) parent!: Topic | null;
}

@Entity()
class Heard {
  @PrimaryColumn('varchar', { length: 5 }) land!: string;
  @PrimaryColumn('int') number!: number;
  @Column('varchar', { length: 20 }) name!: string;
  @Generated('uuid') @Column('uuid') token!: string;
  @BeforeInsert() @BeforeUpdate() shout() {
    this.name = this.name.toUpperCase();
  }
}

const counts = ({ body: { created, updated, unchanged, skipped } }: any) => [created, updated, unchanged, skipped];

describe.each(engines)('an import into %s', (engine) => {
  const { Book, Publisher, Author, entities } = shop(engine);
  const connection = useConnection(engine, [...entities, Topic, Heard]);
  const books = () => connection.database.objects(Book);
  const COLUMNS = ['slug', 'title', 'pages', 'price', 'inPrint', { name: 'publisher', source: 'publisher.name' }];
  const serveBooks = (importing = {}, Import?: any) =>
    serveTables(connection.database, { model: Book, columns: COLUMNS }, { importKey: 'slug', ...importing }, Import);
  const stored = async () =>
    (await books().include('publisher').orderBy('slug').toArray()).map((book) =>
      [book.slug, book.title, book.pages, book.price, book.inPrint, book.publisher?.name, book.version].join(),
    );
  const BEFORE = ['a,A,1,1.00,true,,1', 'b,B,2,1.00,true,,1'];

  beforeEach(async () => {
    await emptyShop(connection);
    for (const name of ['North', 'South']) await connection.database.objects(Publisher).create({ name });
    for (const [index, slug] of ['a', 'b'].entries())
      await books().create({ slug, title: slug.toUpperCase(), pages: index + 1 });
  });

  const FILE = 'slug,title,pages,price,inPrint,publisher\na,A,1,1,yes,\nb,B2,,2.5,no,North\nc,C,3,,,South\n';

  it('creates, updates and leaves alone, with defaults and versions', async () => {
    expect(counts(await serveBooks().upload(FILE).expect(200))).toEqual([1, 1, 1, 0]);
    expect(await stored()).toEqual([BEFORE[0], 'b,B2,,2.50,false,North,2', 'c,C,3,1.00,true,South,1']);
  });

  it.each(['?dryRun=1', '?dry_run'])('shows with %s what would change, and stores nothing', async (query) => {
    const reply = await serveBooks().upload(FILE, query).expect(200);
    expect([counts(reply), await stored()]).toEqual([[1, 1, 1, 0], BEFORE]);
    expect(reply.body.changes[0]).toMatchObject({ row: 3, action: 'update', key: 'b' });
    expect(reply.body.changes[0].values).toContainEqual({ column: 'publisher', from: '', to: 'North' });
  });

  const BAD =
    'My books\n\nslug,title,pages,publisher\nc,"C\nc",3,North\n\nd,,many,West\nc,Again,1,\ne,E,1,,extra\nf,F\n';

  it('tells every error by the row that a spreadsheet shows, and stores nothing', async () => {
    const reply = await serveBooks().upload(BAD).expect(400);
    expect(errorsOf(reply)).toEqual([
      '6 title This field is required.',
      '6 pages Give a number, with no unit.',
      '6 publisher No Publisher has the name "West".',
      '7 slug Row 4 has the same key.',
      '8 null This row has 5 cells, and the header 4. A cell that holds the separator must be in quotes.',
      '9 null This row has 2 cells, and the header 4. It may be cut short.',
    ]);
    expect([counts(reply), await stored()]).toEqual([[0, 0, 0, 0], BEFORE]);
  });

  it('can skip bad rows, and caps their list', async () => {
    const reply = await serveBooks({ skipErrors: true, maxErrors: 2 }).upload(BAD).expect(200);
    expect([counts(reply), reply.body.errors.length, reply.body.moreErrors, (await stored()).length]).toEqual([
      [1, 0, 0, 4],
      2,
      4,
      3,
    ]);
  });

  it('finds the rows of a batch that the database refuses', async () => {
    const file = `slug,title\n${['p', 'a', 'q', 'r', 'p'].map((slug) => `${slug},T`).join('\n')}`;
    const reply = await serveBooks({ importKey: null, skipErrors: true }).upload(file);
    expect([counts(reply), errorsOf(reply)]).toEqual([
      [3, 0, 0, 2],
      [3, 6].map((row) => `${row} slug Another Book already has this slug.`),
    ]);
  });

  it('keeps to the scope, the object permissions and the choices, and claims new rows', async () => {
    const permissions = [
      ownedBy('pages'),
      { hasObjectPermission: (_request: any, _view: any, book: any) => book.title !== 'Locked' },
    ];
    const choices = (rows: any) => rows.filter({ name: 'North' });
    const columns = ['slug', 'title', 'pages', { name: 'publisher', source: 'publisher.name', choices }];
    await books().create({ slug: 'l', title: 'Locked', pages: 1 });
    const file = 'slug,title,pages,publisher\na,A,2,\nb,Taken,1,\nc,Mine,,North\nd,Theirs,2,\ne,E,1,South\nl,Open,1,';
    const reply = await serveBooks({ permissions, columns, skipErrors: true })
      .upload(file)
      .set(as({ id: 1 }));
    expect(errorsOf(reply)).toEqual([
      '2 null You may not give a row these values.',
      '3 slug Another Book already has this slug.',
      '5 null You may not give a row these values.',
      '6 publisher No Publisher has the name "South".',
      '7 null You do not have permission to do this.',
    ]);
    expect(await stored()).toEqual([...BEFORE, 'c,Mine,1,1.00,true,North,1', 'l,Locked,1,1.00,true,,1']);
    await serveBooks({ permissions: [] }).upload(FILE).expect(500);
  });

  it('matches by a generated key, takes relations by key, and may lack columns when it is partial', async () => {
    const { id } = await books().get({ slug: 'a' });
    const authors = [
      await connection.database.objects(Author).create({ name: 'X' }),
      await connection.database.objects(Author).create({ name: 'Y' }),
    ];
    const overrides = { columns: ['id', 'title', 'authors', 'version'], importKey: 'id' };
    const file = `id,authors,version\n${id},"${authors.map((author) => author.id).join('; ')}",99`;
    expect(errorsOf(await serveBooks(overrides).upload(file))).toEqual([
      expect.stringContaining('lacks the column "title"'),
    ]);
    await serveBooks({ ...overrides, partial: true })
      .upload(file)
      .expect(200);
    expect((await books().include('authors').get({ id })).authors.map(({ name }) => name)).toEqual(['X', 'Y']);
    expect(errorsOf(await serveBooks(overrides).upload('id,title\n,New\n999999,Lost'))).toEqual([
      '3 id No row has this key. Leave it empty for a new row.',
    ]);
  });

  it('runs the hooks in order, and takes back all when the last throws', async () => {
    const log: unknown[] = [];
    class Hooked extends ImportView<any> {
      override async *readRows(file: any) {
        for await (const row of super.readRows(file)) if (row.cells.slug !== 'Total') yield row;
      }
      override validateRow({ values }: ImportRow<any>) {
        if (values.pages === 13) throw new ValidationError({ pages: 'Unlucky.' });
      }
      override transformRow({ values }: ImportRow<any>) {
        return { ...values, title: `${values.title}!` };
      }
      override async saveRow(row: ImportRow<any>) {
        const book = await super.saveRow(row);
        log.push([book.title, typeof book.id]);
        return book;
      }
      override afterImport({ created }: ImportReport) {
        this.onCommit(() => log.push(created));
        if (this.query.fail) throw new ValidationError('Too many.');
      }
    }
    const app = serveBooks({}, Hooked);
    expect(errorsOf(await app.upload('slug,title,pages\nc,C,13'))).toEqual(['2 pages Unlucky.']);
    expect(errorsOf(await app.upload('slug,title\nc,C', '?fail=1'))).toEqual(['null null Too many.']);
    expect(await stored()).toEqual(BEFORE);
    await app.upload('slug,title\nc,C\nTotal,').expect(200);
    expect(log).toEqual([['C!', 'number'], ['C!', 'number'], 1]);
  });

  it('makes a few queries for many rows', async () => {
    const file = (title: string) =>
      `slug,title,publisher\n${Array.from({ length: 1000 }, (_, index) => `s${index},${title},North`).join('\n')}`;
    for (const title of ['New', 'Changed']) {
      const queries = await connection.record(() => serveBooks().upload(file(title)).expect(200));
      expect([queries.length < 30, await books().filter({ title }).count()]).toEqual([true, 1000]);
    }
  });

  it('refers to its own earlier rows, and runs the listeners and generators of the ORM', async () => {
    const { database } = connection;
    const topics = serveTables(
      database,
      { model: Topic, columns: ['name', 'data', { name: 'parent', source: 'parent.name' }] },
      { importKey: 'name' },
    );
    await topics.upload('name,parent,data\ntop,,"{""a"":1}"\nmid,top,\nlow,mid,').expect(200);
    expect(await database.objects(Topic).get({ parent__parent__name: 'top' })).toMatchObject({
      name: 'low',
      madeAt: expect.anything(),
    });
    await topics.upload('name,parent,data\ntop,low,[2]').expect(200);
    expect(await database.objects(Topic).get({ parent__name: 'low' })).toMatchObject({ data: [2] });
    const heard = serveTables(
      database,
      { model: Heard, columns: ['land', 'number', 'name'] },
      { importKey: ['land', 'number'] },
    );
    await heard.upload('land,number,name\nno,1,one\nse,1,two').expect(200);
    expect(counts(await heard.upload('land,number,name\nno,1,new\nse,1,TWO'))).toEqual([0, 1, 1, 0]);
    expect((await database.objects(Heard).toArray()).map(({ name }) => name)).toEqual(['NEW', 'TWO']);
  });

  describe.each(['csv', 'tsv', 'xlsx', 'json', 'jsonl'])('of its own export as %s', (format) => {
    const pieces = [
      '=',
      '+1',
      '-',
      '@',
      "'",
      '"',
      ',',
      ';',
      '\t',
      '\n',
      '\r\n',
      '\r',
      ' ',
      '\u00a0',
      '\v',
      'e\u0301',
      'é',
      '😀',
      '_x000D_',
      '<&>',
      'null',
      '007',
      '1.234',
      '[',
      '\\',
      'sep=;',
    ];
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(''));
    const date = fc.date({ min: new Date('1800-01-01'), max: new Date('2100-01-01'), noInvalidDate: true });
    const book = fc.record({
      title: text,
      slug: fc.option(text),
      pages: fc.option(fc.integer()),
      price: fc.integer({ min: -99_999_999, max: 99_999_999 }).map((cents) => (cents / 100).toFixed(2)),
      copies: fc.option(fc.bigInt({ min: -(2n ** 62n), max: 2n ** 62n }).map(String)),
      rating: fc.option(fc.oneof(fc.constant(1.125), fc.double({ noNaN: true, min: 1e-9, max: 1e20 }))),
      inPrint: fc.boolean(),
      publishedOn: date.map((day) => day.toISOString().slice(0, 10)),
      reviewedAt: fc.option(fc.date({ min: new Date('1975-01-01'), max: new Date('2037-01-01'), noInvalidDate: true })),
    });
    const columns = ['id', ...Object.keys(fc.sample(book, 1)[0]!), { name: 'authors', source: 'authors.name' }];

    it('changes no row', async () => {
      await emptyShop(connection);
      const authors = [];
      for (const name of fc.sample(text, { seed: 6, numRuns: 8 }))
        authors.push(await connection.database.objects(Author).create({ name }));
      const rows = fc.sample(book, { seed: Number(process.env.TEST_SEED ?? 6), numRuns: 60 });
      for (const [index, row] of rows.entries())
        await books().create({
          ...row,
          slug: row.slug === null ? null : `${row.slug}#${index}#${row.slug}`,
          authors: authors.slice(index % 8, index % 11),
        });
      for (const importKey of ['id', 'slug']) {
        const app = serveTables(
          connection.database,
          { model: Book, columns, timeZone: 'America/Chicago' },
          { importKey },
        );
        if (importKey === 'slug') await books().filter({ slug: null }).delete();
        const reply = await app.upload(await app.download(format));
        expect([errorsOf(reply), counts(reply)]).toEqual([[], [0, 0, await books().count(), 0]]);
      }
    });

    it('gives an empty table the same values', async () => {
      await emptyShop(connection);
      const titles = ['=2+3', "'=A1", "'quoted", '-5', '@me', '+47 1', 'a\vb', 'x\ny', '_x0041_', '007'];
      const rows = fc.sample(book, { seed: 7, numRuns: titles.length });
      await insertBooks(connection, titles.length, (id) => ({
        ...rows[id - 1],
        slug: `s${id}`,
        title: titles[id - 1],
      }));
      const app = serveTables(connection.database, { model: Book, columns: columns.slice(1) }, { importKey: 'slug' });
      const [file, before] = [await app.download(format), await app.download('json')];
      await emptyShop(connection);
      expect(errorsOf(await app.upload(file, '?decimalMark=.'))).toEqual([]);
      expect(String(await app.download('json'))).toBe(String(before));
    });
  });
});
