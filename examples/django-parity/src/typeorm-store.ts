import { typeorm } from 'express-cbv/typeorm';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataSource, type DataSourceOptions, type EntityManager, type ObjectLiteral } from 'typeorm';
import { databaseUrl, engine } from './columns';
import { Author, Book, Publisher, User } from './models';
import type { Data, Store } from './store';

const ROWS_PER_INSERT = 500;

export async function typeormStore(): Promise<Store> {
  const dataSource = new DataSource({ ...connection(), entities: [User, Publisher, Author, Book], synchronize: true });
  await dataSource.initialize();
  const database = typeorm(dataSource);
  return {
    database,
    async reset(data) {
      const tables = tablesOf(data);
      await database.transaction(() => replaceRows(database.manager, tables));
      for (const table of ['user', 'publisher', 'author', 'book']) await dataSource.query(restartIds(table));
    },
  };
}

function connection(): DataSourceOptions {
  if (engine === 'postgres') return { type: 'postgres', url: databaseUrl };
  if (engine === 'mariadb') return { type: 'mariadb', url: databaseUrl, timezone: 'Z' };
  const folder = mkdtempSync(join(tmpdir(), 'django-parity-'));
  process.on('exit', () => {
    rmSync(folder, { recursive: true });
  });
  return { type: 'better-sqlite3', database: join(folder, 'parity.sqlite'), enableWAL: true };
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
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      const some = rows.slice(start, start + ROWS_PER_INSERT);
      await manager.createQueryBuilder().insert().into(table, columns).values(some).updateEntity(false).execute();
    }
  }
}

function restartIds(table: string): string {
  return {
    postgres: `SELECT setval('${table}_id_seq', COALESCE(MAX(id), 0) + 1, false) FROM "${table}"`,
    mariadb: `ALTER TABLE \`${table}\` AUTO_INCREMENT = 1`,
    sqlite: `DELETE FROM sqlite_sequence WHERE name = '${table}'`,
  }[engine];
}
