import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { QuerySet, type ArrayDescription } from '../../../query';
import { Random, type Plan } from './random';
import { column, FIELDS, plain, type ModelName, type Row, type Shop, type Tests } from './shop';

const DEEP_INCLUDES: Record<ModelName, string[]> = {
  Book: ['publisher__books', 'authors'],
  Author: ['books__publisher'],
  Publisher: ['books__authors'],
};

export function sameRowsTest(seed: number, runs: number): Tests {
  return {
    async 'gives the rows that arrays give, for random querysets'(shop) {
      const random = new Random(seed);
      const arrays = await fill(shop, random);
      let withRows = 0;
      for (let run = 0; run < runs; run++) {
        const plan = random.plan();
        const wanted = await outcome(arrays[plan.model], plan);
        try {
          assert.deepEqual(await outcome(shop[plan.model], plan), wanted);
        } catch (cause) {
          throw new Error(`${String(cause)}\nwith the seed ${String(seed)}, for ${inspect(plan, { depth: 9 })}`, {
            cause,
          });
        }
        if (wanted.found.length > 0) withRows++;
      }
      assert.ok(withRows > runs / 3, 'Too few querysets have rows to show anything.');
    },

    async 'gives a row by its key as a list gives it, with its relations'(shop) {
      await fill(shop, new Random(seed));
      for (const [model, include] of Object.entries(DEEP_INCLUDES)) {
        const rows = shop[model as ModelName].include(...include);
        for (const row of (await rows.slice(0, 10).toArray()) as Row[]) {
          const one = rows.filter({ pk: row.id });
          assert.deepEqual([await one.get(), await one.slice(1).first()], [row, null]);
        }
        assert.equal(await rows.filter({ pk: 404 }).first(), null);
      }
    },
  };
}

/** Stores random rows, and returns array querysets of the same rows. */
async function fill(shop: Shop, random: Random): Promise<Record<ModelName, QuerySet<unknown>>> {
  const rows: Record<ModelName, Row[]> = { Book: [], Author: [], Publisher: [] };
  const maybe = (type: Parameters<Random['value']>[0]): unknown => random.orNull(random.value(type));
  async function add(model: ModelName, count: number, make: (id: number) => Row): Promise<void> {
    for (let id = 1; id <= count; id++) {
      const row = { id, ...make(id) };
      await shop.add(model, row);
      rows[model].push(row);
    }
  }
  await add('Publisher', 5, (id) => ({ name: String(random.value('text')) + String(id), email: maybe('text') }));
  await add('Author', 10, () => ({ name: random.value('text'), born: maybe('integer') }));
  await add('Book', 40, () => ({
    ...{
      title: random.value('text'),
      pages: maybe('integer'),
      price: random.value('decimal'),
      copies: maybe('bigint'),
    },
    ...{
      rating: maybe('float'),
      inPrint: random.value('boolean'),
      publishedOn: random.value('date'),
      reviewedAt: maybe('instant'),
    },
    publisher: random.orNull(random.among(rows.Publisher.slice(1))),
    authors: [...new Set(random.upTo(3, () => random.among(rows.Author.slice(1))))],
  }));
  for (const row of [...rows.Publisher, ...rows.Author])
    row.books = rows.Book.filter(({ publisher, authors }) => [publisher, authors].flat().includes(row));
  const author: ArrayDescription = { fields: FIELDS.Author, relations: { books: () => [book] } };
  const publisher: ArrayDescription = { fields: FIELDS.Publisher, relations: { books: () => [book] } };
  const book: ArrayDescription = {
    fields: FIELDS.Book,
    relations: { publisher: () => publisher, authors: () => [author] },
  };
  return {
    Book: QuerySet.from(rows.Book, book),
    Author: QuerySet.from(rows.Author, author),
    Publisher: QuerySet.from(rows.Publisher, publisher),
  };
}

async function outcome(
  all: QuerySet<unknown>,
  { model, condition, ordering, slice, include }: Plan,
): Promise<Record<'found' | 'kept', unknown[]>> {
  const rows = all
    .filter(condition)
    .orderBy(...ordering)
    .include(...include)
    .slice(...slice);
  const found = Array.from((await rows.toArray()) as Row[], (row) => [
    ...Object.keys(FIELDS[model]).map((name) => plain(row[name])),
    ...include.map((name) => [row[name] ?? []].flat().map((related) => (related as Row).id)),
  ]);
  assert.deepEqual([await rows.count(), await rows.exists()], [found.length, found.length > 0]);
  const [kept, excluded] = [await column(all.filter(condition), 'id'), await column(all.exclude(condition), 'id')];
  assert.deepEqual(
    [...kept, ...excluded].sort((a, b) => Number(a) - Number(b)),
    await column(all, 'id'),
  );
  return { found, kept };
}
