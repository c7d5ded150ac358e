import type { Database } from 'express-cbv';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Author, Book, Publisher } from './models';

/** The titles, authors and years are real. The publishers and prices are made up. */
interface Catalogue {
  authors: { name: string; born: number; died: number }[];
  books: { title: string; authors: string[]; year: number; genre: string; publisher: string; price: string }[];
}

/** Fills a database that has no authors yet, whole or not at all. */
export async function seed(database: Database): Promise<void> {
  const [authors, publishers, books] = [database.objects(Author), database.objects(Publisher), database.objects(Book)];
  if (await authors.exists()) return;
  const catalogue = JSON.parse(await readFile(join(__dirname, '../data/catalogue.json'), 'utf8')) as Catalogue;

  await database.transaction(async () => {
    for (const author of catalogue.authors) await authors.create({ ...author, slug: slugOf(author.name) });
    for (const name of new Set(catalogue.books.map((book) => book.publisher))) {
      await publishers.create({ name, slug: slugOf(name) });
    }
    for (const book of catalogue.books) {
      await books.create({
        ...book,
        slug: slugOf(book.title),
        publisher: await publishers.get({ name: book.publisher }),
        authors: await authors.filter({ name__in: book.authors }).toArray(),
      });
    }
  });
}

function slugOf(name: string): string {
  const plain = name.normalize('NFD').replace(/[\p{Mark}']/gu, '');
  return plain.toLowerCase().replace(/[^a-z\d]+/g, '-');
}
