import { EntitySchema } from 'typeorm';
import { Count } from 'express-cbv';
import { engines, useConnection } from './support/engines';

const id = { type: Number, primary: true, generated: true } as const;
const Label = new EntitySchema<any>({
  name: 'Label',
  columns: { code: { type: String, length: 10, primary: true }, goneAt: { type: Date, deleteDate: true } },
});
const labels = { type: 'many-to-many', target: 'Label', joinTable: true } as const;
const Crate = new EntitySchema<any>({
  name: 'Crate',
  columns: { id, price: { type: 'decimal', precision: 8, scale: 2, default: 1 } },
  relations: { labels, notes: { type: 'one-to-many', target: 'Note', inverseSide: 'crate' } },
});
const Note = new EntitySchema<any>({
  name: 'Note',
  columns: { id, body: { type: 'text' } },
  relations: { labels, crate: { type: 'many-to-one', target: 'Crate', inverseSide: 'notes' } },
});

describe.each(engines)('a row by its key on %s', (engine) => {
  const connection = useConnection(engine, [Label, Crate, Note]);
  const rowsOf = (model: EntitySchema) => connection.database.objects<any>(model);

  beforeAll(async () => {
    const all = ['b', 'gone', 'a'];
    for (const code of all) await rowsOf(Label).create({ code });
    for (const labels of [all, ['gone'], []]) await rowsOf(Crate).create({ labels });
    for (const body of ['x', 'y']) await rowsOf(Note).create({ body, crate: 1, labels: all });
    await connection.dataSource.manager.softDelete(Label, 'gone');
  });

  it.each([
    [Crate, ['labels'], 1],
    [Crate, ['labels', 'notes'], 2],
    [Crate, ['notes__labels', 'notes__crate'], 2],
    [Note, ['labels'], 2],
  ])("is what TypeORM's builder gives, and has a list joined unless it is long (%#)", async (model, names, queries) => {
    const rows = rowsOf(model).include(...names);
    const read = () => Promise.all([1, 2, 3, 4].map((pk) => rows.filter({ pk }).first()));
    const planned = await read();
    connection.dataSource.subscribers.push({ afterLoad: () => undefined });
    expect(planned).toStrictEqual(await read().finally(() => connection.dataSource.subscribers.pop()));
    expect(await connection.record(() => rows.get({ pk: 1 }))).toHaveLength(queries);
  });

  it('keeps its whole list under a filter or a count of that list', async () => {
    const crates = rowsOf(Crate).include('labels');
    for (const rows of [crates.filter({ labels__code: 'b' }), crates.annotate({ count: Count('labels') })])
      expect((await rows.get({ pk: 1 })).labels.map(({ code }: any) => code)).toEqual(['a', 'b']);
  });

  it('is one of several where the key is not fixed', async () => {
    const crates = rowsOf(Crate).include('labels');
    for (const rows of [crates.exclude({ pk: 1 }), crates.filter({ pk__gte: 2 }), crates.filter({ pk__in: [2, 3] })])
      expect((await rows.toArray()).map((crate) => crate.id)).toEqual([2, 3]);
  });
});
