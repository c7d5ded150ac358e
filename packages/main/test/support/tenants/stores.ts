// Holds the rows of a plan, in a database or in arrays.
import { memory, type Database } from 'express-cbv';
import type { Engine } from '../../../../typeorm/test/support/engines';
import type { Orm } from '../column-types';
import { openSchema } from '../open-schema';
import { quoted } from '../schema';
import { LAST_ID, schemaOf, type Data, type Plan, type Row } from './world';

export interface Store {
  readonly database: Database;
  readonly models: Record<string, any>;
  /** The ORM's own object. Arrays have none, and no foreign key columns or link tables either. */
  readonly client?: any;
  load(data: Data): Promise<void>;
  dump(): Promise<Data>;
  close(): Promise<void>;
}

export async function openTables(plan: Plan, orm: Orm, engine: Engine): Promise<Store> {
  const schema = schemaOf(plan);
  const { sql, ...opened } = await openSchema(orm, engine, schema);
  const literal = (value: unknown, column: string) => {
    if (typeof value !== 'string') return String(value);
    return column === 'day' && orm === 'prisma' && engine === 'sqlite' ? `'${value}T00:00:00.000+00:00'` : `'${value}'`;
  };
  return {
    ...opened,
    async load(data) {
      for (const [name, rows] of Object.entries(data)) {
        const columns = Object.keys(schema[name]!.columns);
        const values = rows.map((row) => `(${columns.map((column) => literal(row[column], column)).join()})`);
        await sql(`DELETE FROM "${name}"`);
        if (rows.length > 0) await sql(`INSERT INTO "${name}" (${quoted(columns)}) VALUES ${values.join()}`);
        if (engine === 'postgres' && columns.includes('id')) await sql(`SELECT setval('${name}_id_seq', ${LAST_ID})`);
        if (engine === 'mysql' && columns.includes('id')) await sql(`ALTER TABLE "${name}" AUTO_INCREMENT = 1`);
        // Without statistics PostgreSQL expects many rows, and compiles each query that has many subqueries.
        if (engine === 'postgres') await sql(`ANALYZE "${name}"`);
      }
    },
    async dump() {
      const data: Data = {};
      for (const name of Object.keys(schema)) data[name] = await sql(`SELECT * FROM "${name}"`);
      return data;
    },
  };
}

export function openArrays({ tables, links }: Plan): Store {
  const arrays: Record<string, any> = {};
  for (const { name, toOne, toMany } of tables)
    arrays[name] = {
      model: Object.defineProperty(class extends Object {}, 'name', { value: name }),
      rows: [],
      fields: { id: 'integer', tenant: 'integer', name: 'text', amount: 'integer', day: 'date' },
      nullable: ['day', ...[...toOne, ...toMany].map((relation) => relation.name)],
      relations: Object.fromEntries([
        ...toOne.map((relation) => [relation.name, () => arrays[relation.target]]),
        ...toMany.map((relation) => [relation.name, () => [arrays[relation.target]]]),
      ]),
    };
  const find = (name: string, id: number) => arrays[name].rows.find((row: Row) => row.id === id);
  return {
    database: memory(Object.values(arrays)),
    models: Object.fromEntries(tables.map(({ name }) => [name, arrays[name].model])),
    load(data) {
      for (const { name, toMany } of tables) {
        const rows = data[name]!.map(({ id, tenant, name: text, amount, day }) => {
          const lists = Object.fromEntries(toMany.map((relation) => [relation.name, []]));
          return Object.assign(new arrays[name].model(), { id, tenant, name: text, amount, day }, lists);
        });
        arrays[name].rows.splice(0, Infinity, ...rows);
      }
      for (const { name, toOne } of tables)
        for (const row of data[name]!)
          for (const relation of toOne) {
            const [own, related] = [find(name, row.id), find(relation.target, row[`${relation.name}Id`])];
            own[relation.name] = related ?? null;
            related?.[relation.inverse].push(own);
          }
      for (const { name, ends } of links)
        for (const { aId, bId } of data[name]!) {
          find(ends[0], aId)[`${name}To`].push(find(ends[1], bId));
          find(ends[1], bId)[`${name}From`].push(find(ends[0], aId));
        }
      return Promise.resolve();
    },
    dump() {
      const data: Data = {};
      for (const { name, toOne } of tables)
        data[name] = arrays[name].rows.map((row: Row) => ({
          ...{ id: row.id, tenant: row.tenant, name: row.name, amount: row.amount, day: row.day },
          ...Object.fromEntries(toOne.map((relation) => [`${relation.name}Id`, row[relation.name]?.id ?? null])),
        }));
      for (const { name, ends } of links)
        data[name] = arrays[ends[0]].rows.flatMap((row: Row) =>
          (row[`${name}To`] ?? []).map(({ id }: Row) => ({ aId: row.id, bId: id, note: null })),
        );
      return Promise.resolve(data);
    },
    close: () => Promise.resolve(),
  };
}
