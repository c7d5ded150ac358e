import assert from 'node:assert/strict';
import { increment, ProtectedError, saveAll } from '../../../query';
import { column, outcomeOf, plain, type Row, type Tests } from './shop';

const SIX = [1, 2, 3, 4, 5, 6];

export const writeTests: Tests = {
  async 'leaves alone a row whose key is given to create'({ Book, add }) {
    const { id } = await add('Book', {});
    assert.equal(await outcomeOf(add('Book', { id, title: 'Other' })), 'id');
    assert.deepEqual(await column(Book), ['Emma']);
  },

  async 'sets and clears relations'({ Book, add }) {
    const [publisher, larch, alder] = [
      await add('Publisher', {}),
      await add('Author', {}),
      await add('Author', { name: 'Alder' }),
    ];
    const names = async (): Promise<unknown[]> => {
      const book = (await Book.include('publisher', 'authors').get()) as Row;
      return [book.publisher, book.authors].flat().map((related) => (related as Row | null)?.name);
    };
    await add('Book', { authors: [larch] });
    await Book.update({ publisher, authors: [String(alder.id)] });
    assert.deepEqual(await names(), ['North', 'Alder']);
    await Book.update({ publisher: null, authors: [] });
    assert.deepEqual(await names(), [undefined]);
  },

  async 'writes, iterates and deletes more rows than one batch'({ Author }) {
    await saveAll(
      Author,
      Array.from({ length: 1100 }, (_, born) => ({ object: undefined, values: { name: 'a', born } })),
      false,
    );
    const years = [];
    for await (const row of Author.orderBy('name', '-born')) years.push((row as Row).born);
    assert.deepEqual(
      years,
      Array.from({ length: 1100 }, (_, index) => 1099 - index),
    );
    assert.equal(await Author.filter({ born__lt: 250 }).update({ name: 'b' }), 250);
    assert.equal(await Author.filter({ name: 'b' }).delete(), 250);
    assert.equal(await Author.count(), 850);
  },

  async 'names the field of a value that cannot be stored, or of a row that is not there'({ Book, add }) {
    assert.equal(await outcomeOf(add('Book', { pages: 1.5, publishedOn: '2021-02-30' })), 'pages,publishedOn');
    assert.equal(await outcomeOf(add('Book', { publisher: 999 })), 'publisher');
    assert.equal(await outcomeOf(add('Book', { authors: ['abc'] })), 'authors');
    assert.equal(await Book.count(), 0);
  },

  async 'lets one of many conditional updates win'({ Book, add }) {
    await add('Book', { pages: 0 });
    const counts = await Promise.all(SIX.map((pages) => Book.filter({ pages: 0 }).update({ pages })));
    assert.deepEqual(counts.sort(), [0, 0, 0, 0, 0, 1]);
  },

  async 'loses neither of two updates of different columns'({ Book, add }) {
    await add('Book', {});
    await Promise.all([Book.update({ title: 'Changed' }), Book.update({ pages: 5 })]);
    assert.deepEqual(await Book.values('title', 'pages').get(), { title: 'Changed', pages: 5 });
  },

  async 'loses none of many increments'({ Book, add }) {
    await add('Book', { pages: 1, copies: '9007199254740993' });
    await Promise.all(
      SIX.map((step) =>
        Book.update({ pages: increment(step), price: increment('0.10'), copies: increment(), rating: increment() }),
      ),
    );
    assert.deepEqual(Object.values(await Book.values('pages', 'price', 'copies', 'rating').get()).map(plain), [
      22,
      '1.60',
      '9007199254740999',
      null,
    ]);
  },
};

export const constraintTests: Tests = {
  async "gives a unique violation as that field's error, also in a race"({ add }) {
    const outcomes = await Promise.all([1, 2, 3, 4].map(() => outcomeOf(add('Book', { slug: 'emma' }))));
    assert.deepEqual(outcomes.sort(), ['slug', 'slug', 'slug', 'stored']);
    await add('Publisher', { email: 'a' });
    assert.equal(await outcomeOf(add('Publisher', { email: 'a' })), 'non_field_errors');
  },

  async 'refuses to delete a row that others refer to, and deletes none'({ Publisher, add }) {
    await add('Publisher', { name: 'Idle' });
    await add('Book', { publisher: await add('Publisher', {}) });
    await assert.rejects(Publisher.delete(), ProtectedError);
    assert.equal(await Publisher.count(), 2);
  },

  async 'keeps a transaction alive after violations, also of writes that run at once'({ database, Book, add }) {
    await database.transaction(() =>
      Promise.all(['a', 'b', 'a', 'c'].map((slug) => outcomeOf(add('Book', { title: slug, slug })))),
    );
    assert.deepEqual(await column(Book.orderBy('title')), ['a', 'b', 'c']);
  },
};
