import type { Envelope } from '../../core';
import { objectOf, type Schema } from './json-schema';

/** Marks a schema among the plain objects that an envelope nests it in. */
class Leaf {
  constructor(readonly schema: Schema) {}
}

/** `schema` under the key that `envelope` has for it. */
export function inEnvelope(envelope: Envelope | undefined, schema: Schema): Schema {
  if (!envelope) return schema;
  const alternatives = schema.anyOf as Schema[] | undefined;
  if (alternatives) return { anyOf: alternatives.map((one) => inEnvelope(envelope, one)) };
  // A handler of the app's own may return a list or an item.
  if (Object.keys(schema).length === 0 && envelope.one !== envelope.many)
    return objectOf({ [envelope.one]: {}, [envelope.many]: { type: 'array' } }, []);
  return objectOf({ [schema.type === 'array' ? envelope.many : envelope.one]: schema });
}

/** A page, which has `properties` beside its `results`. */
export function pageSchema(
  envelope: Envelope | undefined,
  results: Schema,
  properties: Record<string, Schema>,
): Schema {
  if (!envelope) return objectOf({ ...properties, results });
  const leaves = Object.entries(properties).map(([name, schema]) => [name, new Leaf(schema)] as const);
  return schemaOfTree(envelope.wrapPage(new Leaf(results), Object.fromEntries(leaves)));
}

function schemaOfTree(tree: unknown): Schema {
  if (tree instanceof Leaf) return tree.schema;
  return objectOf(Object.fromEntries(Object.entries(tree as object).map(([name, part]) => [name, schemaOfTree(part)])));
}
