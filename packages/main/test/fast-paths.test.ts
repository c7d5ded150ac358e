// Each shortcut against the long way round, on random rows and conditions.
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { Q, QuerySet } from 'express-cbv';
import { nested } from 'express-cbv/rest';
import { onQuery } from '../../query';
import { serializerOf } from '../../rest/test/support/api';
import { useBookshop } from './support/bookshop';
import { ormsAndEngines } from './support/open-schema';

const RUNS = { seed: Number(process.env.TEST_SEED ?? 1), numRuns: process.env.TEST_ALL ? 25 : 10 };
const id = fc.integer({ min: 1, max: 4 });
const word = fc.string({ unit: fc.constantFrom(..."aAkKKsſ%_!' é"), maxLength: 3 });
const lookup = fc.oneof(
  fc.record({ topic: fc.option(id) }),
  fc.record({ topic__in: fc.array(id, { maxLength: 3 }) }),
  fc.record({ book: id }),
  fc.record({ place__gt: id }),
  fc.record({ pk__in: fc.array(id, { maxLength: 3 }) }),
  fc.record({ title__icontains: word }),
  fc.record({ title__istartswith: word }),
);
const condition = fc.oneof(
  lookup.map((one) => Q.and({ ...one })),
  lookup.map((one) => Q.not({ ...one })),
  fc.tuple(lookup, lookup).map(([one, other]) => Q.or({ ...one }, Q.not({ ...other }))),
);
const changes = fc.oneof(
  fc.record({ title: word }),
  fc.record({ topic: fc.option(id) }),
  fc.record({ place: fc.option(id), code: fc.option(fc.constant('x')) }),
);
const chapters = fc.array(fc.record({ title: word, book: id, topic: fc.option(id) }), { minLength: 3, maxLength: 6 });

class Undo extends Error {}

describe.each(ormsAndEngines)('with %s on %s', (orm, engine) => {
  const shop = useBookshop(orm, engine);
  const { objects } = shop;
  const literal = (text: string) => `'${text.replaceAll("'", "''")}'`;

  async function fill(rows: { title: string; book: number; topic: number | null }[]) {
    await shop.empty();
    await shop.sql(`INSERT INTO "book" ("id", "title") VALUES (1, 'a'), (2, 'b'), (3, 'c'), (4, 'd')`);
    await shop.sql(`INSERT INTO "topic" ("id", "name") VALUES (1, 'a'), (2, 'b'), (3, 'c'), (4, 'd')`);
    const values = rows.map((row, at) => `(${at + 1}, ${row.book}, ${row.topic}, ${at + 1}, ${literal(row.title)})`);
    await shop.sql(`INSERT INTO "chapter" ("id", "bookId", "topicId", "place", "title") VALUES ${values.join()}`);
  }

  /** What `write` returns and leaves in the table, and its statements on that table. It is then rolled back. */
  async function outcomeOf(write: () => Promise<number>) {
    const outcome = { result: undefined as unknown, rows: [], statements: [] as string[] };
    await expect(
      shop.database.transaction(async () => {
        const stop = onQuery((sql) => /chapter/i.test(sql) && outcome.statements.push(sql));
        outcome.result = await write()
          .catch((error: unknown) => (error as Error).constructor.name)
          .finally(stop);
        outcome.rows = await objects('chapter').include('topic').toArray();
        throw new Undo();
      }),
    ).rejects.toThrow(Undo);
    return outcome;
  }

  it('an update or a delete in one statement does what it does row by row', () =>
    fc.assert(
      fc.asyncProperty(chapters, condition, fc.option(changes, { freq: 3 }), async (rows, where, values) => {
        await fill(rows);
        const write = (matching: any) => () => (values ? matching.update({ ...values }) : matching.delete());
        const matching = objects('chapter').filter(where);
        // A subquery makes the write read its rows first.
        const plain = await outcomeOf(write(objects('chapter').filter({ pk__in: matching })));
        const fast = await outcomeOf(write(matching));
        expect([fast.result, fast.rows]).toEqual([plain.result, plain.rows]);
        expect(plain.statements.join()).not.toMatch(/^(update|delete)/i);
      }),
      RUNS,
    ));

  it('writes the rows of a plain condition with one statement', async () => {
    await fill([1, 1, 2].map((book) => ({ title: 'a', book, topic: null })));
    const matching = objects('chapter').filter(engine === 'mysql' ? { pk__in: [1, 2] } : { book: 1, place__gt: 0 });
    for (const write of [() => matching.update({ title: 'b' }), () => matching.delete()]) {
      const { result, statements } = await outcomeOf(write);
      expect([result, statements.length]).toEqual([2, orm === 'prisma' && engine === 'postgres' ? 2 : 1]);
    }
  });

  it('deletes a row together with the newer ones that refer to it', async () => {
    const parent = await objects('shelf').create({ parent: null });
    await objects('shelf').create({ parent: await objects('shelf').create({ parent }) });
    expect(await objects('shelf').delete()).toBe(3);
  });

  it('a lookup by a related key or an ASCII word finds what it finds in an array', () =>
    fc.assert(
      fc.asyncProperty(chapters, condition, id, async (rows, where, key) => {
        await fill(rows);
        for (const [table, includes, test] of [
          ['chapter', ['topic', 'book'], where],
          ['topic', ['chapters'], Q.not({ chapters: key })],
        ] as const) {
          const all = objects(table).include(...includes);
          const inArray: any = QuerySet.from(await all.toArray());
          expect(await all.filter(test).toArray()).toEqual(await inArray.filter(test).toArray());
        }
      }),
      RUNS,
    ));

  it('one row that is read by its key equals the same row in a list', async () => {
    await fill([1, 1, 2].map((book) => ({ title: 'a', book, topic: null })));
    const books = objects('book').include('chapters__topic', 'tags');
    for (const book of await books.toArray()) expect(await books.filter({ pk__in: [book] }).toArray()).toEqual([book]);
  });

  it('a PATCH gives the same reply with and without hooks, in fewer queries without', async () => {
    const outputSerializerClass = serializerOf([
      'title',
      'book',
      { topic: nested(serializerOf(['name', 'chapters'])) },
    ]);
    const hooked = {
      getObject: function (this: any) {
        return this.objects(shop.models.chapter).get({ pk: this.params.pk });
      },
      performUpdate: (serializer: any) => serializer.save(),
    };
    const patch = async (overrides: object) => {
      await fill([1, 2].map((topic) => ({ title: 'a', book: 1, topic })));
      const app = shop.api('chapter', ['title', 'topic'], { outputSerializerClass, ...overrides });
      let queries = 0;
      const stop = onQuery(() => queries++);
      const { body, headers } = await app.patch('/rows/1').send({ title: 'b', topic: 2 }).expect(200);
      stop();
      return { reply: [body, headers.etag], queries };
    };
    const [fast, plain] = [await patch({}), await patch(hooked)];
    expect(fast.reply[0]).toEqual({ title: 'b', book: 1, topic: { name: 'b', chapters: [1, 2] } });
    expect(fast.reply).toEqual(plain.reply);
    expect(fast.queries).toBeLessThan(plain.queries);
  });

  if (engine === 'sqlite') return;

  it('updates that find the same rows by other indexes do not deadlock', async () => {
    await fill([{ title: 'a', book: 1, topic: null }]);
    const rows = Array.from({ length: 900 }, (_item, at) => `(${at + 2}, 2, 'a', '${9000 - at}')`);
    await shop.sql(`INSERT INTO "chapter" ("id", "bookId", "title", "code") VALUES ${rows.join()}`);
    const update = (at: number) =>
      objects('chapter')
        .filter(at % 2 ? { pk__gt: 1 } : { code__gt: '0' })
        .update({ title: `${at}` });
    expect(await Promise.all([0, 1, 2, 3, 4, 5].map(update))).toEqual(Array(6).fill(900));
  });

  it.each([
    [null, { topic: null }, 0],
    [2, Q.not({ topic: 1 }), 0],
    [2, { topic: 2 }, 0],
    [2, { topic__in: [1, 2] }, 1],
  ])('a write that has waited for a row sees its new foreign key: %s, %j', async (topic, where, count) => {
    for (const write of [(rows: any) => rows.update({ title: 'b' }), (rows: any) => rows.delete()]) {
      await fill([{ title: 'a', book: 1, topic }]);
      let moved = () => undefined as unknown;
      const waiting = new Promise<void>((resolve) => (moved = resolve)).then(() =>
        write(objects('chapter').filter(where)),
      );
      await shop.database.transaction(async () => {
        await objects('chapter').update({ topic: 1 });
        moved();
        await delay(50);
      });
      expect(await waiting).toBe(count);
    }
  });
});
