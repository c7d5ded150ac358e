import { add, AllowAny, memory, ownedBy, QuerySet, remove, scope, ValidationError, type Settings } from 'express-cbv';
import { querySetOf } from 'express-cbv/adapter';
import { APIView } from 'express-cbv/rest';
import { sourceOf } from '../../query/src';
import { serve } from '../../rest/test/support/api';
import { openSchema, ormsAndEngines, type OpenSchema } from './support/open-schema';
import { inTeam, ONE } from './support/tenants/teams';

const IDS = Array.from({ length: 64 }, (_, index) => index + 1);

describe.each(ormsAndEngines)('with %s on %s', (orm, engine) => {
  let opened: OpenSchema;
  beforeAll(async () => {
    opened = await openSchema(orm, engine, {
      post: { columns: { id: 'serial', title: 'varchar?' }, key: ['id'], manyToMany: { fans: 'likes.reader' } },
      reader: {
        columns: { id: 'serial', teamId: 'integer', pinId: 'integer?' },
        key: ['id'],
        relations: { pin: { columns: ['pinId'], target: 'post', inverse: 'pinners' } },
        manyToMany: { liked: 'likes.post' },
      },
      vote: {
        columns: { postId: 'integer', readerId: 'integer' },
        key: ['postId', 'readerId'],
        relations: {
          post: { columns: ['postId'], target: 'post', inverse: 'likes' },
          reader: { columns: ['readerId'], target: 'reader', inverse: 'likes' },
        },
      },
    });
    await opened.sql('INSERT INTO "post" VALUES (1, NULL), (2, NULL)');
    // Team 1 has the odd readers.
    await opened.sql(`INSERT INTO "reader" VALUES ${IDS.map((id) => `(${id}, ${2 - (id % 2)}, NULL)`).join()}`);
  }, 120_000);
  afterAll(() => opened.close());
  beforeEach(async () => {
    await opened.sql('DELETE FROM "vote"');
    await opened.sql('INSERT INTO "vote" VALUES (1, 1), (1, 2), (2, 5)');
    await opened.sql('UPDATE "reader" SET "pinId" = CASE WHEN "id" < 3 THEN 1 WHEN "id" = 5 THEN 2 END');
  });

  const posts = () => opened.database.objects<any>(opened.models.post);
  const idsIn = async (relation: string, post: number) => {
    const rows = await opened.sql(
      relation === 'fans'
        ? `SELECT "readerId" AS "id" FROM "vote" WHERE "postId" = ${post} ORDER BY 1`
        : `SELECT "id" FROM "reader" WHERE "pinId" = ${post} ORDER BY 1`,
    );
    return rows.map(({ id }) => id);
  };
  const editor = (scopes: Settings['scopes']) => {
    class Edit extends APIView {
      async post() {
        const { relation, kind, ids, post = 1 } = this.data as any;
        const rows = this.objects<any>(opened.models.post).filter({ pk: post });
        return rows.update({ [relation]: kind ? (kind === 'add' ? add : remove)(...ids) : ids });
      }
    }
    const api = serve((app) => app.all('/', Edit.asView()), {
      database: opened.database,
      permissions: [AllowAny],
      scopes,
    });
    return (body: object) => api.post('/').set(ONE).send(body);
  };

  describe.each(['fans', 'pinners'])('the relation %s', (relation) => {
    const edit = (value: unknown, more = {}) =>
      posts()
        .filter({ pk: 1 })
        .update({ [relation]: value, ...more });

    it('changes only in the rows that are named', async () => {
      expect(await edit(add(2, 3, { id: 4 }, 3), { title: 'Added' })).toBe(1);
      expect(await idsIn(relation, 1)).toEqual([1, 2, 3, 4]);
      await edit(remove(1, 4, 5, 6), { title: 'Removed' });
      await edit(add());
      await edit(remove());
      expect([await idsIn(relation, 1), await idsIn(relation, 2)]).toEqual([[2, 3], [5]]);
    });

    it('is edited in each row that matches', async () => {
      expect(await posts().update({ [relation]: remove(1, 5) })).toBe(2);
      expect([await idsIn(relation, 1), await idsIn(relation, 2)]).toEqual([[2], []]);
    });

    it('starts empty in a new row', async () => {
      await posts().create({ id: relation === 'fans' ? 11 : 12, [relation]: add(7) });
      await posts().create({ id: relation === 'fans' ? 13 : 14, [relation]: remove(7) });
      const created = await posts().filter({ pk__gt: 10 }).include(relation).orderBy('id').toArray();
      expect(created.map((post) => post[relation].length)).toEqual([1, 0]);
      await opened.sql('UPDATE "reader" SET "pinId" = NULL');
      await posts().filter({ pk__gt: 10 }).delete();
    });

    it('refuses a row that does not exist, and changes nothing', async () => {
      await expect(edit(add(3, 999))).rejects.toThrow(ValidationError);
      await expect(edit(remove(1, 999))).rejects.toThrow(ValidationError);
      expect(await idsIn(relation, 1)).toEqual([1, 2]);
    });

    it.each(['by themselves', 'in transactions'])('loses nothing to 64 writers %s', async (how) => {
      const write = (id: number) => edit(id < 3 ? remove(id) : add(id, 3));
      await Promise.all(
        IDS.map((id) => (how === 'by themselves' ? write(id) : opened.database.transaction(() => write(id)))),
      );
      expect(await idsIn(relation, 1)).toEqual(IDS.slice(2));
    });

    it.each(['the related rows', 'their links too'])(
      'treats a hidden row as missing, with a scope on %s',
      async (on) => {
        const { reader, vote } = opened.models;
        const send = editor([
          scope(reader, inTeam()),
          ...(on === 'their links too' ? [scope(vote, inTeam('reader__teamId'))] : []),
        ]);
        for (const kind of ['add', 'remove']) {
          const missing = await send({ relation, kind, ids: [999] }).expect(400);
          for (const id of [2, 4]) await send({ relation, kind, ids: [id] }).expect(400, missing.body);
        }
        await send({ relation, kind: 'add', ids: [3, 7] }).expect(200);
        await send({ relation, kind: 'remove', ids: [7, 9] }).expect(200);
        expect(await idsIn(relation, 1)).toEqual([1, 2, 3]);
      },
    );
  });

  it('asks the write rule about the children that move, and no others', async () => {
    const send = editor([scope(opened.models.reader, AllowAny, { write: inTeam() })]);
    await send({ relation: 'pinners', kind: 'remove', ids: [2] }).expect(403);
    await send({ relation: 'pinners', kind: 'add', ids: [4] }).expect(403);
    await send({ relation: 'pinners', kind: 'add', ids: [2, 3] }).expect(200);
    await send({ relation: 'pinners', kind: 'remove', ids: [1, 4] }).expect(200);
    expect(await idsIn('pinners', 1)).toEqual([2, 3]);
  });

  it('lets a user add and remove only their own link, if the link table says so', async () => {
    const send = editor([scope(opened.models.vote, AllowAny, { write: ownedBy('readerId') })]);
    await send({ relation: 'fans', kind: 'remove', ids: [2] }).expect(403);
    await send({ relation: 'fans', kind: 'add', ids: [3] }).expect(403);
    await send({ relation: 'fans', kind: 'remove', ids: [1] }).expect(200);
    await send({ relation: 'fans', kind: 'add', ids: [1], post: 2 }).expect(200);
    expect([await idsIn('fans', 1), await idsIn('fans', 2)]).toEqual([[2], [1, 5]]);
    await send({ relation: 'fans', ids: [1, 2] }).expect(200);
    expect(await idsIn('fans', 1)).toEqual([1, 2]);
    for (const kind of ['add', 'remove', undefined])
      await send({ relation: 'fans', kind, ids: [999] }).expect(400, { fans: ['There is no such row.'] });
  });

  it('refuses a column and a to-one relation', async () => {
    await expect(posts().update({ title: add(1) })).rejects.toThrow('add() is for a to-many relation');
    await expect(opened.database.objects<any>(opened.models.reader).update({ pin: remove(1) })).rejects.toThrow(
      '"pin" is not one',
    );
  });
});

it('edits a list in an array', async () => {
  class Tag {
    id!: number;
  }
  class Note {
    id!: number;
    tags!: Tag[];
  }
  const tags = { model: Tag, rows: [1, 2, 3].map((id) => ({ id })) };
  const notes = memory([tags, { model: Note, rows: [], relations: { tags: () => [tags] } }]).objects(Note);
  const ids = async () => (await notes.toArray()).map(({ tags }) => tags.map(({ id }) => id));
  await notes.create({ tags: add(1) });
  await notes.create({ tags: remove(1) });
  await Promise.all([notes.update({ tags: add(2, 2) }), notes.update({ tags: add(3, 2) })]);
  expect(await ids()).toEqual([
    [1, 2, 3],
    [2, 3],
  ]);
  await notes.update({ tags: remove(1, 2) });
  expect(await ids()).toEqual([[3], [3]]);
});

it('is refused by an adapter that would replace the whole list', async () => {
  const rows = [{ id: 1, tags: [{ id: 1 }, { id: 2 }] }];
  const source = sourceOf(QuerySet.from(rows));
  const tags = { ...source.model.member('tags'), acceptsEdits: undefined };
  const model = { key: source.model.key, ordering: [], unique: [], member: () => tags };
  const notes = querySetOf<any>(() => Object.create(source, { model: { value: model } }));
  await expect(notes.update({ tags: remove(1) })).rejects.toThrow('does not support remove()');
  expect(rows[0]!.tags).toHaveLength(2);
});
