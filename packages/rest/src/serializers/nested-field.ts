import { listIn, readItems, RecordError, recordIn, specOfColumn, withOptions } from '../../../fields';
import { ImproperlyConfigured, SEPARATOR, tableOf } from '../../../query';
import { placement, type BoundField, type Host, type Placement } from './bound-field';
import type { Declared } from './declared';
import { NestedReader } from './nested-reader';
import { NestedWriter } from './nested-writer';
import type { Serializer, SerializerOptions } from './serializer';
import { includesOf, publicNameOf, represent } from './serializer-internals';
import type { Source } from './source';

const DEEPEST = 10;

/** Makes the serializer of one nested row. */
export type MakeChild = (row?: unknown, options?: SerializerOptions, more?: Placement) => Serializer;

export function bindNested(
  host: Host,
  name: string,
  source: Source,
  { serializerClass, options }: Extract<Declared, { kind: 'nested' }>,
): BoundField {
  if (host.depth >= DEEPEST) {
    throw new ImproperlyConfigured(
      `${host.className}.${name} nests without end. Give the last level a serializer that nests nothing.`,
    );
  }
  const { table, context } = host;
  const { target, relations } = source;
  const relation = source.member?.kind === 'relation' ? source.member : undefined;
  const relatedTable = relation && table && (() => tableOf(table, ...relations));
  const makeChild: MakeChild = (row, more, placed) =>
    new serializerClass(row as never, {
      ...more,
      context,
      [placement]: { table: relatedTable, depth: host.depth + 1, ...placed },
    });

  const shown = makeChild();
  const many = options.many ?? (source.isMany || source.spec?.type === 'list');
  const presence = {
    required: source.spec?.required ?? true,
    allowNull: source.spec?.allowNull,
    rules: source.spec?.rules,
  };
  const spec = withOptions({ type: many ? 'list' : 'json', ...presence }, { ...options, choices: undefined });
  const reader = relation && new NestedReader(host, relation, options, makeChild);

  const read = (raw: unknown): Promise<unknown> => {
    const items = many ? listIn(raw, host.reading.listItems, spec) : undefined;
    if (reader) return items ? reader.readMany(items) : reader.readOne(raw);
    return items ? readItems(items, (item) => readPlain(makeChild, item)) : readPlain(makeChild, raw);
  };
  const output = (row: unknown): unknown => {
    const held = source.read(row) ?? null;
    return Array.isArray(held)
      ? Promise.all(held.map((item) => represent(shown, item)))
      : held && represent(shown, held);
  };
  return {
    name,
    target,
    output,
    outline() {
      const key = relation?.target.key.map((field) => ({
        name: publicNameOf(shown, field.name),
        spec: specOfColumn(field),
      }));
      const nullable = source.mayBeMissing || (!relation && (spec.allowNull === true || !spec.required));
      return { nested: { shown, key, backReference: relation?.backReference }, many, nullable };
    },
    includes: source.includes.flatMap((path) => [
      path,
      ...(relation ? includesOf(shown) : []).map((below) => path + SEPARATOR + below),
    ]),
    input: target === undefined ? undefined : { name, target, spec, read },
    writer: relation && relatedTable && new NestedWriter(relation, relatedTable(), options, makeChild),
  };
}

/** An object that is no row is always given whole. */
async function readPlain(makeChild: MakeChild, raw: unknown): Promise<unknown> {
  const child = makeChild(undefined, { data: recordIn(raw) });
  if (await child.isValid()) return child.validatedData;
  throw new RecordError(child.errors);
}
