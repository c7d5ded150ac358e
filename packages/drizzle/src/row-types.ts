// Infers the type of a row, including the relations declared in the Drizzle schema and in the options.
import type { ModelOptions } from '../../sql';

// Drizzle's classes are matched structurally, because an ES module sees different declarations than this package.
export interface AnyTable {
  readonly _: { readonly name: string };
  readonly $inferSelect: unknown;
}

interface TableConfig {
  readonly dbName: string;
  readonly columns: Record<string, { readonly _: { readonly data: unknown; readonly notNull: boolean } }>;
  readonly relations: Record<string, { readonly referencedTableName: string }>;
}

export type Schema = Record<string, TableConfig>;

/** The options for each table and view, keyed by its name in the schema. */
export type Options<Tables> = { readonly [Name in keyof Tables]?: ModelOptions };

type NameOf<Tables extends Schema, DbName> = {
  [Name in keyof Tables]: Tables[Name]['dbName'] extends DbName ? Name : never;
}[keyof Tables];

type TargetOf<
  Tables extends Schema,
  Name extends keyof Tables,
  Relation,
> = Relation extends keyof Tables[Name]['relations']
  ? NameOf<Tables, Tables[Name]['relations'][Relation]['referencedTableName']>
  : never;

type Columns<Config extends TableConfig> = {
  -readonly [Column in keyof Config['columns']]:
    Config['columns'][Column]['_']['data'] | (Config['columns'][Column]['_']['notNull'] extends true ? never : null);
};

type Linked<Given, Name> = Name extends keyof Given
  ? Given[Name] extends { manyToMany: infer Paths }
    ? Paths
    : unknown
  : unknown;

/** For a table with no relations, Drizzle's type has an index signature instead of no keys. */
type Declared<Relations> = string extends keyof Relations ? never : keyof Relations;

type Named<Tables extends Schema, Given, Name extends keyof Tables> = Columns<Tables[Name]> & {
  -readonly [Relation in Declared<Tables[Name]['relations']>]: Tables[Name]['relations'][Relation] extends {
    isNullable: infer IsRequired;
  }
    ? Named<Tables, Given, TargetOf<Tables, Name, Relation>> | (IsRequired extends true ? never : null)
    : Named<Tables, Given, TargetOf<Tables, Name, Relation>>[];
} & {
  -readonly [Relation in keyof Linked<Given, Name>]: Linked<
    Given,
    Name
  >[Relation] extends `${infer ToLink}.${infer FromLink}`
    ? Named<Tables, Given, TargetOf<Tables, TargetOf<Tables, Name, ToLink>, FromLink>>[]
    : never;
};

export type Row<Tables extends Schema, Given, Of extends AnyTable> = Of['_'] extends { brand: 'View' }
  ? Of['$inferSelect']
  : Named<Tables, Given, NameOf<Tables, Of['_']['name']>>;

/**
 * A row of the table or view `Of`, with its relations.
 *
 * @example type Book = RowOf<typeof database, typeof books>;
 */
export type RowOf<Database, Of extends AnyTable> = Database extends {
  readonly $types?: readonly [infer Tables extends Schema, infer Given];
}
  ? Row<Tables, Given, Of>
  : never;
