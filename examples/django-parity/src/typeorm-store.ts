import { typeorm } from 'express-cbv/typeorm';
import { DataSource, type DataSourceOptions, type EntityManager, type ObjectLiteral } from 'typeorm';
import { Author, Book, Publisher, User } from './entities';
import { databaseUrl, engine, prepareMysql, temporaryFile } from './settings';
import type { Data, Store } from './store';
import { restartIds, slicesOf } from './tables';

export async function typeormStore(): Promise<Store> {
  const dataSource = new DataSource({
    ...(await connection()),
    entities: [User, Publisher, Author, Book],
    synchronize: true,
  });
  await dataSource.initialize();
  const database = typeorm(dataSource);
  return {
    database,
    async reset(data) {
      const tables = tablesOf(data);
      await database.transaction(() => replaceRows(database.manager, tables));
      await restartIds((sql) => dataSource.query(sql));
    },
  };
}

async function connection(): Promise<DataSourceOptions> {
  if (engine === 'postgres') return { type: 'postgres', url: databaseUrl };
  if (engine === 'mysql') return { type: await prepareMysql(), url: databaseUrl, timezone: 'Z' };
  return { type: 'better-sqlite3', database: temporaryFile(), enableWAL: true };
}

function tablesOf({ users, publishers, authors, books }: Data): [string, readonly ObjectLiteral[]][] {
  return [
    ['user', users],
    ['publisher', publishers],
    ['author', authors],
    ['book', books.map((book) => ({ ...book, publisher: { id: book.publisher }, owner: { id: book.owner } }))],
    ['book_authors', books.flatMap((book) => book.authors.map((authorId) => ({ bookId: book.id, authorId })))],
  ];
}

async function replaceRows(manager: EntityManager, tables: [string, readonly ObjectLiteral[]][]): Promise<void> {
  for (const [table] of tables.toReversed()) await manager.createQueryBuilder().delete().from(table).execute();
  for (const [table, rows] of tables) {
    const columns = manager.getRepository(table).metadata.columns.map((column) => column.propertyPath);
    for (const some of slicesOf(rows)) {
      await manager.createQueryBuilder().insert().into(table, columns).values(some).updateEntity(false).execute();
    }
  }
}
