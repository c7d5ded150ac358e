// What is asked of each server, in its own words, and how its answer is compared.
const book = { title: 'New', slug: 'new-[<id>]', genre: 'poetry', price: '9.50', publishedOn: '2020-01-02' };
const posting = (path, relations) => ({ path, body: JSON.stringify({ ...book, ...relations }) });

const patching = (path, changes) => ({
  path,
  method: 'PATCH',
  body: JSON.stringify(changes).replace(/"(\[<[nm]>\])"/g, '$1'),
});
const CHANGE = { title: 'New [<id>]', price: '9.50' };
const NESTED_CHANGE = { ...CHANGE, authors: ['[<m>]', '[<n>]'].map((id) => ({ id, name: 'Author [<id>]' })) };

const OURS = {
  page: { path: '/api/catalog/?page=3&page_size=20' },
  detail: { path: '/api/catalog/777/' },
  search: { path: '/api/search/?genre=poetry&search=river&page_size=20' },
  scoped: { path: '/tenant/catalog/?page=3&page_size=20' },
  create: posting('/api/books/', { publisher: 3, authors: [5, 8] }),
  update: patching('/api/books/[<n>]/', CHANGE),
  nested: patching('/api/nested/[<n>]/', NESTED_CHANGE),
  html: { path: '/books/?page=3' },
  empty: { path: '/empty' },
};

const THEIRS = {
  feathers: {
    page: { path: '/books?$limit=20&$skip=40&$sort[title]=1&$sort[id]=1' },
    detail: { path: '/books/777' },
    search: { path: '/books?genre=poetry&search=river&$limit=20&$sort[title]=1&$sort[id]=1' },
    scoped: { path: '/books?publisherId=28&$limit=20&$skip=40&$sort[title]=1&$sort[id]=1' },
    create: posting('/books', { publisher: 3, authors: [5, 8] }),
    update: patching('/books/[<n>]', CHANGE),
    nested: patching('/books/[<n>]', NESTED_CHANGE),
  },
  nest: {
    page: { path: '/books?page=3&limit=20' },
    detail: { path: '/books/777' },
    search: { path: '/books?filter=genre||$eq||poetry&filter=title||$contL||river&page=1&limit=20' },
    create: posting('/books', { publisher: { id: 3 }, authors: [{ id: 5 }, { id: 8 }] }),
    scoped: { path: '/books?filter=publisher.id||$eq||28&page=3&limit=20' },
    update: patching('/books/[<n>]', CHANGE),
  },
};

export const WORK = Object.keys(OURS);

/** Nothing where a server does not do such work. */
export function requestOf(server, work) {
  return (THEIRS[server] ?? OURS)[work];
}

/** Fills in a path or a body as send.lua does: `[<id>]` is unique, `[<n>]` is 1001 to 2000, and `[<m>]` is 1000 less. */
export function filled(text, id, count) {
  const m = (count % 1000) + 1;
  return text
    .replaceAll('[<id>]', id)
    .replaceAll('[<n>]', m + 1000)
    .replaceAll('[<m>]', m);
}

/** The rows of an answer, without what differs by the conventions of a framework. */
export async function rowsIn(origin, { path, body, method = 'POST' }) {
  const unique = String(process.hrtime.bigint());
  const sent = body && { method, body: filled(body, unique, 0), headers: { 'Content-Type': 'application/json' } };
  const reply = await fetch(origin + filled(path, unique, 0), sent);
  if (!reply.ok) throw new Error(`${path}: ${reply.status} ${await reply.text()}`);
  if (!reply.headers.get('Content-Type').includes('json')) return reply.text();
  const data = JSON.parse((await reply.text()).replaceAll(unique, ''));
  const rows = data.results ?? data.data ?? (data.id ? [data] : []);
  return {
    count: data.count > 20 ? data.count : data.total,
    rows: rows.map(({ id, title, price, publishedOn, publisher, authors }) => ({
      ...{ id: !body && id, title, price: Number(price), publishedOn, publisher },
      authors: authors.toSorted((a, b) => a.id - b.id),
    })),
  };
}
