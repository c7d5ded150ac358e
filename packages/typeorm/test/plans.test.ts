import { EntitySchema, QueryFailedError } from 'typeorm';
import { typeorm } from 'express-cbv/typeorm';
import { connect, engines, servers, useConnection } from './support/engines';

const id = { type: Number, primary: true, generated: true } as const;
const Place = new EntitySchema<any>({ name: 'Place', columns: { city: { type: String, nullable: true } } });
const Shelf = new EntitySchema<any>({
  name: 'Shelf',
  columns: { id, secret: { type: String, select: false, default: 'x' } },
  embeddeds: { place: { schema: Place } },
  relations: { items: { type: 'one-to-many', target: 'Item', inverseSide: 'shelf' } },
});
const Tag = new EntitySchema<any>({
  name: 'Tag',
  columns: { code: { type: String, length: 10, primary: true }, goneAt: { type: Date, deleteDate: true } },
  relations: { items: { type: 'many-to-many', target: 'Item', inverseSide: 'tags' } },
});
const Item = new EntitySchema<any>({
  name: 'Item',
  columns: {
    id,
    price: { type: 'decimal', precision: 8, scale: 2, nullable: true },
    big: { type: 'bigint', nullable: true },
    isNew: { type: Boolean, default: false },
    day: { type: 'date', nullable: true },
    at: { type: Date, nullable: true },
    data: { type: 'simple-json', nullable: true },
    cents: { type: Number, nullable: true, transformer: { from: (n) => n ?? 'none', to: (n) => n } },
  },
  relations: {
    shelf: { type: 'many-to-one', target: 'Shelf', inverseSide: 'items', eager: true },
    tags: { type: 'many-to-many', target: 'Tag', inverseSide: 'items', joinTable: true },
  },
});
let luckyId = 0;
const Draw = new EntitySchema<any>({
  name: 'Draw',
  columns: {
    id,
    gap: { type: Number, virtualProperty: true, query: (alias) => `SELECT ABS(${alias}.id - ${luckyId})` },
  },
});
const ENTITIES = [Shelf, Tag, Item, Draw];

describe.each(engines)('planned reads on %s', (engine) => {
  const connection = useConnection(engine, ENTITIES);
  const rowsOf = (model: EntitySchema) => connection.database.objects<any>(model);

  beforeAll(async () => {
    const shelf = await rowsOf(Shelf).create({ place__city: 'Oslo' });
    await rowsOf(Shelf).create({});
    const tags = [];
    for (const code of ['b', 'a', 'gone']) tags.push(await rowsOf(Tag).create({ code }));
    const values = { price: '0.50', big: '9007199254740993', day: '2020-02-29', at: new Date(86_400_000), data: [{}] };
    await rowsOf(Item).create({ ...values, shelf, tags, cents: 5 });
    await rowsOf(Item).create({ shelf, tags: tags.slice(1) });
    await rowsOf(Item).create({});
    await rowsOf(Tag).filter({ code: 'gone' }).delete();
  });

  it.each([
    [Item, []],
    [Item, ['tags', 'shelf__items__tags']],
    [Shelf, ['items__tags__items']],
    [Tag, ['items']],
  ])("give what TypeORM's builder gives (%#)", async (model, names) => {
    const read = () =>
      rowsOf(model)
        .include(...names)
        .toArray();
    const planned = await read();
    connection.dataSource.subscribers.push({ afterLoad: () => undefined });
    const built = await read().finally(() => connection.dataSource.subscribers.pop());
    expect(planned).toStrictEqual(built);
    expect(planned.length).toBeGreaterThan(1);
  });

  it('ask a virtual column for its SQL each time', async () => {
    for (luckyId of [1, 2]) await rowsOf(Draw).create({});
    for (luckyId of [1, 2]) expect((await rowsOf(Draw).orderBy('gap').first()).id).toBe(luckyId);
  });

  it('are logged, and never remember a row', async () => {
    const count = () => rowsOf(Shelf).filter({ place__city: 'Rome' }).count();
    expect(await connection.record(() => rowsOf(Item).include('tags').toArray())).toHaveLength(2);
    expect([
      await count(),
      await rowsOf(Shelf).filter({ pk: 2 }).update({ place__city: 'Rome' }),
      await count(),
    ]).toEqual([0, 1, 1]);
  });

  it('and writes reach the log, and a subscriber that listens to queries', async () => {
    const { dataSource } = connection;
    const heard: string[] = [];
    const verbOf = (sql: string) =>
      /BEGIN|START|UPDATE|COMMIT/.exec(sql.slice(0, 6))?.[0].replace('START', 'BEGIN') ?? [];
    const write = () => rowsOf(Item).filter({ pk: 1 }).update({ isNew: false });
    const log = jest.spyOn(dataSource.logger, 'logQuery');
    await write();
    const logged = log.mock.calls.map(([sql]) => sql);
    log.mockRestore();
    dataSource.subscribers.push({ beforeQuery: ({ query }) => void heard.push(query) });
    await write().finally(() => dataSource.subscribers.pop());
    expect(logged.flatMap(verbOf)).toEqual(['BEGIN', 'UPDATE', 'COMMIT']);
    expect(heard.flatMap(verbOf)).toEqual(['BEGIN', 'UPDATE', 'COMMIT']);
  });

  it("fail with TypeORM's error", async () => {
    await connection.dataSource.query('ALTER TABLE shelf RENAME TO moved');
    await expect(rowsOf(Shelf).toArray()).rejects.toBeInstanceOf(QueryFailedError);
    await connection.dataSource.query('ALTER TABLE moved RENAME TO shelf');
  });
});

(servers.includes('postgres') ? describe : describe.skip)('prepared statements', () => {
  let connection: Awaited<ReturnType<typeof connect>>;
  const prepared = async () => (await connection.dataSource.query('SELECT name FROM pg_prepared_statements')).length;
  const readOften = async (offset = 0) => {
    let rows;
    for (let time = 0; time < 25; time++) rows = await connection.database.objects(Tag).slice(offset).toArray();
    return rows;
  };
  beforeEach(async () => {
    connection = await connect('postgres', ENTITIES, { poolSize: 1 });
    await connection.database.objects(Tag).create({ code: 'a' });
  });
  afterEach(() => connection.close());

  it('are made of frequent reads, and only of so many', async () => {
    await connection.database.objects(Item).count();
    expect(await prepared()).toBe(0);
    for (let offset = 0; offset < 210; offset++) await readOften(offset);
    expect(await prepared()).toBe(200);
  });

  it('can be switched off', async () => {
    for (const slip of [{ preparedStatement: false }, { preparedStatements: 'false' }])
      expect(() => typeorm(connection.dataSource, slip as any)).toThrow('preparedStatements');
    typeorm(connection.dataSource, { preparedStatements: false });
    await readOften();
    expect(await prepared()).toBe(0);
  });

  it("are made inside transactions only with 'always'", async () => {
    await connection.database.transaction(readOften);
    expect(await prepared()).toBe(0);
    typeorm(connection.dataSource, { preparedStatements: 'always' });
    await connection.database.transaction(readOften);
    expect(await prepared()).toBe(1);
  });

  it.each([
    ['a column changes its type', 'ALTER TABLE tag ALTER code TYPE text'],
    ['a pooler has lost them', 'DEALLOCATE ALL'],
  ])("fail one transaction with 'always' when %s", async (_cause, sql) => {
    typeorm(connection.dataSource, { preparedStatements: 'always' });
    const readTwoKinds = () => connection.database.transaction(async () => [await readOften(), await readOften(1)]);
    await readTwoKinds();
    await connection.dataSource.query(sql);
    await expect(readTwoKinds()).rejects.toThrow(/cached plan|prepared statement/);
    expect(await readTwoKinds()).toEqual([[{ code: 'a', goneAt: null }], []]);
  });

  it('fail no read when the type of a parameter is dropped', async () => {
    const read = () => connection.database.objects(Tag).filter({ code: 'a' }).count();
    const retype = (type: string) =>
      `CREATE TYPE ${type} AS ENUM ('a'); ALTER TABLE tag ALTER code TYPE ${type} USING 'a';`;
    await connection.dataSource.query(`DROP TABLE item_tags_tag; ${retype('old')}`);
    for (let time = 0; time < 25; time++) await read();
    await connection.dataSource.query(`${retype('new')} DROP TYPE old`);
    expect(await read()).toBe(1);
  });

  it.each([
    ['a column changes its type', 'ALTER TABLE tag ALTER code TYPE text'],
    ['a pooler has lost them', 'DEALLOCATE ALL'],
  ])('fail no read when %s', async (_cause, sql) => {
    await readOften();
    await connection.dataSource.query(sql);
    expect(await readOften()).toEqual([{ code: 'a', goneAt: null }]);
  });
});
