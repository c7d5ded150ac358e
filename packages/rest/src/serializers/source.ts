import {
  exclusionOf,
  fieldOfModel,
  namesOfData,
  sampleOf,
  specOfData,
  type DataClass,
  type FieldSpec,
  type ModelField,
} from '../../../fields';
import {
  foreignKeysOf,
  ImproperlyConfigured,
  isRecord,
  isThenable,
  namesMemoPerOwner,
  readMember,
  SEPARATOR,
  suggestion,
  type Field,
  type Model,
  type Relation,
} from '../../../query';
import type { BindContext } from './bound-field';
import type { AccessOptions } from './declared';
import { callAlong, methodOf } from './row-methods';

/** Describes how to read a field's value from a row. */
export interface FieldSource {
  /** The name to write to. Undefined if the value is in another row, or nested inside a property. */
  readonly target?: string;
  /** The relations that it crosses or ends on, as `include` takes them. */
  readonly includes: readonly string[];
  /** Undefined for a property that is neither a column nor decorated. */
  readonly spec?: FieldSpec;
  readonly member?: Field | Relation;
  readonly relations: readonly Relation[];
  /** Whether the path crosses a to-many relation. `mayBeMissing` is whether it crosses a nullable one. */
  readonly isMany: boolean;
  readonly mayBeMissing: boolean;
  /** The targets of the to-one relations on the path, and of the foreign key that it ends on. */
  readonly linksTo: readonly Model[];
  /** Whether the model or class has a member with this name. */
  readonly exists: boolean;
  /** What class-transformer's `@Exclude` makes of the field. One that is listed, though wholly excluded, takes input. */
  readonly access: AccessOptions;
  /** The method of the row's class that the path names, if it names one. */
  readonly method?: { readonly length: number };
  readonly read: (row: unknown) => unknown;
  /** Like `read`, but calls each method on the path. It may return a promise. */
  readonly call: (row: unknown) => unknown;
}

/** Resolves a name such as `title` or `publisher.country`. */
export function resolveSource(binder: BindContext, written: string): FieldSource {
  const names = [written, ...binder.groups];
  return sources(binder.model ?? binder.dataClass ?? Object).of(names, () => follow(binder, written));
}

const sources = namesMemoPerOwner<FieldSource>();

function follow({ model, rowClass, dataClass, groups }: BindContext, written: string): FieldSource {
  const { relations, last, words } = crossRelations(model, written.split(/\.|__/));
  const name = words.join(SEPARATOR);
  const lastClass = last ? last.rowClass : rowClass;
  const [property = ''] = words;
  // A column wins over a method. An array describes whatever its rows inherit as a field, but does not list it.
  const inClass = methodOf(lastClass, property);
  const method = inClass && !last?.memberNames().includes(property) ? inClass : undefined;
  const described = last ? fieldOfModel(last, name, groups) : fieldOfData(dataClass, name, groups);
  const { spec, member }: Partial<ModelField> = (method ? undefined : described) ?? {};
  const isProperty = property in sampleOf(lastClass) || (words.length > 1 && last?.member(property) !== undefined);
  const readLast = (row: unknown): unknown =>
    member ? readMember(row, member) : words.reduce((value, word) => (isRecord(value) ? value[word] : undefined), row);
  const callLast = spec ? readLast : (row: unknown): unknown => callAlong(row, words);
  const crossed = member?.kind === 'relation' ? [...relations, member] : relations;
  const excluded = exclusionOf(lastClass, property);
  const keys = last && member ? foreignKeysOf(last).filter(({ masked }) => masked.includes(member)) : [];
  return {
    target: relations.length === 0 && (spec ?? words.length === 1) ? name : undefined,
    includes: crossed.length > 0 ? [crossed.map((relation) => relation.name).join(SEPARATOR)] : [],
    spec,
    member,
    relations: crossed,
    isMany: crossed.some(({ many }) => many),
    mayBeMissing: crossed.some(({ many, nullable }) => nullable && !many),
    linksTo: [...crossed, ...keys.map(({ relation }) => relation)]
      .filter(({ many }) => !many)
      .map(({ target }) => target),
    exists: spec !== undefined || isProperty,
    access: excluded.output ? { writeOnly: true } : excluded.input ? { readOnly: true } : {},
    method,
    read: orFlat(written, relations.length === 0 ? readLast : (row) => readAcross(row, relations, readLast)),
    call: orFlat(
      written,
      relations.length === 0 ? callLast : (row) => settleItems(readAcross(row, relations, callLast)),
    ),
  };
}

/** A row of `values()` has a path such as `publisher__name` as one key. */
function orFlat(written: string, read: (row: unknown) => unknown): (row: unknown) => unknown {
  const key = written.replaceAll('.', SEPARATOR);
  return key.includes(SEPARATOR) ? (row) => (isRecord(row) && Object.hasOwn(row, key) ? row[key] : read(row)) : read;
}

export function unknownSource(
  { className, model, rowClass, dataClass }: BindContext,
  name: string,
): ImproperlyConfigured {
  const known = [...(model?.memberNames() ?? []), ...namesOfData(dataClass ?? rowClass)];
  const cure = suggestion(name, known) ?? 'Declare it with `computed(…)`, or with `field({ type })`.';
  return new ImproperlyConfigured(
    `${className}.fields names "${name}", which ${model?.name ?? rowClass?.name ?? 'its data'} does not have.`,
    { cure },
  );
}

/** Follows the relations at the start of `words`, but never the last word. */
function crossRelations(
  model: Model | undefined,
  words: string[],
): { relations: Relation[]; last?: Model; words: string[] } {
  const [word = '', ...rest] = words;
  const member = rest.length > 0 ? model?.member(word) : undefined;
  if (member?.kind !== 'relation') return { relations: [], last: model, words };
  const further = crossRelations(member.target, rest);
  return { ...further, relations: [member, ...further.relations] };
}

function fieldOfData(
  dataClass: DataClass | undefined,
  name: string,
  groups: readonly string[],
): ModelField | undefined {
  const spec = specOfData(dataClass, name, groups);
  return spec && { spec };
}

/** An async method gives a promise for each row of a to-many relation. */
function settleItems(value: unknown): unknown {
  return Array.isArray(value) && value.some(isThenable) ? Promise.all(value) : value;
}

/** Reads a value across relations. A to-many relation produces a list. */
function readAcross(
  row: unknown,
  [relation, ...rest]: readonly Relation[],
  readLast: (row: unknown) => unknown,
): unknown {
  if (!relation) return readLast(row);
  const next = readMember(row, relation);
  return Array.isArray(next)
    ? next.flatMap((item) => readAcross(item, rest, readLast))
    : readAcross(next, rest, readLast);
}
