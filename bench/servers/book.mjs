// What the serializers of the parity example do, by hand.
const GENRES = ['fiction', 'history', 'poetry', 'science'];

export function present({ id, title, price, publishedOn, genre, publisher, authors }) {
  return {
    id,
    title,
    price: typeof price === 'object' ? price.toFixed(2) : Number(price).toFixed(2),
    publishedOn: typeof publishedOn === 'string' ? publishedOn : publishedOn.toISOString().slice(0, 10),
    country: publisher.country,
    label: `${title} (${genre})`,
    publisher,
    authors,
  };
}

/** The database is left to refuse a slug that is taken, and a missing publisher or author. */
export function errorsOf({ title, slug, genre, price, publishedOn, publisher, authors }) {
  const checks = {
    title: typeof title === 'string' && title.length > 0 && title.length <= 100,
    slug: /^[\w-]{1,100}$/.test(slug),
    genre: GENRES.includes(genre),
    price: /^\d{1,6}(\.\d{1,2})?$/.test(price),
    publishedOn: !Number.isNaN(Date.parse(publishedOn)),
    publisher: Number.isInteger(publisher),
    authors: Array.isArray(authors) && authors.every(Number.isInteger),
  };
  return Object.keys(checks).filter((name) => !checks[name]);
}

export function errorsOfChange({ title, price, authors = [] }) {
  const isName = (name) => typeof name === 'string' && name.length > 0 && name.length <= 100;
  const checks = {
    title: isName(title),
    price: /^\d{1,6}(\.\d{1,2})?$/.test(price),
    authors: Array.isArray(authors) && authors.every(({ id, name }) => Number.isInteger(id) && isName(name)),
  };
  return Object.keys(checks).filter((name) => !checks[name]);
}

/** The user of `/tenant`. */
export function signIn(request, _response, next) {
  request.user = { id: 1, publisherId: 28 };
  next();
}

/** Gives each of `books` its own among `authors`, which have a `bookId`. */
export function withAuthors(books, authors) {
  const byId = new Map(books.map((book) => [book.id, (book.authors = [])]));
  for (const { bookId, id, name, born } of authors) byId.get(bookId).push({ id, name, born });
  return books;
}

/** The book of `rows`, which repeat it for each of its authors. */
export function oneBookOf(rows, bookOf) {
  const authors = rows.flatMap(({ authorId: id, authorName: name, born }) => (id === null ? [] : { id, name, born }));
  return rows[0] && Object.assign(bookOf(rows[0]), { authors });
}

export function flatBookOf({ id, title, price, publishedOn, genre, publisherId, name, slug, country, email }) {
  return { id, title, price, publishedOn, genre, publisher: { id: publisherId, name, slug, country, email } };
}
