import { setTimeout as delay } from 'node:timers/promises';
import { ProtectedError, ValidationError } from 'express-cbv';
import { engines, useConnection } from './support/engines';
import { emptyShop, ids, insertBooks, shop } from './support/shop';

describe.each(engines)('writing on %s', (engine) => {
  const { Book, Author, Publisher, entities } = shop(engine);
  const connection = useConnection(engine, entities, { poolSize: 3, timeout: 200 });
  const books = () => connection.database.objects(Book);
  const publishers = () => connection.database.objects(Publisher);
  const titles = async () => (await books().orderBy('title').toArray()).map((book) => book.title);
  const errorsOf = (write: Promise<unknown>) =>
    write.then(
      () => 'stored',
      (error: unknown) => (error instanceof ValidationError ? Object.keys(error.errors) : error),
    );
  beforeEach(() => emptyShop(connection));

  it('gives a new row as it was stored, with its defaults and what is included', async () => {
    const publisher = await publishers().create({ name: 'North' });
    const book = await books().include('publisher').create({ title: 'Emma', price: '5.5', publisher: publisher.id });
    expect(book).toMatchObject({
      title: 'Emma',
      price: '5.50',
      inPrint: true,
      version: 1,
      pages: null,
      publisher: { name: 'North' },
    });
  });

  it('leaves alone a row whose key is given to create', async () => {
    const { id } = await books().create({ title: 'Emma' });
    expect(await errorsOf(books().create({ id, title: 'Other' }))).toEqual(['id']);
    expect(await titles()).toEqual(['Emma']);
  });

  it('updates only the columns that changed, and the version with them', async () => {
    await books().create({ title: 'Emma', pages: 10, price: '2.50' });
    const queries = await connection.record(() => books().update({ title: 'Emma', pages: 20, price: '2.50' }));
    const updates = queries.filter((sql) => sql.startsWith('UPDATE'));
    expect(updates).toEqual([expect.stringMatching(/SET .pages. = \S+, .version. = .version. \+ 1 WHERE/)]);
    expect(await books().update({ pages: 20 })).toBe(1);
    expect(await books().get()).toMatchObject({ pages: 20, version: 2 });
  });

  it('sets and clears relations', async () => {
    const publisher = await publishers().create({ name: 'North' });
    const authors = connection.database.objects(Author);
    const [larch, alder] = [await authors.create({ name: 'Larch' }), await authors.create({ name: 'Alder' })];
    await books().create({ title: 'Emma', authors: [larch] });
    await books().update({ publisher, authors: [alder.id, String(alder.id)] });
    expect(await books().include('publisher', 'authors').get()).toMatchObject({
      publisher: { name: 'North' },
      authors: [{ name: 'Alder' }],
    });
    await books().update({ publisher: null, authors: [] });
    expect(await books().include('publisher', 'authors').get()).toMatchObject({ publisher: null, authors: [] });
  });

  it('updates and deletes more rows than one batch', async () => {
    await insertBooks(connection, 450);
    expect(await books().filter({ pages: null, id__gt: 10 }).update({ pages: 1 })).toBe(440);
    expect(await books().filter({ pages: 1 }).delete()).toBe(440);
    expect(await books().count()).toBe(10);
  });

  it('names the field of a value that cannot be stored, or of a row that is not there', async () => {
    expect(await errorsOf(books().create({ title: 'a\0', pages: 1.5, publishedOn: '2021-02-30' }))).toEqual([
      'title',
      'pages',
      'publishedOn',
    ]);
    expect(await errorsOf(books().create({ title: 'Emma', publisher: 999 }))).toEqual(['publisher']);
    expect(await errorsOf(books().create({ title: 'Emma', authors: ['abc'] }))).toEqual(['authors']);
    expect(await titles()).toEqual([]);
  });

  it("gives a unique violation as that field's error, also in a race", async () => {
    const outcomes = await Promise.all(
      [1, 2, 3, 4].map(() => errorsOf(books().create({ title: 'Emma', slug: 'emma' }))),
    );
    expect(outcomes.map(String).sort()).toEqual(['slug', 'slug', 'slug', 'stored']);
    await publishers().create({ name: 'North', email: 'a' });
    expect(await errorsOf(publishers().create({ name: 'North', email: 'a' }))).toEqual(['non_field_errors']);
  });

  it('refuses with 409 to delete a row that others refer to, and deletes none', async () => {
    await publishers().create({ name: 'Idle' });
    await books().create({ title: 'Emma', publisher: await publishers().create({ name: 'North' }) });
    const error = await publishers()
      .delete()
      .catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(ProtectedError);
    expect([(error as ProtectedError).status, await publishers().count()]).toEqual([409, 2]);
  });

  it('lets one of many conditional updates win', async () => {
    await books().create({ title: 'Emma' });
    const counts = await Promise.all(
      [1, 2, 3, 4, 5, 6].map((pages) => books().filter({ version: 1 }).update({ pages })),
    );
    expect(counts.sort()).toEqual([0, 0, 0, 0, 0, 1]);
  });

  it('loses neither of two updates of different columns', async () => {
    await books().create({ title: 'Emma' });
    await Promise.all([books().update({ title: 'Changed' }), books().update({ pages: 5 })]);
    expect(await books().get()).toMatchObject({ title: 'Changed', pages: 5, version: 3 });
  });

  describe('a transaction', () => {
    const transaction = <T>(work: () => Promise<T>) => connection.database.transaction(work);
    const failing = (work: () => Promise<unknown>) =>
      expect(
        transaction(async () => {
          await work();
          throw new Error('undo');
        }),
      ).rejects.toThrow('undo');

    it("holds querysets and the ORM's manager, across await", async () => {
      await failing(async () => {
        await books().create({ title: 'A' });
        await delay(5);
        await connection.database.manager.save(Book, { title: 'B' });
        expect(await titles()).toEqual(['A', 'B']);
      });
      expect(await titles()).toEqual([]);
    });

    it('nests by savepoint, and survives a caught violation', async () => {
      await transaction(async () => {
        await books().create({ title: 'A', slug: 'a' });
        await failing(() => books().create({ title: 'B' }));
        expect(await errorsOf(books().create({ title: 'C', slug: 'a' }))).toEqual(['slug']);
        await books().create({ title: 'D' });
      });
      expect(await titles()).toEqual(['A', 'D']);
    });

    it('keeps apart the savepoints of writes that run at once', async () => {
      await transaction(() =>
        Promise.all(['a', 'b', 'a', 'c'].map((slug) => errorsOf(books().create({ title: slug, slug })))),
      );
      expect(await titles()).toEqual(['a', 'b', 'c']);
    });

    it('stores nothing from a branch that goes on after another has failed', async () => {
      let straggler!: Promise<unknown>;
      await failing(() => Promise.resolve(void (straggler = delay(30).then(() => books().create({ title: 'Late' })))));
      await expect(straggler).rejects.toThrow('rolled back');
      expect(await titles()).toEqual([]);
    });

    it('runs onCommit only after the outermost commit', async () => {
      const ran: unknown[] = [];
      const note = (name: string) =>
        Promise.resolve(connection.database.onCommit(async () => ran.push(name, await books().count())));
      await failing(() => note('rolled back'));
      await transaction(async () => {
        await transaction(() => note('kept'));
        await failing(() => note('savepoint rolled back'));
        await books().create({ title: 'A' });
        expect(ran).toEqual([]);
      });
      expect(ran).toEqual(['kept', 1]);
    });

    it('never reports a commit that did not happen', async () => {
      const outcome = await transaction(async () => {
        await books().create({ title: 'A' });
        await connection.database.manager.query('SELECT * FROM nowhere').catch(() => undefined);
      }).then(
        () => ['A'],
        () => [],
      );
      expect(await titles()).toEqual(outcome);
    });

    it("loses no other request's rows when it rolls back, with more writers than connections", async () => {
      const repository = connection.dataSource.getRepository(Book);
      await Promise.all(
        [0, 1, 2, 3, 4, 5].flatMap((index) => [
          failing(async () => {
            await books().create({ title: 'lost' });
            await delay(5);
          }),
          delay(index * 3).then(() => transaction(() => books().create({ title: 'kept' }))),
          delay(index * 4).then(() => repository.insert({ title: 'kept' })),
          delay(index * 4).then(async () => expect(await ids(books().filter({ title: 'lost' }))).toEqual([])),
        ]),
      );
      expect(await titles()).toEqual(Array(12).fill('kept'));
    });

    it('is not swallowed by a transaction that the app opened through TypeORM', async () => {
      const own = connection.dataSource.transaction(async (manager) => {
        await manager.insert(Book, { title: 'lost' });
        await delay(30);
        throw new Error('undo');
      });
      await Promise.all([expect(own).rejects.toThrow('undo'), delay(10).then(() => books().create({ title: 'kept' }))]);
      expect(await titles()).toEqual(['kept']);
    });

    if (engine === 'sqlite') {
      it('says so, instead of hanging, when a queryset writes inside one of those', async () => {
        await expect(connection.dataSource.transaction(() => books().create({ title: 'A' }))).rejects.toThrow(
          'database.transaction()',
        );
      });

      it("takes in the app's direct writes, since they have no other connection", async () => {
        await failing(() => connection.dataSource.getRepository(Book).save({ title: 'A' }));
        expect(await titles()).toEqual([]);
      });
    }
  });
});
