import { memory, type MemoryTable } from 'express-cbv';
import { FIELDS } from '../../testing/src/adapter-suite/shop';
import { passesTheSuite } from '../../testing/test/support/suite';

const nullable = ['email', 'born', 'slug', 'pages', 'copies', 'rating', 'reviewedAt', 'publisher'];

function subject() {
  const table = (fields: any, relations: any): MemoryTable => ({
    model: class Row {
      id!: number;
    },
    rows: [],
    nullable,
    fields,
    relations,
  });
  const publishers = table(FIELDS.Publisher, { books: () => [books] });
  const authors = table(FIELDS.Author, { books: () => [books] });
  const books: MemoryTable = table(
    { ...FIELDS.Book, slug: 'text' },
    { publisher: () => publishers, authors: () => [authors] },
  );
  return {
    database: memory([publishers, authors, books]),
    Publisher: publishers.model,
    Author: authors.model,
    Book: books.model,
  };
}

describe('memory()', () => passesTheSuite(subject, { lacks: ['constraints', 'isolation', 'reverse relations'] }));
