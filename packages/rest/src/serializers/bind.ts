import { withOptions, writeValue, type FieldOptions, type FieldSpec } from '../../../fields';
import { andThen, ImproperlyConfigured, isRecord } from '../../../query';
import type { BoundField, BindContext, FieldSchema } from './bound-field';
import type { AccessOptions, Declared } from './declared';
import { keptFor } from './kept-fields';
import { bindNested } from './nested-field';
import { bindLink, bindRelated } from './related-field';
import { resolveSource, unknownSource, type Source } from './source';

/** A serializer's `fields`, for any row. `Fields<T>` is the same, with the type of the row. */
export type FieldList = readonly (string | Readonly<Record<string, Declared>>)[];

const NO_OPTIONS = {};

let attempt = (work: () => unknown): unknown => work();

export function bindFields(binder: BindContext, list: FieldList, readOnly: readonly string[]): BoundField[] {
  const { names, declarations } = declarationsIn(list);
  for (const name of readOnly) if (!names.includes(name)) refuseReadOnly(binder, name);
  const fields: BoundField[] = [];
  const kept = keptFor(binder);
  const bindAnew = (name: string, declared: Declared | undefined, isReadOnly: boolean): unknown =>
    attempt(() => {
      const field = withAccess(bind(binder, name, declared), { readOnly: isReadOnly });
      kept.offer(field, declared, isReadOnly);
      fields.push(field);
    });
  names.forEach((name, index) => {
    const isReadOnly = readOnly.includes(name);
    const known = kept.find(name, declarations[index], isReadOnly);
    if (known) fields.push(known);
    else bindAnew(name, declarations[index], isReadOnly);
  });
  return fields;
}

/** While the synchronous `work` runs, each field is bound within `tolerant`, so that one mistake hides no other. */
export function tolerating<Result>(tolerant: typeof attempt, work: () => Result): Result {
  const outer = attempt;
  attempt = tolerant;
  try {
    return work();
  } finally {
    attempt = outer;
  }
}

/** A field that is declared after its name has been listed takes the place of the name. */
export function declarationsIn(list: FieldList): { names: string[]; declarations: (Declared | undefined)[] } {
  const names: string[] = [];
  const declarations: (Declared | undefined)[] = [];
  const placeOf = (name: string): number => (names.includes(name) ? names.indexOf(name) : names.push(name) - 1);
  for (const entry of list) {
    if (typeof entry === 'string') declarations[placeOf(entry)] = undefined;
    else for (const name in entry) declarations[placeOf(name)] = entry[name];
  }
  return { names, declarations };
}

function refuseReadOnly({ className }: BindContext, name: string): void {
  attempt(() => {
    throw new ImproperlyConfigured(`${className}.readOnlyFields names "${name}", which is not among its fields.`);
  });
}

function bind(binder: BindContext, name: string, declared: Declared | undefined): BoundField {
  if (declared !== undefined && !(isRecord(declared) && 'kind' in declared)) {
    throw new ImproperlyConfigured(
      `${binder.className}.fields declares "${name}" without field(), computed(), related() or nested().`,
    );
  }
  if (declared?.kind === 'link') return bindLink(binder, name, declared.options);
  if (declared?.kind === 'computed') {
    const output = (row: unknown): unknown => andThen(declared.compute(row, binder.context), asJson);
    const { include: includes = [], type, allowNull: nullable } = declared.options;
    return { name, output, includes, outline: () => ({ spec: type && withOptions(undefined, { type }), nullable }) };
  }

  const options = (declared?.options ?? NO_OPTIONS) as FieldOptions & AccessOptions;
  const source = resolveSource(binder, options.source ?? name);
  const standsAlone =
    declared?.kind === 'nested' ||
    (declared?.kind === 'field' && (declared.options.type ?? options.writeOnly ?? !binder.model));
  if (!source.exists && !standsAlone && (binder.model ?? binder.rowClass))
    throw unknownSource(binder, options.source ?? name);

  if (declared?.kind === 'nested') return withAccess(bindNested(binder, name, source, declared), options);
  if (declared?.kind === 'related') return withAccess(bindRelated(binder, name, source, declared.options), options);
  if (source.member?.kind === 'relation')
    return withAccess(bindRelated(binder, name, source, { ...options, choices: undefined }), options);
  return bindValue(binder, name, source, options);
}

function asJson(value: unknown): unknown {
  return writeValue(undefined, value);
}

function bindValue(
  { model }: BindContext,
  name: string,
  source: Source,
  options: FieldOptions & AccessOptions,
): BoundField {
  const { target, member, includes } = source;
  const column = member?.kind === 'field' ? member : undefined;
  const spec = withOptions(source.spec, options);
  // A getter of the row can be shown, and there is nowhere to write it.
  const isDerived = model && !source.spec && !options.type && !options.writeOnly;
  const shown: FieldSpec = source.isMany ? { type: 'list', child: spec } : spec;
  const bound: BoundField = {
    name,
    target,
    includes,
    isShared: true,
    input: target === undefined || isDerived ? undefined : { name, target, spec },
    spec: shown,
    property: source.relations.length === 0 && column?.path.length === 1 ? column.path[0] : undefined,
    output: (row) => writeValue(shown, source.read(row)),
    outline: () => outlineOf(source, spec, options),
  };
  return withAccess(bound, {
    readOnly: column?.generated,
    writeOnly: spec.type === 'file' || column?.hidden,
    ...options,
  });
}

function outlineOf(source: Source, spec: FieldSpec, { type }: FieldOptions): FieldSchema {
  const { member, isMany: many, mayBeMissing } = source;
  const isConverted = member?.kind === 'field' && member.toStored !== undefined && !spec.rules;
  const isKnown = type !== undefined || (source.spec !== undefined && !isConverted);
  const mayBeNull = member ? member.nullable : spec.allowNull === true || !spec.required;
  return {
    spec: isKnown ? spec : undefined,
    many,
    nullable: mayBeMissing || (mayBeNull && !many),
    nullableItems: mayBeNull || mayBeMissing,
  };
}

function withAccess(bound: BoundField, { readOnly, writeOnly }: AccessOptions): BoundField {
  if (!readOnly && !writeOnly) return bound;
  return {
    ...bound,
    ...(readOnly && { input: undefined, writer: undefined }),
    ...(writeOnly && { output: undefined }),
  };
}
