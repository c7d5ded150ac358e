import { DataSource, EntitySchema } from 'typeorm';
import { typeorm } from 'express-cbv/typeorm';
import { connectionTo, type Engine } from '../../../typeorm/test/support/engines';
import { declarationOf } from './column-types';
import { columnsOf, foreignKeysOf, uniqueName, type Schema } from './schema';

export async function openTypeorm(schema: Schema, engine: Engine, url: string) {
  const models = Object.fromEntries(Object.keys(schema).map((name) => [name, entityOf(schema, name, engine)]));
  const connection = connectionTo(engine, url);
  const client = new DataSource({ ...connection, entities: Object.values(models), installExtensions: false });
  const database = typeorm(client);
  await client.initialize();
  return { database, models, client, close: () => client.destroy() };
}

function entityOf(schema: Schema, name: string, engine: Engine) {
  const table = schema[name]!;
  const columns = columnsOf(table).map(({ name: column, type, nullable }) => [
    column,
    { ...declarationOf(type, engine).typeorm, nullable, primary: table.key.includes(column) },
  ]);
  const foreignKeys = foreignKeysOf(schema);
  const owning = foreignKeys
    .filter(({ source }) => source === name)
    .map((key) => [
      key.name,
      {
        ...{
          type: key.isUnique ? 'one-to-one' : 'many-to-one',
          target: nameOf(schema, key.target),
          inverseSide: key.inverse,
        },
        ...{ nullable: key.nullable, onDelete: key.onDelete?.toUpperCase() },
        joinColumn: key.columns.map((column, index) => ({ name: column, referencedColumnName: key.references[index] })),
      },
    ]);
  const inverse = foreignKeys
    .filter(({ target }) => target === name)
    .map((key) => [
      key.inverse,
      { type: key.isUnique ? 'one-to-one' : 'one-to-many', target: nameOf(schema, key.source), inverseSide: key.name },
    ]);
  return new EntitySchema<any>({
    name: nameOf(schema, name),
    tableName: name,
    // TypeORM takes a table without a primary key only as a view.
    type: table.key.length > 0 ? 'regular' : 'view',
    columns: Object.fromEntries(columns),
    relations: Object.fromEntries([...owning, ...inverse, ...manyToManyOf(schema, name)]),
    uniques: table.unique?.map((unique) => ({ name: uniqueName(name, unique), columns: [...unique] })),
  });
}

/** The side whose name sorts first has the join table. */
function manyToManyOf(schema: Schema, name: string) {
  const foreignKeys = foreignKeysOf(schema);
  const columnsFor = ({ columns, references }: (typeof foreignKeys)[number]) =>
    columns.map((column, index) => ({ name: column, referencedColumnName: references[index] }));
  return Object.entries(schema[name]!.manyToMany ?? {}).map(([relation, path]) => {
    const [inverse, onward] = path.split('.');
    const own = foreignKeys.find((key) => key.target === name && key.inverse === inverse)!;
    const other = foreignKeys.find((key) => key.source === own.source && key.name === onward)!;
    const [inverseSide] = Object.entries(schema[other.target]!.manyToMany!).find(
      ([, back]) => back === `${other.inverse}.${own.name}`,
    )!;
    const joinTable = { name: own.source, joinColumns: columnsFor(own), inverseJoinColumns: columnsFor(other) };
    return [
      relation,
      { type: 'many-to-many', target: other.target, inverseSide, ...(name < other.target && { joinTable }) },
    ];
  });
}

/** A join table has the name of its table, so an entity on the same table needs another. */
function nameOf(schema: Schema, name: string): string {
  const isJoinTable = foreignKeysOf(schema).some(
    ({ source, target, inverse }) =>
      source === name && Object.values(schema[target]!.manyToMany ?? {}).some((path) => path.startsWith(`${inverse}.`)),
  );
  return isJoinTable ? `${name}Row` : name;
}
