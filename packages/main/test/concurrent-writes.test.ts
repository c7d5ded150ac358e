// Sends random requests at once, and checks that the rows end as the successful ones have asked.
import { setTimeout as sleep } from 'node:timers/promises';
import { nested } from 'express-cbv/rest';
import { serializerOf } from '../../rest/test/support/api';
import { useBookshop } from './support/bookshop';
import { ormsAndEngines } from './support/open-schema';
import { Random } from './support/random';

const ROUNDS = Number(process.env.FUZZ_RUNS ?? 25);
const REQUESTS = 6;
const [BOOKS, TAGS, CHAPTERS] = [[1, 2, 3], [1, 2, 3], [1, 2, 3, 4, 5, 6].map((number) => 1_000_000 + number)];

/** Facts about the rows, such as `title 4` or `link 1 2`. One that is missing is about a row that does not exist. */
type Facts = Map<string, unknown>;

interface Request {
  readonly table: 'book' | 'tag' | 'chapter';
  readonly id: number;
  /** Without one, it is a DELETE. */
  readonly body?: any;
}

const homeOf = (chapter: number) => BOOKS[chapter % BOOKS.length]!;

function randomRequest(random: Random, title: string): Request {
  const [book, tag, chapter] = [random.pick(BOOKS), random.pick(TAGS), random.pick(CHAPTERS)];
  const someOf = (ids: number[]) => ids.filter(() => random.oneIn(2)).sort(() => random.below(3) - 1);
  const kept = CHAPTERS.filter((id) => homeOf(id) === book && !random.oneIn(5));
  const chapters = [
    ...kept.map((id) => (random.oneIn(2) ? { id } : { id, title })),
    ...(random.oneIn(3) ? [{ title }] : []),
  ];
  if (random.oneIn(10))
    return random.pick<Request>([
      { table: 'book', id: book },
      { table: 'tag', id: tag },
      { table: 'chapter', id: chapter },
    ]);
  return random.pick<Request>([
    { table: 'book', id: book, body: { chapters } },
    { table: 'book', id: book, body: { chapters: chapters.toReversed(), tags: someOf(TAGS) } },
    { table: 'book', id: book, body: { tags: someOf(TAGS) } },
    { table: 'tag', id: tag, body: { books: someOf(BOOKS) } },
    { table: 'chapter', id: chapter, body: { book: random.pick(BOOKS.filter((id) => id !== homeOf(chapter))) } },
    { table: 'chapter', id: chapter, body: { title } },
  ]);
}

/** What `request` asks for. `placesOf` returns the books that a chapter can be in when it is deleted. */
function askedBy({ table, id, body }: Request, placesOf: (chapter: number) => number[]): Facts {
  const asked: Facts = new Map();
  const remove = (chapter: number) => asked.set(`title ${chapter}`, undefined).set(`book ${chapter}`, undefined);
  const linked: number[] | undefined = body ? (body.tags ?? body.books) : [];
  if (table !== 'chapter' && linked)
    for (const other of table === 'book' ? TAGS : BOOKS)
      asked.set(table === 'book' ? `link ${id} ${other}` : `link ${other} ${id}`, linked.includes(other) || undefined);
  if (table === 'book' && (!body || body.chapters)) {
    const items = new Map<number, any>(body?.chapters.map((item: any) => [item.id, item]));
    for (const chapter of CHAPTERS) {
      if (items.get(chapter)?.title) asked.set(`title ${chapter}`, items.get(chapter).title);
      if (!items.has(chapter) && placesOf(chapter).includes(id)) remove(chapter);
    }
  }
  if (table === 'chapter' && !body) remove(id);
  if (table === 'chapter') for (const [name, value] of Object.entries(body ?? {})) asked.set(`${name} ${id}`, value);
  return asked;
}

/** The facts that have a value which no successful request has asked for, or that have lost one without a reason. */
function wrongFacts(before: Facts, after: Facts, successes: readonly Request[]): string[] {
  const placesOf = (chapter: number): number[] => {
    const moves = successes.filter(({ table, id, body }) => table === 'chapter' && id === chapter && body?.book);
    return moves.length > 0 ? moves.map(({ body }) => body.book) : [homeOf(chapter)];
  };
  // A chapter that is moved may come too late for its new book's request to see it.
  const isMoved = (chapter: number) => placesOf(chapter)[0] !== homeOf(chapter);
  const sure = successes.map((request) => askedBy(request, (chapter) => (isMoved(chapter) ? [] : placesOf(chapter))));
  const possible = successes.map((request) => askedBy(request, placesOf));
  const names = new Set([before, after, ...possible].flatMap((facts) => [...facts.keys()]));
  return [...names].filter((name) => {
    const valuesIn = (all: Facts[]) => all.filter((facts) => facts.has(name)).map((facts) => facts.get(name));
    const unchanged = valuesIn(sure).length > 0 ? [] : [before.get(name)];
    return ![...unchanged, ...valuesIn(possible)].includes(after.get(name));
  });
}

const onServers = ormsAndEngines.filter(([, engine]) => engine !== 'sqlite');

describe.each(onServers.length > 0 ? onServers : ormsAndEngines)('concurrent writes with %s on %s', (orm, engine) => {
  const shop = useBookshop(orm, engine);

  async function fill() {
    await shop.empty();
    const insert = (table: string, rows: string[]) => shop.sql(`INSERT INTO ${table} VALUES (${rows.join('), (')})`);
    await insert(
      '"book" ("id", "title")',
      BOOKS.map((id) => `${id}, 'a'`),
    );
    await insert(
      '"tag" ("id", "name")',
      TAGS.map((id) => `${id}, 'a'`),
    );
    await insert('"label" ("bookId", "tagId")', ['1, 1', '1, 2', '2, 2']);
    await insert(
      '"chapter" ("id", "bookId", "title")',
      CHAPTERS.map((id) => `${id}, ${homeOf(id)}, 'old'`),
    );
    // SQLite would give a new chapter the key of a deleted last one.
    await insert('"book" ("id", "title")', ["9, 'a'"]);
    await insert('"chapter" ("id", "bookId", "title")', ["1000009, 9, 'old'"]);
  }

  async function facts(): Promise<Facts> {
    const chapters = await shop.sql(`SELECT * FROM "chapter" WHERE "id" IN (${CHAPTERS.join()})`);
    return new Map<string, unknown>([
      ...chapters.flatMap(({ id, title, bookId }) => [
        [`title ${id}`, title] as const,
        [`book ${id}`, bookId] as const,
      ]),
      ...(await shop.sql('SELECT * FROM "label"')).map(
        ({ bookId, tagId }) => [`link ${bookId} ${tagId}`, true] as const,
      ),
    ]);
  }

  it(
    'give no 500, and undo no success unless asked to',
    async () => {
      // The pause is between the read and the write, where another request can do most harm.
      const hooks = {
        async validate(this: any) {
          await sleep(Number(this.context.request.query.pause));
        },
      };
      const apis = {
        book: shop.api('book', ['tags', { chapters: nested(serializerOf(['id', 'title'])) }], {}, hooks),
        tag: shop.api('tag', ['books'], {}, hooks),
        chapter: shop.api('chapter', ['title', 'book'], {}, hooks),
      };
      let successCount = 0;
      for (let seed = 0; seed < ROUNDS; seed++) {
        const random = new Random(`${orm} ${engine} ${seed}`);
        await fill();
        const before = await facts();
        const requests = Array.from({ length: REQUESTS }, (_item, index) => randomRequest(random, `by ${index}`));
        const statuses = await Promise.all(
          requests.map(async ({ table, id, body }) => {
            const url = `/rows/${id}?pause=${random.pick([0, 0, 5, 20])}`;
            return (await (body ? apis[table].patch(url).send(body) : apis[table].delete(url))).status;
          }),
        );
        const successes = requests.filter((_request, index) => statuses[index]! < 300);
        const round = { seed, requests: JSON.stringify(requests), statuses };
        const faults = [...statuses.filter((status) => status >= 500), ...wrongFacts(before, await facts(), successes)];
        expect({ ...round, faults }).toEqual({ ...round, faults: [] });
        successCount += successes.length;
      }
      expect(successCount).toBeGreaterThan(0.6 * ROUNDS * REQUESTS);
    },
    30_000 + 2000 * ROUNDS,
  );

  /** Sends two requests that each change a topic, and then call `cross` with the other. Returns their statuses. */
  async function deadlock(cross: (id: number) => PromiseLike<unknown>): Promise<number[]> {
    await shop.sql(`INSERT INTO "topic" ("id", "name") VALUES (1, 'old'), (2, 'old')`);
    let saved = 0;
    async function performUpdate(serializer: any) {
      const { id } = await serializer.save();
      for (saved++; saved < 2;) await sleep(5);
      await cross(3 - id);
    }
    const topics = shop.api('topic', ['name'], { performUpdate });
    const replies = await Promise.all([1, 2].map((id) => topics.patch(`/rows/${id}`).send({ name: 'new' })));
    return replies.map(({ status }) => status).sort();
  }
  const annotate = (pk: number) => shop.objects('topic').filter({ pk }).update({ note: 'a' });

  if (engine !== 'sqlite')
    it('answer a deadlock with 409, and store nothing of the loser', async () => {
      expect(await deadlock(annotate)).toEqual([200, 409]);
      expect(await shop.objects('topic').filter({ name: 'new' }).count()).toBe(1);
    });

  if (orm === 'typeorm' && engine !== 'sqlite')
    it('do not release a child that moves while a listener of its old parent runs', async () => {
      await fill();
      await shop.sql(`INSERT INTO "topic" ("id", "name") VALUES (1, 'a'), (2, 'a')`);
      await shop.sql('UPDATE "chapter" SET "topicId" = 1');
      let move: Promise<unknown> | undefined;
      async function beforeUpdate() {
        move ??= shop.sql(`UPDATE "chapter" SET "topicId" = 2 WHERE "id" = ${CHAPTERS[0]}`);
        await Promise.race([move, sleep(300)]);
      }
      shop.client.subscribers.push({ beforeUpdate });
      const update = shop.objects('topic').filter({ pk: 1 }).update({ name: 'b', chapters: [] });
      await update.finally(() => shop.client.subscribers.pop());
      await move;
      expect(await shop.sql('SELECT "topicId" FROM "chapter" WHERE "topicId" > 0')).toEqual([{ topicId: 2 }]);
    });

  if (engine === 'mysql') {
    const method = { typeorm: 'query', drizzle: 'execute', prisma: '$executeRawUnsafe' }[orm];
    const ownSql = async (text: string) => await (shop.database as any).manager[method](text);

    it.each([
      ['a queryset', annotate],
      ["the app's own query", (id: number) => ownSql(`UPDATE topic SET note = 'a' WHERE id = ${id}`)],
    ])('store nothing more after the app has caught a deadlock of %s', async (_name, write) => {
      const statuses = await deadlock(async (id) => {
        await write(id).catch(() => undefined);
        await ownSql("INSERT INTO tag (name) VALUES ('a')").catch(() => undefined);
        await shop.objects('tag').create({ name: 'b' });
      });
      expect([statuses, await shop.objects('tag').count()]).toEqual([[200, 409], 2]);
    });
  }
});
