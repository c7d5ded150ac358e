import { EntitySchema } from 'typeorm';
import { engines, useConnection } from './support/engines';

const id = { type: Number, primary: true, generated: true } as const;
const Package = new EntitySchema<any>({
  name: 'Package',
  columns: { id, name: { type: String } },
  orderBy: { name: 'ASC' },
});
const Build = new EntitySchema<any>({
  name: 'Build',
  columns: { id },
  relations: { apk: { type: 'many-to-one', target: 'Package' } },
});

describe.each(engines)('ordering by a relation on %s', (engine) => {
  const connection = useConnection(engine, [Package, Build]);

  it('follows the order of its model, unless the last word is `pk`', async () => {
    const builds = connection.database.objects<any>(Build);
    for (const name of ['b', 'a'])
      await builds.create({ apk: await connection.database.objects(Package).create({ name }) });
    const idsBy = async (name: string) => (await builds.orderBy(name).toArray()).map((build) => build.id);
    expect([await idsBy('apk'), await idsBy('apk__pk')]).toEqual([
      [2, 1],
      [1, 2],
    ]);
  });
});
