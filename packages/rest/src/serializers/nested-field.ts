import {
  listIn,
  readItems,
  RecordError,
  recordIn,
  Siblings,
  specOfColumn,
  withOptions,
  type FieldSpec,
  type InputBudget,
} from '../../../fields';
import {
  gettext,
  hasKey,
  isRecord,
  isSameModel,
  isThenable,
  memoizeWeak,
  SEPARATOR,
  tableOf,
  ValidationError,
} from '../../../query';
import type { BindContext, SerializerField, KeyField } from './bound-field';
import type { Declared, NestedOptions } from './declared';
import { NestedReader } from './nested-reader';
import { NestedWriter } from './nested-writer';
import { Nesting } from './nesting';
import { SelectedRows } from './selected-rows';
import type { Serializer, SerializerOptions } from './serializer';
import { makeSerializer, serializerStateOf, type SerializerBinding } from './serializer-binding';
import type { FieldSource } from './source';

/** Creates the serializer of one nested row. */
export type MakeChild = (row?: unknown, options?: SerializerOptions, more?: SerializerBinding) => Serializer;

export function bindNested(
  binder: BindContext,
  name: string,
  source: FieldSource,
  declared: Extract<Declared, { kind: 'nested' }>,
): SerializerField {
  const { serializerClass, options } = declared;
  const nesting = new Nesting(binder, name, declared);
  const { isRecursive, isTooDeep } = nesting;
  const selected = SelectedRows.of(binder, name, source, options);
  const { table, context } = binder;
  const { target, relations } = source;
  const relation = source.member?.kind === 'relation' ? source.member : undefined;
  const relatedTable =
    relation && table && (() => (selected ? tableOf(selected.queryset) : tableOf(table, ...relations)));
  // A nested row of the same model, as in a tree, gets the same owner.
  const defaults =
    relation && binder.model && binder.defaults && isSameModel(binder.model, relation.target)
      ? binder.defaults
      : undefined;
  const place: SerializerBinding = { table: relatedTable, defaults, ...nesting.ofChild };
  const makeChild: MakeChild = (row, more, placed) =>
    makeSerializer(serializerClass, row, more, context, placed ? { ...place, ...placed } : place);

  const shown = makeChild();
  const shownState = serializerStateOf(shown);
  const many = options.many ?? isList(source);
  const spec = Object.keys(options).length === 0 ? usualSpecOf(source) : specOf(source, many, options);

  const read = (raw: unknown): Promise<unknown> => {
    const items = many ? listIn(raw, binder.reading(), spec) : undefined;
    if (isTooDeep && items?.length !== 0)
      throw new ValidationError(gettext('Nest at most {count} levels.', { count: nesting.maxDepth }), {
        code: 'max_depth',
      });
    const siblings = binder.reading().siblings?.below(name, many) ?? new Siblings(items ?? [raw]);
    const reader = relation && new NestedReader(binder, relation, options, makeChild, siblings);
    if (reader) return items ? reader.readMany(items) : reader.readOne(raw);
    const { budget } = binder.reading();
    return items
      ? readItems(items, (item) => readPlain(makeChild, item, budget), budget)
      : readPlain(makeChild, raw, budget);
  };
  const heldBy = selected?.of ?? source.read;
  const load = async (rows: readonly unknown[]): Promise<void> => {
    if (selected) await selected.load(rows, shownState.includes);
    const related = [...new Set(rows.flatMap(heldBy))].filter(isRecord);
    if (related.length > 0) await shownState.load(related);
  };
  const loadIfNeeded = (rows: readonly unknown[]): Promise<void> | undefined =>
    (selected ?? (isRecursive || shownState.fields.some((field) => field.load))) ? load(rows) : undefined;
  const output = (row: unknown): unknown => {
    if (isTooDeep) return undefined;
    // An app may call `toRepresentation` with a row of its own.
    if (selected && heldBy(row) === undefined && binder.model && hasKey(binder.model, row))
      return load([row]).then(() => output(row));
    const held = heldBy(row) ?? null;
    nesting.count(Array.isArray(held) ? held.length : 1);
    if (!Array.isArray(held)) return held && shownState.represent(held);
    const items = held.map((item) => shownState.represent(item));
    return items.some(isThenable) ? Promise.all(items.map(async (item) => item)) : items;
  };
  return {
    name,
    target,
    output,
    load: relation && !isTooDeep ? loadIfNeeded : undefined,
    hiddenFields: () => (isRecursive ? [] : shownState.hiddenFields),
    isOptional: isRecursive,
    // A link to a hidden row is shown as null, and may come back so even if the relation is required.
    stored: relation && ((row) => (source.read(row) === null ? null : undefined)),
    schema() {
      const key = (): KeyField[] | undefined =>
        relation?.target.key.map((field) => ({
          name: shownState.publicNameOf(field.name),
          spec: specOfColumn(field),
        }));
      const nullable =
        source.mayBeMissing ||
        (selected !== undefined && !many) ||
        (!relation && (spec.allowNull === true || !spec.required));
      return {
        nested: { shown, key, backReference: relation?.backReference, isRecursive },
        many,
        nullable,
        linksTo: source.linksTo,
      };
    },
    includes() {
      if (selected ?? isTooDeep) return [];
      // Each level of a serializer that nests itself loads the next, until one has no rows.
      const below = relation && !isRecursive ? shownState.includes : [];
      if (below.length === 0) return source.includes;
      return source.includes.flatMap((path) => [path, ...below.map((name) => path + SEPARATOR + name)]);
    },
    input:
      target === undefined || options.rows
        ? undefined
        : { name, target, spec: isTooDeep ? { ...spec, required: false } : spec, read },
    writer:
      relation && relatedTable && !selected ? new NestedWriter(relation, relatedTable, options, makeChild) : undefined,
  };
}

function isList({ isMany, spec }: FieldSource): boolean {
  return isMany || spec?.type === 'list';
}

function specOf({ spec }: FieldSource, many: boolean, options: NestedOptions): FieldSpec {
  const presence = { required: spec?.required ?? true, allowNull: spec?.allowNull, rules: spec?.rules };
  return withOptions({ type: many ? 'list' : 'json', ...presence }, { ...options, choices: undefined });
}

const usualSpecOf = memoizeWeak((source: FieldSource) => specOf(source, isList(source), {}));

/** Reads a nested object that is not a row. It is always validated in full, even in a partial update. */
async function readPlain(makeChild: MakeChild, raw: unknown, budget: InputBudget | undefined): Promise<unknown> {
  const child = makeChild(undefined, { data: recordIn(raw) }, { budget });
  if (await child.isValid()) return child.validatedData;
  throw new RecordError(child.errors);
}
