// The schema description that the generator writes. Apps keep the output, so later versions must still read it.

export const VERSION = 1;

export interface FieldDescription {
  readonly name: string;
  readonly column: string;
  /** The Prisma type, such as `DateTime`. `native` is the name and arguments of the `@db` attribute. */
  readonly type: string;
  readonly native?: readonly [string, readonly string[]];
  readonly isList?: boolean;
  readonly nullable?: boolean;
  /** A literal value, or a default function such as `{ name: 'now' }`. */
  readonly default?: unknown;
  readonly isUpdatedAt?: boolean;
  /** For an enum, maps each value to its name in the database. */
  readonly choices?: Readonly<Record<string, string>>;
}

export interface RelationDescription {
  readonly name: string;
  readonly target: string;
  /** The relation name that both sides share. */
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
  /** The name of a composite key in `where`. */
  readonly keyName?: string;
  readonly unique: readonly { readonly constraint: string; readonly fields: readonly string[] }[];
}

export interface SchemaDescription {
  readonly version: number;
  readonly provider: string;
  readonly models: Readonly<Record<string, ModelDescription>>;
}

/** A model written by the generator. `T` is its row type, including relations. */
export interface PrismaModel<T> {
  readonly name: string;
  readonly schema: SchemaDescription;
  /** Exists only at the type level. */
  readonly $row?: T;
}
