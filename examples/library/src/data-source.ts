import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { Author, Book, Chapter, Publisher, Review, Token, User } from './models';

/** `url` is `postgres://…`, `mysql://…` or `sqlite:FILE`. Without one, a SQLite file is kept beside the app. */
export function createDataSource(url = ''): DataSource {
  const entities = [User, Token, Publisher, Author, Book, Chapter, Review];
  // `synchronize` makes the tables. An app with data to lose uses migrations instead.
  const options = { entities, entityPrefix: 'library_', synchronize: true };
  if (/^postgres(ql)?:/.test(url)) return new DataSource({ ...options, type: 'postgres', url });
  if (/^(mysql|mariadb):/.test(url))
    return new DataSource({ ...options, type: url.startsWith('mysql') ? 'mysql' : 'mariadb', url });
  if (url !== '' && !url.startsWith('sqlite:'))
    throw new Error('DATABASE_URL must start with postgres:, mysql: or sqlite:.');
  const database = url.slice('sqlite:'.length) || join(__dirname, '../library.sqlite');
  return new DataSource({ ...options, type: 'better-sqlite3', database });
}
