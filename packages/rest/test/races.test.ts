import { setTimeout as sleep } from 'node:timers/promises';
import { EntitySchema } from 'typeorm';
import { AllowAny, UpdateView } from 'express-cbv';
import { nested } from 'express-cbv/rest';
import { describeEach } from '../../typeorm/test/support/engines';
import { serializerOf, serve, servers, serveRows, useConnection } from './support/api';

const id = { type: 'int', primary: true, generated: true } as const;

const List = new EntitySchema<any>({
  name: 'List',
  columns: { id, size: { type: 'int', default: 0 } },
  relations: { steps: { type: 'one-to-many', target: 'Step', inverseSide: 'list' } },
});

function stepsOf(deferrable?: 'INITIALLY DEFERRED') {
  return new EntitySchema<any>({
    name: 'Step',
    columns: { id, place: { type: 'int' } },
    relations: { list: { type: 'many-to-one', target: 'List', inverseSide: 'steps', deferrable } },
    uniques: [{ columns: ['list', 'place'], deferrable }],
  });
}

const NESTED = ['id', { steps: nested(serializerOf(['id', 'place'])) }];

describeEach(servers)('requests that race, on %s', (engine) => {
  const Step = stepsOf();
  const connection = useConnection(engine, [List, Step]);
  const objects = (model: any) => connection.database.objects<any>(model);
  let list: any, other: any, step: any;

  beforeEach(async () => {
    [list, other] = [await objects(List).create({}), await objects(List).create({})];
    step = await objects(Step).create({ list, place: 1 });
  });

  /** Sends `steps`, and lets another connection run `sql` between the validation and the write. */
  function putWhile(sql: string, steps: object[]) {
    const performUpdate = async (serializer: any) => {
      await connection.dataSource.query(engine === 'mysql' ? sql.replaceAll('"', '') : sql);
      return serializer.save();
    };
    // Without a transaction the parent is not locked, so MariaDB lets the other connection add a child to it.
    return serveRows(connection, List, NESTED, { performUpdate, atomic: false })
      .put(`/rows/${list.id}`)
      .send({ steps });
  }

  it('do not take back a child that has moved', async () => {
    const move = `UPDATE step SET "listId" = ${other.id} WHERE id = ${step.id}`;
    await putWhile(move, [{ id: step.id, place: 2 }]).expect(409);
    expect(await objects(Step).filter({ list: other, place: 1 }).count()).toBe(1);
  });

  it('do not delete a child that was added meanwhile', async () => {
    await putWhile(`INSERT INTO step ("listId", place) VALUES (${list.id}, 9)`, []).expect(200);
    expect(await objects(Step).filter({ list }).toArray()).toMatchObject([{ place: 9 }]);
  });

  it('answer a deadlock with 409, and store nothing of the loser', async () => {
    const performUpdate = async (serializer: any) => {
      await serializer.save();
      await sleep(200);
      await objects(List)
        .filter({ pk__in: [list, other] })
        .exclude({ pk: serializer.instance })
        .update({ size: 100 });
    };
    const app = serveRows(connection, List, ['size'], { performUpdate });
    const replies = await Promise.all([list, other].map(({ id: pk }) => app.patch(`/rows/${pk}`).send({ size: 1 })));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    const rows = await objects(List)
      .filter({ pk__in: [list, other] })
      .orderBy('size')
      .toArray();
    expect(rows.map(({ size }) => size)).toEqual([1, 100]);
  });
});

describeEach(servers.filter((engine) => engine === 'postgres'))('the constraints of %s', (engine) => {
  const Step = stepsOf('INITIALLY DEFERRED');
  const Slot = new EntitySchema<any>({
    name: 'Slot',
    columns: { id, lo: { type: 'int' }, hi: { type: 'int' } },
    exclusions: [{ expression: 'USING gist (int4range(lo, hi) WITH &&)' }],
  });
  const connection = useConnection(engine, [List, Step, Slot]);
  const lists = () => serveRows(connection, List, NESTED);
  const newList = async () =>
    (
      await lists()
        .post('/rows')
        .send({ steps: [{ place: 1 }, { place: 2 }] })
        .expect(201)
    ).body;

  it('let two nested rows swap a value that is unique at the commit', async () => {
    const { id: pk, steps } = await newList();
    const swapped = steps.map((step: any) => ({ ...step, place: 3 - step.place }));
    await lists().put(`/rows/${pk}`).send({ steps: swapped }).expect(200, { id: pk, steps: swapped });
  });

  it('give 400 for a duplicate and 409 for a row in use, when they are checked at the commit', async () => {
    const { body } = await lists()
      .post('/rows')
      .send({ steps: [{ place: 1 }, { place: 1 }] })
      .expect(400);
    expect(body.non_field_errors[0]).toMatch(/Another Step already has this list and place/);
    await lists()
      .delete(`/rows/${(await newList()).id}`)
      .expect(409);
  });

  it('show a form again with an error that comes at the commit', async () => {
    const { steps } = await newList();
    class Page extends UpdateView<any> {
      protected override formValid(form: any) {
        form.instance.place = 2;
        return super.formValid(form);
      }

      protected override formInvalid(form: any) {
        return this.response.status(422).json(form.errors) as any;
      }
    }
    const page = Page.asView({ model: Step, fields: ['place'], permissions: [AllowAny], successUrl: '/' });
    const app = serve((root) => root.all('/:pk', page), { database: connection.database });
    expect((await app.post(`/${steps[0].id}`).send({ place: 5 }).expect(422)).text).toContain('already has');
  });

  it("leave the driver's own error to an app that runs the transaction", async () => {
    const { id: pk } = await newList();
    const { database } = connection;
    await expect(database.transaction(() => database.objects(List).filter({ pk }).delete())).rejects.toMatchObject({
      code: '23503',
    });
  });

  it('give 400 for an overlap, and for an error that a trigger raises', async () => {
    await connection.dataSource.query(`
      CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''inner detail''; END';
      CREATE TRIGGER refuse BEFORE INSERT ON slot FOR EACH ROW WHEN (NEW.lo < 0) EXECUTE FUNCTION refuse()`);
    const app = serveRows(connection, Slot, ['lo', 'hi']);
    await app.post('/rows').send({ lo: 9, hi: 12 }).expect(201);
    await app.post('/rows').send({ lo: 11, hi: 13 }).expect(400);
    await app
      .post('/rows')
      .send({ lo: -1, hi: 0 })
      .expect(400, { non_field_errors: ['The database does not accept this change.'] });
  });
});
