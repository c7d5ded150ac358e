// What the generator writes of a schema. Apps keep it, so a later format must go on reading this one.

export const VERSION = 1;

export interface FieldDescription {
  readonly name: string;
  readonly column: string;
  /** Prisma's name for it, such as `DateTime`, and that of its `@db` attribute with the arguments. */
  readonly type: string;
  readonly native?: readonly [string, readonly string[]];
  readonly isList?: boolean;
  readonly nullable?: boolean;
  /** A value, or the function that gives one, such as `{ name: 'now' }`. */
  readonly default?: unknown;
  readonly isUpdatedAt?: boolean;
  /** Of an enum: what the database calls each value. */
  readonly choices?: Readonly<Record<string, string>>;
}

export interface RelationDescription {
  readonly name: string;
  readonly target: string;
  /** The name that both of its sides have. */
  readonly relation: string;
  readonly isList?: boolean;
  readonly fields?: readonly string[];
  readonly references?: readonly string[];
}

export interface ModelDescription {
  readonly table: readonly string[];
  readonly fields: readonly FieldDescription[];
  readonly relations: readonly RelationDescription[];
  readonly key: readonly string[];
  /** What `where` calls a composite key. */
  readonly keyName?: string;
  readonly unique: readonly { readonly constraint: string; readonly fields: readonly string[] }[];
}

export interface SchemaDescription {
  readonly version: number;
  readonly provider: string;
  readonly models: Readonly<Record<string, ModelDescription>>;
}

/** A model as the generator writes it. `T` is its rows, with their relations. */
export interface PrismaModel<T> {
  readonly name: string;
  readonly schema: SchemaDescription;
  /** Only a type. */
  readonly $row?: T;
}
