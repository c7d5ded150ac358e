// A description of tables that is the same for every database and ORM, and its DDL.
import type { Engine } from '../../../typeorm/test/support/engines';
import { declarationOf, type ColumnType } from './column-types';

export interface ForeignKey {
  /** The columns that hold the key of `target`, in the order of that key. */
  readonly columns: readonly string[];
  readonly target: string;
  /** The name of the relation from `target` back to these rows. It is to-one if `columns` are unique. */
  readonly inverse: string;
  readonly onDelete?: 'cascade';
  /** Whether only the ORM knows the foreign key, and the database has no constraint. */
  readonly isUnenforced?: boolean;
}

export interface Table {
  /** A type that ends in `?` allows null. */
  readonly columns: Readonly<Record<string, ColumnType | `${ColumnType}?`>>;
  /** Empty for a view, and for a table without a primary key. */
  readonly key: readonly string[];
  readonly unique?: readonly (readonly string[])[];
  /** The foreign keys, by the name of their relation. */
  readonly relations?: Readonly<Record<string, ForeignKey>>;
  /** Each is a path through a link table, such as `{ tags: 'labels.tag' }`. Declare it on both sides. */
  readonly manyToMany?: Readonly<Record<string, string>>;
  /** Makes this a view, which selects `columns` from that table. */
  readonly viewOf?: string;
  /** The `rules` of the model, with Drizzle and Prisma. */
  readonly rules?: object;
}

/** The tables by name, each after those that it refers to. A name is also that of the model, so start it in lower case. */
export type Schema = Readonly<Record<string, Table>>;

export function columnsOf({ columns }: Table) {
  return Object.entries(columns).map(([name, type]) => ({
    name,
    type: type.replace('?', '') as ColumnType,
    nullable: type.endsWith('?'),
  }));
}

/** Every foreign key of the schema. */
export function foreignKeysOf(schema: Schema) {
  return Object.entries(schema).flatMap(([source, table]) =>
    Object.entries(table.relations ?? {}).map(([name, foreignKey]) => ({
      ...{ ...foreignKey, name, source, references: schema[foreignKey.target]!.key },
      nullable: foreignKey.columns.some((column) => table.columns[column]!.endsWith('?')),
      isUnique: [table.key, ...(table.unique ?? [])].some((columns) => columns.join() === foreignKey.columns.join()),
    })),
  );
}

export function quoted(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(', ');
}

/** The statements that create `schema`. Names are in double quotes on every database. */
export function ddlOf(schema: Schema, engine: Engine): string[] {
  const types = Object.values(schema).flatMap((table) => columnsOf(table).map(({ type }) => type));
  const tables = Object.entries(schema).map(([name, table]) => {
    if (table.viewOf)
      return `CREATE VIEW "${name}" AS SELECT ${quoted(Object.keys(table.columns))} FROM "${table.viewOf}"`;
    const parts = [
      ...columnsOf(table).map(({ name: column, type, nullable }) => {
        const { sql } = declarationOf(type, engine);
        if (!sql) throw new Error(`${name}.${column}: ${engine} has no type for ${type}.`);
        return `"${column}" ${sql}${nullable ? '' : ' NOT NULL'}`;
      }),
      ...(table.key.length > 0 ? [`PRIMARY KEY (${quoted(table.key)})`] : []),
      ...(table.unique ?? []).map((columns) => `CONSTRAINT "${uniqueName(name, columns)}" UNIQUE (${quoted(columns)})`),
      ...Object.values(table.relations ?? {})
        .filter(({ isUnenforced }) => !isUnenforced)
        .map(
          ({ columns, target, onDelete = 'no action' }) =>
            `FOREIGN KEY (${quoted(columns)}) REFERENCES "${target}" (${quoted(schema[target]!.key)}) ON DELETE ${onDelete}`,
        ),
    ];
    return `CREATE TABLE "${name}" (${parts.join(', ')})`;
  });
  return [
    ...(types.includes('citext') ? ['CREATE EXTENSION citext'] : []),
    ...(types.includes('domain') ? ['CREATE DOMAIN positive AS integer CHECK (VALUE > 0)'] : []),
    ...tables,
  ];
}

/** The name that Prisma gives a unique constraint. */
export function uniqueName(table: string, columns: readonly string[]): string {
  return `${table}_${columns.join('_')}_key`;
}

/** The model options of Drizzle and Prisma. */
export function modelOptionsOf(schema: Schema, engine: Engine): any {
  const entries = Object.entries(schema).flatMap(([name, table]) => {
    const fields = columnsOf(table)
      .map((column) => [column.name, declarationOf(column.type, engine).fieldOptions])
      .filter(([, options]) => options);
    const { manyToMany, rules } = table;
    const options = { fields: Object.fromEntries(fields), manyToMany, ...(rules && { rules }) };
    return fields.length > 0 || manyToMany || rules ? [[name, options]] : [];
  });
  return Object.fromEntries(entries);
}
