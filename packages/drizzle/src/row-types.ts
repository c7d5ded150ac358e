// The type of a row, with the relations that Drizzle's declarations and the options give it.
import type { Many, One, Table, TableRelationalConfig } from 'drizzle-orm';
import type { ModelOptions } from '../../sql';

export type Schema = Record<string, TableRelationalConfig>;

/** The options of each table, by its name in the schema. */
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

type Columns<Config extends TableRelationalConfig> = {
  -readonly [Column in keyof Config['columns']]:
    Config['columns'][Column]['_']['data'] | (Config['columns'][Column]['_']['notNull'] extends true ? never : null);
};

type Linked<Given, Name> = Name extends keyof Given
  ? Given[Name] extends { manyToMany: infer Paths }
    ? Paths
    : unknown
  : unknown;

type Named<Tables extends Schema, Given, Name extends keyof Tables> = Columns<Tables[Name]> & {
  -readonly [Relation in keyof Tables[Name]['relations']]: Tables[Name]['relations'][Relation] extends One<
    string,
    infer IsAlwaysThere
  >
    ? Named<Tables, Given, TargetOf<Tables, Name, Relation>> | (IsAlwaysThere extends true ? never : null)
    : Tables[Name]['relations'][Relation] extends Many<string>
      ? Named<Tables, Given, TargetOf<Tables, Name, Relation>>[]
      : never;
} & {
  -readonly [Relation in keyof Linked<Given, Name>]: Linked<
    Given,
    Name
  >[Relation] extends `${infer ToLink}.${infer FromLink}`
    ? Named<Tables, Given, TargetOf<Tables, TargetOf<Tables, Name, ToLink>, FromLink>>[]
    : never;
};

export type Row<Tables extends Schema, Given, Of extends Table> = Named<Tables, Given, NameOf<Tables, Of['_']['name']>>;

/**
 * A row of the table `Of`, with its relations.
 *
 * @example type Book = RowOf<typeof database, typeof books>;
 */
export type RowOf<Database, Of extends Table> = Database extends {
  readonly $types?: readonly [infer Tables extends Schema, infer Given];
}
  ? Row<Tables, Given, Of>
  : never;
