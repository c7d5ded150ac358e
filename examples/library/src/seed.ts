import type { Database } from 'express-cbv';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Author, Book, Publisher, User } from './models';
import { hashPassword } from './passwords';
import { slugOf } from './slug';

/** The titles, authors and years are real. The publishers, the prices and the days on which books were added are made up. */
interface Catalogue {
  authors: { name: string; born: number; died: number }[];
  books: { title: string; authors: string[]; year: number; genre: string; publisher: string; price: string }[];
}

/** Adds the demo account, and fills a database that has no authors yet, whole or not at all. */
export async function seed(database: Database): Promise<void> {
  const [authors, publishers, books] = [database.objects(Author), database.objects(Publisher), database.objects(Book)];
  const users = database.objects(User);
  if (!(await users.exists()))
    await users.create({ username: 'demo', passwordHash: await hashPassword('open sesame') });
  if (await authors.exists()) return;
  const catalogue = JSON.parse(await readFile(join(__dirname, '../data/catalogue.json'), 'utf8')) as Catalogue;

  await database.transaction(async () => {
    for (const author of catalogue.authors) await authors.create({ ...author, slug: slugOf(author.name) });
    for (const name of new Set(catalogue.books.map((book) => book.publisher))) {
      await publishers.create({ name, slug: slugOf(name) });
    }
    for (const [index, book] of catalogue.books.entries()) {
      await books.create({
        ...book,
        slug: slugOf(book.title),
        addedOn: new Date(Date.UTC(2023, 0, 9 + index * 6)).toISOString().slice(0, 10),
        publisher: await publishers.get({ name: book.publisher }),
        authors: await authors.filter({ name__in: book.authors }).toArray(),
      });
    }
  });
}
