// TypeORM's QueryBuilder, tuned: only the needed columns, raw rows, a plain limit, and one query for the authors of a page.
import { flatBookOf, oneBookOf, withAuthors } from './book.mjs';
import { serve } from './by-hand.mjs';
import { connectTypeorm, isSqlite, keepDaysAsText } from './connect.mjs';
import { writesOf } from './typeorm-writes.mjs';

await keepDaysAsText();
const dataSource = await connectTypeorm();
const named = (alias, names) => names.map((name) => `${alias}.${name} AS "${name}"`);
const COLUMNS = [
  ...named('book', ['id', 'title', 'price', 'publishedOn', 'genre', 'publisherId']),
  ...named('publisher', ['name', 'slug', 'country', 'email']),
];

function matching(filter) {
  const builder = dataSource.createQueryBuilder('Book', 'book');
  if (filter?.publisherId) return builder.where('book.publisherId = :publisherId', filter);
  const test = `book.genre = :genre AND book.title ${isSqlite ? 'LIKE' : 'ILIKE'} :search`;
  return filter ? builder.where(test, { genre: filter.genre, search: `%${filter.search}%` }) : builder;
}

async function read(builder) {
  const rows = await builder.innerJoin('book.publisher', 'publisher').select(COLUMNS).getRawMany();
  const books = rows.map(flatBookOf);
  if (books.length === 0) return books;
  const authors = await dataSource
    .createQueryBuilder('Author', 'author')
    .innerJoin('book_authors', 'link', 'link.authorId = author.id')
    .select([...named('link', ['bookId']), ...named('author', ['id', 'name', 'born'])])
    .where('link.bookId IN (:...ids)', { ids: books.map(({ id }) => id) })
    .orderBy('author.id')
    .getRawMany();
  return withAuthors(books, authors);
}

async function readOne(id) {
  const rows = await matching()
    .innerJoin('book.publisher', 'publisher')
    .leftJoin('book.authors', 'author')
    .select([...COLUMNS, 'author.id AS "authorId"', 'author.name AS "authorName"', 'author.born AS "born"'])
    .where('book.id = :id', { id })
    .orderBy('author.id')
    .getRawMany();
  return oneBookOf(rows, flatBookOf);
}

await serve({
  page: (filter, offset, limit) =>
    Promise.all([
      matching(filter)
        .select('COUNT(*)', 'count')
        .getRawOne()
        .then(({ count }) => Number(count)),
      read(matching(filter).orderBy('book.title').addOrderBy('book.id').offset(offset).limit(limit)),
    ]),
  one: readOne,
  ...writesOf(dataSource),
});
