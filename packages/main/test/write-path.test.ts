import { setTimeout as delay } from 'node:timers/promises';
import { Client } from 'pg';
import { AllowAny, Form, increment, ValidationError } from 'express-cbv';
import { ListCreateAPIView, nested } from 'express-cbv/rest';
import { onQuery } from '../../query';
import { serializerOf, serve, shapeOf } from '../../rest/test/support/api';
import { driverOf } from '../../typeorm/test/support/drivers';
import { useBookshop } from './support/bookshop';
import { ormsAndEngines } from './support/open-schema';

const range = (length: number) => Array.from({ length }, (_item, index) => index + 1);

async function queriesOf(work: () => PromiseLike<unknown>): Promise<string[]> {
  const queries: string[] = [];
  const stop = onQuery((sql) => queries.push(sql));
  await Promise.resolve(work()).finally(stop);
  return queries;
}

/** The first word of each statement that reaches PostgreSQL's driver. */
async function verbsOf(work: () => PromiseLike<unknown>): Promise<string> {
  const spy = jest.spyOn(Client.prototype, 'query');
  try {
    await work();
    const texts = spy.mock.calls.map(([query]: any[]) => String(query.text ?? query).toUpperCase());
    return texts.map((text) => text.replace('START', 'BEGIN').split(' ')[0]).join(' ');
  } finally {
    spy.mockRestore();
  }
}

describe.each(ormsAndEngines)('writes with %s on %s', (orm, engine) => {
  const shop = useBookshop(orm, engine);
  const { objects, api } = shop;
  const CHAPTERS = ['id', { chapters: nested(serializerOf(['id', 'title', 'code', 'place', 'topic'])) }];

  if (driverOf(engine) === 'pg') {
    it('take one statement for a plain POST, and two for a PATCH or a DELETE', async () => {
      const topics = api('topic', ['id', 'name']);
      const { id } = await objects('topic').create({ name: 'a' });
      expect(await verbsOf(() => topics.post('/rows').send({ name: 'b' }).expect(201))).toBe('BEGIN INSERT COMMIT');
      expect(await verbsOf(() => topics.patch(`/rows/${id}`).send({ name: 'c' }).expect(200, { id, name: 'c' }))).toBe(
        'BEGIN SELECT UPDATE COMMIT',
      );
      expect(await verbsOf(() => topics.delete(`/rows/${id}`).expect(204))).toBe('BEGIN SELECT DELETE COMMIT');
    });

    it('lock and read the rows of an increment in one statement', async () => {
      const chapter = await objects('chapter').create({
        book: await objects('book').create({ title: 'a' }),
        title: 'a',
        place: 1,
      });
      const add = () =>
        objects('chapter')
          .filter({ pk: chapter })
          .update({ place: increment(1) });
      expect(await verbsOf(add)).toBe('BEGIN SELECT UPDATE COMMIT');
      await Promise.all(range(5).map(add));
      expect((await objects('chapter').get()).place).toBe(7);
    });

    (orm === 'prisma' ? it.skip : it)('show what a trigger has changed afterwards', async () => {
      await shop.sql(`CREATE FUNCTION shout() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN UPDATE topic SET name = upper(name) WHERE name <> upper(name); RETURN NULL; END';
        CREATE TRIGGER shout AFTER INSERT OR UPDATE ON topic FOR EACH ROW EXECUTE FUNCTION shout()`);
      try {
        const topics = api('topic', ['id', 'name']);
        const { body } = await topics.post('/rows').send({ name: 'a' }).expect(201);
        expect(body.name).toBe('A');
        await topics.patch(`/rows/${body.id}`).send({ name: 'b' }).expect(200, { id: body.id, name: 'B' });
      } finally {
        await shop.sql('DROP FUNCTION shout CASCADE');
      }
    });

    it('are no success where the database leaves the row as it was', async () => {
      const { id } = await objects('topic').create({ name: 'a' });
      await shop.sql(`CREATE FUNCTION keep() RETURNS trigger AS 'BEGIN RETURN NULL; END' LANGUAGE plpgsql;
        CREATE TRIGGER keep BEFORE UPDATE OR DELETE ON topic FOR EACH ROW EXECUTE FUNCTION keep()`);
      try {
        await api('topic', ['name']).patch(`/rows/${id}`).send({ name: 'b' }).expect(403);
        await api('topic', ['name']).delete(`/rows/${id}`).expect(403);
        expect([await objects('topic').update({ name: 'b' }), await objects('topic').delete()]).toEqual([0, 0]);
      } finally {
        await shop.sql('DROP FUNCTION keep CASCADE');
      }
    });
  }

  it('go to one model while the reply shows the relations of another', async () => {
    const { id } = await objects('book').create({ title: 'a' });
    await shop.sql(`INSERT INTO "topic" ("id", "name") VALUES (${id}, 'a')`);
    const overrides = {
      model: null,
      queryset: objects('book'),
      serializerClass: class extends serializerOf(['name', 'chapters']) {
        model = shop.models.topic;
      },
      outputSerializerClass: serializerOf(['id', 'tags']),
    };
    await api('book', [], overrides).patch(`/rows/${id}`).send({ name: 'b' }).expect(200, { id, tags: [] });
    expect(await objects('topic').get()).toMatchObject({ name: 'b' });
  });

  describe('that the database refuses', () => {
    /** Sends `changes` for the two chapters of a new book. Unlike one change, they are written by a CASE. */
    async function patchTwo(...changes: object[]) {
      const book = await objects('book').create({ title: 'a' });
      const chapters = [];
      for (const [place, change] of changes.entries())
        chapters.push({ id: (await objects('chapter').create({ book, title: 'a', place })).id, ...change });
      const { status, body } = await api('book', CHAPTERS).patch(`/rows/${book.id}`).send({ chapters });
      return status === 400 ? shapeOf(body) : status;
    }

    /** Runs `work` between two changes of the schema. */
    async function altered(change: string, undo: string, work: () => Promise<void>) {
      await shop.sql(change);
      await work().finally(() => shop.sql(undo));
    }

    it('name a duplicate among changed rows', async () => {
      expect(await patchTwo({ title: 'b', code: 'x' }, { title: 'c', code: 'x' })).toEqual({
        chapters: { 1: { code: '*' } },
      });
    });

    it('are 400 if a trigger raises an error', () => {
      const trigger = 'CREATE TRIGGER refuse BEFORE UPDATE ON chapter FOR EACH ROW';
      const create = {
        postgres: `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RAISE 'no'; END$$;
          ${trigger} EXECUTE FUNCTION refuse()`,
        mysql: `${trigger} SIGNAL SQLSTATE '45000'`,
        sqlite: `${trigger} BEGIN SELECT RAISE(ABORT, 'no'); END`,
      };
      const drop = engine === 'postgres' ? 'DROP FUNCTION refuse CASCADE' : 'DROP TRIGGER refuse';
      return altered(create[engine], drop, async () => {
        expect(await patchTwo({ title: 'b' }, { title: 'c' })).toEqual({ non_field_errors: '*' });
        const { id } = await objects('chapter').first();
        await api('chapter', ['title']).patch(`/rows/${id}`).send({ title: 'b' }).expect(400);
      });
    });

    if (engine === 'postgres')
      it('are 403 if a row-level security policy stops them', async () => {
        const book = await objects('book').create({ title: 'a' });
        const { id: open } = await objects('chapter').create({ book, title: 'open' });
        const { id: closed } = await objects('chapter').create({ book, title: 'closed' });
        // Policies do not apply to a superuser, or to the owner of the table.
        const method = { typeorm: 'query', drizzle: 'execute', prisma: '$executeRawUnsafe' }[orm];
        const settings = {
          async getQueryset() {
            await (shop.database as any).manager[method]('SET LOCAL ROLE pg_database_owner');
            return objects('book');
          },
        };
        const patch = (...chapters: object[]) =>
          api('book', CHAPTERS, settings).patch(`/rows/${book.id}`).send({ chapters });
        await altered(
          `GRANT ALL ON ALL TABLES IN SCHEMA public TO pg_database_owner;
          GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO pg_database_owner;
          ALTER TABLE chapter ENABLE ROW LEVEL SECURITY;
          CREATE POLICY reads ON chapter FOR SELECT USING (true);
          CREATE POLICY updates ON chapter FOR UPDATE USING (title = 'open')`,
          'ALTER TABLE chapter DISABLE ROW LEVEL SECURITY',
          async () => {
            await patch({ id: open, code: 'a' }, { id: closed }).expect(200);
            await patch({ id: open, code: 'b' }, { id: closed, code: 'c' }).expect(403);
            await patch({ id: open, title: 'closed' }, { id: closed }).expect(403);
            await patch({ id: open }).expect(403);
            await patch({ id: open }, { id: closed }, { title: 'new' }).expect(403);
          },
        );
        expect(await objects('chapter').orderBy('id').toArray()).toMatchObject([{ code: 'a' }, { code: null }]);
      });

    if (engine === 'postgres')
      it('are tried again if a policy reads a parent that the row has only just got', async () => {
        const book = await objects('book').create({ title: 'a' });
        const { id: pk } = await objects('chapter').create({ book, title: 'a', place: 1 });
        const method = { typeorm: 'query', drizzle: 'execute', prisma: '$executeRawUnsafe' }[orm];
        const add = async () => {
          await (shop.database as any).manager[method]('SET LOCAL ROLE pg_database_owner');
          return objects('chapter')
            .filter({ pk })
            .update({ place: increment(1) });
        };
        await altered(
          `GRANT ALL ON ALL TABLES IN SCHEMA public TO pg_database_owner;
          ALTER TABLE chapter ENABLE ROW LEVEL SECURITY;
          CREATE POLICY known ON chapter USING (EXISTS (SELECT 1 FROM book WHERE book.id = chapter."bookId"))`,
          'DROP POLICY known ON chapter; ALTER TABLE chapter DISABLE ROW LEVEL SECURITY',
          async () => {
            let moved = () => undefined as unknown;
            const waiting = new Promise<void>((resolve) => (moved = resolve)).then(() =>
              shop.database.transaction(add),
            );
            await shop.database.transaction(async () => {
              await objects('chapter').update({ book: await objects('book').create({ title: 'b' }) });
              moved();
              await delay(100);
            });
            expect(await waiting).toBe(1);
          },
        );
        expect((await objects('chapter').get()).place).toBe(2);
      });

    if (engine === 'sqlite')
      it('store nothing more once a trigger has rolled the transaction back', () =>
        altered(
          `CREATE TRIGGER undo BEFORE INSERT ON topic WHEN NEW.name = 'bad' BEGIN SELECT RAISE(ROLLBACK, 'no'); END`,
          'DROP TRIGGER undo',
          async () => {
            const goOn = async () => {
              for (const name of ['a', 'bad', 'b'])
                await objects('topic')
                  .create({ name })
                  .catch(() => undefined);
            };
            await expect(shop.database.transaction(goOn)).rejects.toThrow();
            await objects('topic').create({ name: 'c' });
            expect(await objects('topic').toArray()).toMatchObject([{ name: 'c' }]);
          },
        ));

    if (engine === 'mysql')
      it('name a value that is too long for its column, or not in its character set', () => {
        const modify = 'ALTER TABLE chapter MODIFY title';
        return altered(`${modify} char(3) CHARSET latin1 NOT NULL`, `${modify} varchar(255) NOT NULL`, async () => {
          for (const title of ['long', '😀'])
            expect(await patchTwo({ title: 'é' }, { title })).toEqual({ chapters: { 1: { title: '*' } } });
        });
      });

    if (engine === 'postgres')
      it('are 400 for an exclusion or a deferred constraint, which lets two rows swap a value', () => {
        const replace = `ALTER TABLE chapter DROP CONSTRAINT "chapter_bookId_place_key",
          ADD CONSTRAINT "chapter_bookId_place_key" UNIQUE ("bookId", place)`;
        return altered(
          `${replace} INITIALLY DEFERRED, ADD CONSTRAINT one EXCLUDE (title WITH =) WHERE (title = 'one')`,
          `${replace}, DROP CONSTRAINT one`,
          async () => {
            expect(await patchTwo({ place: 1 }, { place: 0 })).toBe(200);
            expect(await patchTwo({ place: 7 }, { place: 7 })).toEqual({ non_field_errors: '*' });
            expect(await patchTwo({ title: 'one' }, { title: 'one' })).toEqual({
              chapters: { 1: { non_field_errors: '*' } },
            });
          },
        );
      });
  });

  it('let a hook catch an error of the database and go on', async () => {
    const book = await objects('book').create({ title: 'a' });
    await objects('chapter').create({ book, title: 'a', code: 'taken' });
    const performCreate = (serializer: any) =>
      serializer.save({ code: 'taken' }).catch((error: unknown) => {
        expect(error).toBeInstanceOf(ValidationError);
        return serializer.save({ code: 'free' });
      });
    const chapters = api('chapter', ['title', 'book'], { performCreate });
    await chapters.post('/rows').send({ title: 'b', book: book.id }).expect(201);
    expect(await objects('chapter').filter({ code: 'free' }).count()).toBe(1);
  });

  describe('of nested rows', () => {
    it('take as many statements for 500 children as for 50', async () => {
      const topics = [await objects('topic').create({ name: 'a' }), await objects('topic').create({ name: 'b' })];
      const lines = nested(serializerOf(['id', 'text']));
      const books = api('book', [
        'id',
        'title',
        { chapters: nested(serializerOf(['id', 'title', 'code', 'place', 'topic', { lines }])) },
      ]);
      const chapterOf = (name: string, place: number) => ({
        ...{ title: name, code: `${name}-${place}`, place, topic: topics[place % 2].id },
        lines: [{ text: `${name}-${place}` }],
      });
      const countFor = async (size: number) => {
        let book: any;
        const chapters = range(size).map((place) => chapterOf(`old${size}`, place));
        const created = await queriesOf(async () => {
          book = (await books.post('/rows').send({ title: 'a', chapters }).expect(201)).body;
        });
        const edited = book.chapters.slice(size / 5).map((chapter: any) => ({
          ...{ ...chapter, title: `Part ${chapter.place}`, code: `${chapter.code}!` },
          ...{ topic: topics[(chapter.place + 1) % 2].id, lines: [{ ...chapter.lines[0], text: `${chapter.code}!` }] },
        }));
        const sent = [...edited, ...range(size / 5).map((place) => chapterOf(`new${size}`, place))];
        const updated = await queriesOf(async () => {
          const reply = await books.put(`/rows/${book.id}`).send({ title: 'a', chapters: sent }).expect(200);
          expect(reply.body.chapters).toMatchObject(sent);
        });
        return [created.length, updated.length];
      };
      const [few, many] = [await countFor(50), await countFor(500)];
      // Prisma's client reads 500 keys at a time.
      for (const [index, count] of many.entries())
        expect(count).toBeLessThanOrEqual(few[index]! + (orm === 'prisma' ? 1 : 0));
    });

    if (engine === 'postgres')
      it('send one list of keys in a statement, for those that are left out', async () => {
        const book = await objects('book').create({ title: 'a' });
        for (const title of 'ab') await objects('chapter').create({ book, title });
        const queries = await queriesOf(() =>
          api('book', CHAPTERS).patch(`/rows/${book.id}`).send({ chapters: [] }).expect(200),
        );
        expect([queries.filter((sql) => /ANY.*ANY/.test(sql)), await objects('chapter').count()]).toEqual([[], 0]);
      });

    it('store in a batch what they store one by one', async () => {
      const values = [
        {
          ...{ copies: '9007199254740993', price: '12.5000000001', weight: 0.1, isSold: true, day: '2020-02-29' },
          ...{ token: '0b9f6a3c-5d0e-4a57-9c39-2f6f1a7e8d10', at: '2020-01-02T03:04:05.678Z', notes: { a: ["'?"] } },
        },
        {
          copies: '1',
          price: '0.5',
          weight: -2,
          isSold: false,
          day: '1999-12-31',
          at: '1999-12-31T23:00:00Z',
          notes: 'a',
        },
        { weight: 3 },
        { copies: null, price: null, weight: null, isSold: null, token: null, day: null, at: null, notes: null },
      ];
      const fields = ['id', 'copies', 'price', 'weight', 'isSold', 'token', 'day', 'at', 'notes'];
      const stored = async (hooks: object) => {
        const book = await objects('book').create({ title: 'a' });
        const old = { book, ...values[1], weight: 7, notes: [], changedAt: new Date('2001-01-01Z') };
        const printings = [];
        for (const changes of values) printings.push({ id: (await objects('printing').create(old)).id, ...changes });
        const books = api('book', [{ printings: nested(serializerOf(fields, hooks)) }]);
        await books.patch(`/rows/${book.id}`).send({ printings }).expect(200);
        expect(await objects('printing').filter({ book, changedAt__year: 2001 }).count()).toBe(0);
        const columns = fields.slice(1).map((name) => `"${name}"`);
        return shop.sql(`SELECT ${columns.join()} FROM "printing" WHERE "bookId" = ${book.id} ORDER BY "id"`);
      };
      const oneByOne = {
        save(this: any) {
          return serializerOf([]).prototype.save.call(this);
        },
      };
      expect(await stored({})).toEqual(await stored(oneByOne));
    });

    it('name the item that the database refuses, and store nothing', async () => {
      const book = await objects('book').create({ title: 'a' });
      const chapters = range(9).map((place) => ({ title: 'a', code: place === 7 ? '2' : String(place) }));
      const { body } = await api('book', CHAPTERS).patch(`/rows/${book.id}`).send({ chapters }).expect(400);
      expect([shapeOf(body), await objects('chapter').count()]).toEqual([{ chapters: { 6: { code: '*' } } }, 0]);
    });

    it('report every item whose value is taken or whose row is missing', async () => {
      const [book, other] = [
        await objects('book').create({ title: 'a' }),
        await objects('book').create({ title: 'b' }),
      ];
      const topic = await objects('topic').create({ name: 'a' });
      await objects('chapter').create({ book: other, title: 'a', code: 'taken' });
      const chapters = [
        { title: 'a', code: 'free', topic: topic.id },
        { title: 'a', code: ' taken ' },
        { title: 'a', code: 'taken', topic: topic.id + 1 },
      ];
      const { body } = await api('book', CHAPTERS).patch(`/rows/${book.id}`).send({ chapters }).expect(400);
      expect(shapeOf(body)).toEqual({ chapters: { 1: { code: '*' }, 2: { code: '*', topic: '*' } } });
    });

    it('store both edits of a row that is in the body twice', async () => {
      const [book, topic] = [
        await objects('book').create({ title: 'a' }),
        await objects('topic').create({ name: 'old' }),
      ];
      const chapters = [];
      for (const edit of [{ name: 'new' }, { note: 'new' }])
        chapters.push({ id: (await objects('chapter').create({ book, topic, title: 'a' })).id, topic: edit });
      const shared = nested(serializerOf(['name', 'note']), { editable: true });
      const books = api('book', [{ chapters: nested(serializerOf(['id', { topic: shared }])) }]);
      await books.patch(`/rows/${book.id}`).send({ chapters }).expect(200);
      expect(await objects('topic').get()).toMatchObject({ name: 'new', note: 'new' });
    });

    it('move a grandchild to another child, in either direction', async () => {
      const book = await objects('book').create({ title: 'a' });
      const ids = [
        (await objects('chapter').create({ book, title: 'a' })).id,
        (await objects('chapter').create({ book, title: 'b' })).id,
      ];
      const line = await objects('line').create({ chapter: ids[1], text: 'a' });
      const lines = nested(serializerOf(['id']), { choices: (all: any) => all });
      const books = api('book', [{ chapters: nested(serializerOf(['id', { lines }])) }]);
      for (const target of ids) {
        const chapters = ids.map((id) => ({ id, lines: id === target ? [{ id: line.id }] : [] }));
        await books.patch(`/rows/${book.id}`).send({ chapters }).expect(200, { chapters });
      }
    });

    it('change nothing below a child that has moved meanwhile', async () => {
      const [book, other] = [
        await objects('book').create({ title: 'a' }),
        await objects('book').create({ title: 'b' }),
      ];
      const chapter = await objects('chapter').create({ book, title: 'a' });
      const line = await objects('line').create({ chapter, text: 'old' });
      const performUpdate = async (serializer: any) => {
        await objects('chapter').update({ book: other });
        return serializer.save();
      };
      const fields = [{ chapters: nested(serializerOf(['id', { lines: nested(serializerOf(['id', 'text'])) }])) }];
      const chapters = [{ id: chapter.id, lines: [{ id: line.id, text: 'new' }] }];
      await api('book', fields, { performUpdate, atomic: false })
        .patch(`/rows/${book.id}`)
        .send({ chapters })
        .expect(409);
      expect((await objects('line').get()).text).toBe('old');
    });

    it('link new rows and chosen ones in a few statements', async () => {
      const chosen = [];
      for (const place of range(20)) chosen.push(await objects('tag').create({ name: `old ${place}` }));
      const tags = [...chosen, ...range(20).map((place) => ({ name: `new ${place}` }))];
      const books = api('book', [
        'title',
        { tags: nested(serializerOf(['id', 'name']), { choices: (all: any) => all }) },
      ]);
      const queries = await queriesOf(async () => {
        expect((await books.post('/rows').send({ title: 'a', tags }).expect(201)).body.tags).toMatchObject(tags);
      });
      expect(queries.length).toBeLessThan(10);
    });
  });

  describe('of links', () => {
    it('leave alone those that stay', async () => {
      const tags = [];
      for (const name of 'abc') tags.push((await objects('tag').create({ name })).id);
      await objects('book').create({ title: 'a', tags: tags.slice(0, 2) });
      await shop.sql(`UPDATE "label" SET "note" = 'kept'`);
      await objects('book').update({ tags: tags.slice(1) });
      expect(await shop.sql('SELECT "tagId", "note" FROM "label" ORDER BY "tagId"')).toEqual([
        { tagId: tags[1], note: 'kept' },
        { tagId: tags[2], note: null },
      ]);
    });

    it('know a link by the row that is nested in it', async () => {
      const book = await objects('book').create({ title: 'a', tags: [await objects('tag').create({ name: 'a' })] });
      await objects('label').update({ note: 'kept' });
      const books = api('book', [{ labels: nested(serializerOf([{ tag: nested(serializerOf(['id', 'name'])) }])) }]);
      await books
        .put(`/rows/${book.id}`)
        .send((await books.get(`/rows/${book.id}`)).body)
        .expect(200);
      expect((await objects('label').get()).note).toBe('kept');
    });

    async function manyBooks(): Promise<number[]> {
      const digits = `(${range(190)
        .map((number) => `SELECT ${number} AS n`)
        .join(' UNION ALL ')})`;
      await shop.sql(`INSERT INTO "book" ("title") SELECT 'a' FROM ${digits} a, ${digits} b`);
      return (await shop.sql('SELECT "id" FROM "book"')).map(({ id }) => id);
    }

    if (orm === 'typeorm' && engine === 'postgres')
      it('take more rows than a statement takes parameters, for an entity with a listener', async () => {
        const books = await manyBooks();
        const pk = await objects('tag').create({ name: 'a' });
        const listener = jest.fn();
        shop.client.subscribers.push({ listenTo: () => 'tag', afterInsert: listener, afterUpdate: listener });
        try {
          await objects('tag').filter({ pk }).update({ name: 'b', books });
          await objects('tag').create({ name: 'c', books });
        } finally {
          shop.client.subscribers.pop();
        }
        expect([await objects('label').count(), listener.mock.calls.length]).toEqual([2 * books.length, 2]);
      }, 120_000);

    if (orm === 'typeorm' && engine === 'mysql')
      it('delete the children that are left out in statements of a bounded size', async () => {
        const book = await objects('book').create({ title: 'a' });
        await shop.sql(
          `INSERT INTO "chapter" ("bookId", "title") VALUES ${Array(3000).fill(`(${book.id}, 'a')`).join()}`,
        );
        const queries = await queriesOf(() => objects('book').update({ chapters: [] }));
        expect(await objects('chapter').count()).toBe(0);
        expect(Math.max(...queries.map((sql) => sql.split('?').length - 1))).toBeLessThanOrEqual(1000);
      });

    it('take more rows than a statement takes parameters', async () => {
      const books = await manyBooks();
      const tag = await objects('tag').create({ name: 'a', books });
      expect(await objects('label').count()).toBe(190 * 190);
      await api('tag', ['id']).delete(`/rows/${tag.id}`).expect(204);
      expect(await objects('label').count()).toBe(0);
    }, 120_000);
  });

  describe('of a relation that shares a tenant column', () => {
    // A join table of TypeORM has its own columns for each side.
    const hasSharedLinks = orm !== 'typeorm';
    const stored = () => objects('job').values('shop', 'ownerId').toArray();
    beforeEach(async () => {
      for (const tenant of [1, 2]) await objects('clerk').create({ shop: tenant, id: tenant });
      await objects('job').create({ id: 7, owner: [1, 1] });
    });

    it('clear it and keep the tenant', async () => {
      await api('job', ['owner']).patch('/rows/1,7').send({ owner: null }).expect(200);
      expect(await stored()).toEqual([{ shop: 1, ownerId: null }]);
      await objects('clerk')
        .filter({ shop: 1 })
        .update({ jobs: [[1, 7]] });
      expect(await stored()).toEqual([{ shop: 1, ownerId: 1 }]);
      await objects('clerk').filter({ shop: 1 }).update({ jobs: [] });
      expect(await stored()).toEqual([{ shop: 1, ownerId: null }]);
    });

    it.each([
      ['job', '1,7', { owner: [2, 2] }],
      ...(hasSharedLinks ? [['job', '1,7', { watchers: [[2, 2]] }] as const] : []),
      ['clerk', '2,2', { jobs: [[1, 7]] }],
    ])("refuse another tenant's row for %s %s: %j", async (table, pk, values) => {
      const [name] = Object.keys(values) as [string];
      const { body } = await api(table, [name])
        .patch(`/rows/${pk as string}`)
        .send(values)
        .expect(400);
      expect([shapeOf(body), await stored()]).toEqual([{ [name]: '*' }, [{ shop: 1, ownerId: 1 }]]);
    });

    (hasSharedLinks ? it : it.skip)('link rows of one tenant', async () => {
      await objects('job').update({ watchers: [[1, 1]] });
      expect(await objects('watch').values('shop', 'jobId', 'clerkId').toArray()).toEqual([
        { shop: 1, jobId: 7, clerkId: 1 },
      ]);
    });

    it('know a nested row by its key without the tenant', async () => {
      await shop.sql('INSERT INTO "clerk" VALUES (1, 2), (2, 3)');
      const jobs = api('job', [{ owner: nested(serializerOf(['id'])) }]);
      await jobs
        .put('/rows/1,7')
        .send({ owner: { id: 1 } })
        .expect(200);
      await jobs
        .put('/rows/1,7')
        .send({ owner: { id: 2 } })
        .expect(200, { owner: { id: 2 } });
      const { body } = await jobs
        .put('/rows/1,7')
        .send({ owner: { id: 3 } })
        .expect(400);
      expect([shapeOf(body), await stored()]).toEqual([{ owner: { id: '*' } }, [{ shop: 1, ownerId: 2 }]]);
    });

    it("offer only the tenant's rows in a form", async () => {
      const instance = await objects('job').get();
      const form = await new Form({ queryset: objects('job'), instance, fields: ['owner'] }).prepare();
      expect(form.field.owner?.options?.map(({ value }) => value)).toEqual(['[1,1]']);
    });

    it.each([
      ['/:owner', '/1,1', '/2,2', { owner: 'owner' }],
      ['/:shop/:id', '/1/1', '/1/2', { shop: 'owner__shop', id: 'owner__id' }],
    ])('go below a parent at %s', async (path, own, other, parentLookups) => {
      await shop.sql('INSERT INTO "clerk" VALUES (1, 2), (2, 1)');
      const settings = {
        model: shop.models.job,
        serializerClass: serializerOf(['id']),
        parentLookups,
        permissions: [AllowAny],
      };
      const site = serve((app) => app.all(path, ListCreateAPIView.asView(settings)), { database: shop.database });
      await site.post(own).send({ id: 8 }).expect(201);
      await site.get(own).expect(200, [{ id: 7 }, { id: 8 }]);
      await site.get(other).expect(200, []);
      await site.get(own.slice(0, -1) + '9').expect(404);
    });

    it('refuse a new row whose tenants differ', async () => {
      await expect(objects('job').create({ shop: 1, id: 8, owner: [2, 2] })).rejects.toMatchObject({
        errors: { owner: [expect.any(String)] },
      });
    });
  });
});
