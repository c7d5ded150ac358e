import { DataSource, EntitySchema } from 'typeorm';
import { typeorm } from 'express-cbv/typeorm';
import { connect, servers } from './support/engines';
import { shop } from './support/shop';

describe('a data source', () => {
  const { Book, entities } = shop('sqlite');
  const sqlite = () => new DataSource({ type: 'better-sqlite3', database: ':memory:', entities, synchronize: true });

  it('can be given querysets before it has connected, and connect twice', async () => {
    const dataSource = sqlite();
    const books = typeorm(dataSource).objects(Book).filter({ title__iexact: 'É' });
    await expect(books.count()).rejects.toThrow('dataSource.initialize()');
    for (const title of ['é', 'É']) {
      await dataSource.initialize();
      await books.create({ title });
      expect(await books.toArray()).toMatchObject([{ title }]);
      await dataSource.destroy();
    }
  });

  it('names a class that is not one of its entities', async () => {
    const dataSource = await sqlite().initialize();
    class Stranger {
      id = 1;
    }
    await expect(typeorm(dataSource).objects(Stranger).count()).rejects.toThrow(
      'Stranger is not an entity of this data source',
    );
    await dataSource.destroy();
  });

  it('is what typeorm() must be given', () => {
    expect(() => typeorm({ type: 'postgres' } as any)).toThrow('takes a DataSource');
  });
});

for (const engine of servers) {
  it(`reads from a replica on ${engine}, except in a transaction`, async () => {
    const { Book, entities } = shop(engine);
    const [master, replica] = [await connect(engine, entities), await connect(engine, entities)];
    const replication = { master: { url: master.url }, slaves: [{ url: replica.url }] };
    const dataSource = await new DataSource({ type: engine, replication, entities }).initialize();
    try {
      const database = typeorm(dataSource);
      const books = database.objects(Book).include('authors');
      await replica.database.objects(Book).create({ title: 'On the replica' });
      expect((await books.create({ title: 'On the master' })).title).toBe('On the master');
      expect(await books.toArray()).toEqual(await dataSource.manager.find(Book, { relations: { authors: true } }));
      expect((await books.get()).title).toBe('On the replica');
      expect((await database.transaction(() => books.get())).title).toBe('On the master');
    } finally {
      await Promise.all([dataSource.destroy(), master.close(), replica.close()]);
    }
  });

  it(`matches no row on ${engine} for text that a column refuses`, async () => {
    const code =
      engine === 'postgres' ? ({ type: 'inet' } as const) : ({ type: 'varchar', charset: 'latin1' } as const);
    const Legacy = new EntitySchema<{ code: string }>({
      name: 'Legacy',
      columns: { code: { ...code, primary: true } },
    });
    const connection = await connect(engine, [Legacy]);
    try {
      const rows = connection.database.objects(Legacy);
      const stored = await rows.create({ code: engine === 'postgres' ? '127.0.0.1' : 'é' });
      expect(await rows.get({ code: stored.code })).toEqual(stored);
      for (const key of ['code', 'code__iexact', 'code__contains'])
        expect(await rows.filter({ [key]: '😀' }).count()).toBe(0);
    } finally {
      await connection.close();
    }
  });
}
