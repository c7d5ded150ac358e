import { types } from 'node:util';
import type { Capacity } from './capacity';

/** What a field holds. `json` also stands for every other structured value, which can only be tested for null. */
export type FieldType =
  | 'text'
  | 'integer'
  | 'bigint'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'date'
  | 'instant'
  | 'time'
  | 'uuid'
  | 'binary'
  | 'json';

interface Member {
  /** The name in lookups. That of an embedded member joins its path with `__`. */
  readonly name: string;
  /** The properties that lead from a row to the value. */
  readonly path: readonly string[];
  readonly nullable: boolean;
  /** Reads the value as it has been loaded, where the property would make a query. */
  readonly read?: (row: object) => unknown;
}

/** A member of a model that holds one value. */
export interface Field extends Member, Capacity {
  readonly kind: 'field';
  /** The only values that the column can hold, as text. */
  readonly choices?: readonly string[];
  /** What each item can be, for a `json` field that is a list of one type. */
  readonly items?: Capacity & { readonly choices?: readonly string[]; readonly pattern?: string };
  /** A new row gets a value from the database or the ORM when it is given none. */
  readonly hasDefault?: boolean;
  /** That value, where it is a plain one. */
  readonly defaultValue?: unknown;
  /** Only the database or the ORM gives it a value. */
  readonly generated?: boolean;
  /** It changes with every write to the row. */
  readonly tracksWrites?: boolean;
  /** It is not read with the row. */
  readonly hidden?: boolean;
  /** Turns the value that the app sees into the one that is stored, where the ORM tells the two apart. */
  readonly toStored?: (value: unknown) => unknown;
  /** The ORM does not know the type, as with a column of a database view. */
  readonly untyped?: boolean;
  /** No row of an array has a value here, so nothing is known of its type, or of what lies behind it. */
  readonly blank?: boolean;
}

/** A member of a model that leads to other rows. */
export interface Relation extends Member {
  readonly kind: 'relation';
  readonly many: boolean;
  readonly target: Model;
  /** Whether a related row can be related to several rows, as a publisher is to its books. */
  readonly shared: boolean;
  /** The to-one relation of the related rows that holds the key, when they are the ones that refer to this row. */
  readonly backReference?: string;
  /** The fields of this row that hold the key, where the model has those beside the relation. */
  readonly heldIn?: readonly string[];
}

/** What every source says about its rows, whatever the ORM. */
export interface Model {
  /** The name of the class or table. An array of plain objects may have none. */
  readonly name: string | undefined;
  /** The primary key. It is empty for a database view, and for an array whose rows have no `id`. */
  readonly key: readonly Field[];
  /** The order of rows when a queryset asks for none, as `orderBy` takes it. */
  readonly ordering: readonly string[];
  /** The names of the members that are unique together, the key included. */
  readonly unique: readonly (readonly string[])[];
  /** The class of the rows, whose decorators may hold more rules. */
  readonly rowClass?: (new () => object) | undefined;
  member(name: string): Field | Relation | undefined;
  memberNames(): readonly string[];
}

/** How messages refer to a model. */
export function labelOf(model: Model): string {
  return model.name ?? 'the array';
}

/** The name of the class of `row`, unless it is a plain object. */
export function classNameOf(row: unknown): string | undefined {
  const name = isRecord(row) && typeof row.constructor === 'function' ? row.constructor.name : '';
  return name === '' || name === 'Object' ? undefined : name;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !isDate(value) && !ArrayBuffer.isView(value)
  );
}

export function isNullish(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

/** Unlike `instanceof`, this knows a date from another realm, such as a test runner's sandbox. */
export function isDate(value: unknown): value is Date {
  return (
    typeof value === 'object' && typeof (value as Partial<Date> | null)?.getTime === 'function' && types.isDate(value)
  );
}

export function readMember(row: unknown, member: Member): unknown {
  if (member.read && isRecord(row)) return member.read(row);
  let value = row;
  for (const property of member.path)
    value = typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[property] : undefined;
  return value;
}

/** Sets the value, and makes the embedded objects that lead to it. */
export function writeMember(row: unknown, { path }: Member, value: unknown): void {
  let holder = row as Record<string, unknown>;
  for (const property of path.slice(0, -1))
    holder = isRecord(holder[property]) ? holder[property] : (holder[property] = {});
  holder[path.at(-1) ?? ''] = value;
}
