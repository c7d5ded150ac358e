import { randomBytes } from 'node:crypto';
import type { Book } from './models';
import { slugOf } from './slug';

/** The end of a new slug, which tells books with the same title apart. */
export function newSuffix(): string {
  return randomBytes(3).toString('hex');
}

/** What a new book is given, whether it comes from the form, a spreadsheet or the API. */
export function valuesOfNewBook(title: string, suffix = newSuffix()): Pick<Book, 'slug' | 'addedOn'> {
  return { slug: `${slugOf(title).slice(0, 100)}-${suffix}`, addedOn: new Date().toISOString().slice(0, 10) };
}
