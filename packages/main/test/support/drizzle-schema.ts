import { relations } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { drizzle } from 'express-cbv/drizzle';
import type { Engine } from '../../../typeorm/test/support/engines';
import { declarationOf } from './column-types';
import { columnsOf, foreignKeysOf, modelOptionsOf, uniqueName, type Schema } from './schema';
import { connectDrizzle } from '../../../typeorm/test/support/drivers';

const DIALECTS: Record<Engine, any> = {
  postgres: { core: pg, table: pg.pgTable, view: pg.pgView },
  mysql: { core: mysql, table: mysql.mysqlTable, view: mysql.mysqlView },
  sqlite: { core: sqlite, table: sqlite.sqliteTable, view: sqlite.sqliteView },
};

export function openDrizzle(schema: Schema, engine: Engine, url: string) {
  const models = tablesOf(schema, engine);
  const all = { ...models, ...relationsOf(schema, models) };
  const { db: client, close } = connectDrizzle(engine, url, all);
  return { database: drizzle(client, modelOptionsOf(schema, engine)), models, client, close };
}

function tablesOf(schema: Schema, engine: Engine) {
  const { core, table: defineTable, view: defineView } = DIALECTS[engine];
  const models: Record<string, any> = {};
  for (const [name, table] of Object.entries(schema)) {
    const columns = Object.fromEntries(
      columnsOf(table).map(({ name: column, type, nullable }) => {
        const { drizzle: build, sql } = declarationOf(type, engine);
        const builder = build ? build(core) : core.customType({ dataType: () => sql })();
        return [column, type === 'serial' ? builder.primaryKey() : nullable ? builder : builder.notNull()];
      }),
    );
    const hasOwnKey = table.key.length > 0 && table.columns[table.key[0]!] !== 'serial';
    const constraints = (row: any) => [
      ...(hasOwnKey ? [core.primaryKey({ columns: pick(row, table.key) })] : []),
      ...(table.unique ?? []).map((unique) => core.unique(uniqueName(name, unique)).on(...pick(row, unique))),
      ...Object.values(table.relations ?? {}).map(({ columns: own, target, onDelete = 'no action' }) =>
        core
          .foreignKey({ columns: pick(row, own), foreignColumns: pick(models[target], schema[target]!.key) })
          .onDelete(onDelete),
      ),
    ];
    models[name] = table.viewOf ? defineView(name, columns).existing() : defineTable(name, columns, constraints);
  }
  return models;
}

function relationsOf(schema: Schema, models: Record<string, any>) {
  const foreignKeys = foreignKeysOf(schema).map((key) => ({ ...key, relationName: `${key.source}_${key.name}` }));
  const membersOf = (name: string, { one, many }: any) => [
    ...foreignKeys
      .filter(({ source }) => source === name)
      .map(({ name: relation, target, columns, references, relationName }) => [
        relation,
        one(models[target], {
          ...{ fields: pick(models[name], columns), references: pick(models[target], references) },
          relationName,
        }),
      ]),
    ...foreignKeys
      .filter(({ target }) => target === name)
      .map(({ inverse, source, isUnique, relationName }) => [
        inverse,
        isUnique ? one(models[source]) : many(models[source], { relationName }),
      ]),
  ];
  return Object.fromEntries(
    Object.keys(schema)
      .filter((name) => !schema[name]!.viewOf)
      .map((name) => [
        `${name}Relations`,
        relations(models[name], (helpers) => Object.fromEntries(membersOf(name, helpers))),
      ]),
  );
}

function pick(table: any, names: readonly string[]) {
  return names.map((name) => table[name]);
}
