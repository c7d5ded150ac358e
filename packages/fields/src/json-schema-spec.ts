// Derives the spec of a value from its JSON Schema.
import { isRecord } from '../../query';
import type { FieldSpec, Shape, StatedSpec } from './field-spec';
import { NATIVE_TYPE, type JsonSchema } from './schema-libraries';

type Kind = Pick<StatedSpec, 'type' | 'format' | 'child' | 'shape' | 'isUntyped' | 'isNative'>;

const UNTYPED: Kind = { type: 'json', isUntyped: true };

const SCALARS = new Map<unknown, Kind>([
  ['integer', { type: 'integer' }],
  ['number', { type: 'float' }],
  ['boolean', { type: 'boolean' }],
  ['date', { type: 'instant', isNative: true }],
  ['bigint', { type: 'bigint', isNative: true }],
]);

const FORMATS = new Map<unknown, Kind>([
  ['email', { type: 'text', format: 'email' }],
  ['uri', { type: 'text', format: 'url' }],
  ['uuid', { type: 'uuid' }],
  ['date', { type: 'date' }],
  ['time', { type: 'time' }],
  ['date-time', { type: 'instant' }],
]);

/** Limits recursion, because a list may be defined as a list of itself. */
const MAX_DEPTH = 16;

/** Returns the spec of a value that only a schema validates. Its limits stay in `stated`, for the schema to enforce. */
export function specOfStated(stated: StatedSpec): FieldSpec {
  const { type, child, shape, isUntyped, required, allowNull, isLoose } = stated;
  const structure = isLoose ? { type: 'json' as const } : { type, child, shape, isUntyped };
  return { ...structure, required, allowNull, stated, isSchemaOnly: true };
}

/** Describes the values of `node`, which is `root` or a part of it. */
export function statedIn(node: unknown, root: JsonSchema, depth = 0): StatedSpec {
  const all = alternativesOf(node, root, depth);
  const others = all.filter((one) => typeOf(one) !== 'null');
  const [only = {}] = others.length === 1 ? others : [];
  const kind = kindOf(others, root, depth);
  const values: unknown[] = others.flatMap((one): unknown =>
    'const' in one ? [one.const] : (one.enum ?? [undefined]),
  );
  const choices = values.filter((value) => typeof value === 'string' || typeof value === 'number');
  const isListed = choices.length > 0 && values.every((value) => value === null || choices.includes(value as string));
  const withDefault = all.find((one) => 'default' in one);
  return {
    ...kind,
    ...limitsOf(only, kind.type),
    ...(isListed && { choices }),
    ...(withDefault && { makeDefault: () => withDefault.default }),
    allowNull: others.length < all.length || values.includes(null) || others.some((one) => !typeOf(one)),
    isLoose: kind.type === 'object' && others.every(takesOtherKeys),
  };
}

/** Follows references, and lists the branches of a union. */
function alternativesOf(node: unknown, root: JsonSchema, depth: number): JsonSchema[] {
  if (!isRecord(node) || depth > MAX_DEPTH) return [{}];
  const { $ref, anyOf, oneOf = anyOf, allOf, ...own } = node;
  const expand = (inner: unknown): JsonSchema[] => alternativesOf(inner, root, depth + 1);
  const branches: unknown = typeof $ref === 'string' ? [resolve($ref, root)] : oneOf;
  let all = Array.isArray(own.type) ? own.type.map((type: unknown): JsonSchema => ({ ...own, type })) : [own];
  const groups = Array.isArray(allOf) ? allOf.map(expand) : [];
  for (const group of Array.isArray(branches) ? [...groups, branches.flatMap(expand)] : groups)
    all = all.flatMap((one) => group.map((other) => intersect(one, other)));
  return all;
}

function resolve(reference: string, root: JsonSchema): unknown {
  const steps = reference.split('/').slice(1);
  return steps.reduce<unknown>(
    (node, step) => (isRecord(node) ? node[step.replaceAll('~1', '/').replaceAll('~0', '~')] : undefined),
    root,
  );
}

function intersect(one: JsonSchema, other: JsonSchema): JsonSchema {
  if (!isRecord(one.properties) || !isRecord(other.properties)) return { ...other, ...one };
  const required = [one.required ?? [], other.required ?? []].flat();
  return { ...other, ...one, properties: { ...one.properties, ...other.properties }, required };
}

function typeOf(node: JsonSchema): unknown {
  const named = node[NATIVE_TYPE] ?? node.type;
  if (named !== undefined) return named;
  const values: unknown[] = 'const' in node ? [node.const] : [node.enum ?? []].flat();
  const types = new Set(values.filter((value) => value !== null).map((value) => typeof value));
  if (types.size === 0) return values.length > 0 ? 'null' : undefined;
  return types.size === 1 ? [...types][0] : undefined;
}

function kindOf(nodes: readonly JsonSchema[], root: JsonSchema, depth: number): Kind {
  const [first = {}] = nodes;
  const type = typeOf(first);
  if (nodes.some((one) => typeOf(one) !== type)) {
    const objects = nodes.filter((one) => typeOf(one) === 'object');
    // An object among other types must still lose the keys that it does not declare.
    return objects.length > 0 ? { ...UNTYPED, shape: shapeOf(objects, root) } : UNTYPED;
  }
  if (type === 'string') return (nodes.length === 1 ? FORMATS.get(first.format) : undefined) ?? { type: 'text' };
  if (type === 'object') return { type: 'object', shape: shapeOf(nodes, root) };
  if (type !== 'array') return SCALARS.get(type) ?? UNTYPED;
  const items = nodes.flatMap(({ prefixItems = [], items: rest }) => [prefixItems, rest ? [rest] : []].flat());
  return { type: 'list', child: specOfStated(statedIn({ anyOf: items.length > 0 ? items : [{}] }, root, depth + 1)) };
}

/** The fields of all the objects of a union. They are worked out on first use, because an object may nest itself. */
function shapeOf(objects: readonly JsonSchema[], root: JsonSchema): () => Shape {
  const propertiesOf = ({ properties }: JsonSchema): JsonSchema => (isRecord(properties) ? properties : {});
  const specOf = (name: string): FieldSpec => {
    const anyOf = objects.flatMap((one) => propertiesOf(one)[name] ?? []);
    const required = objects.every((one) => [one.required].flat().includes(name));
    return specOfStated({ ...statedIn({ anyOf }, root), required });
  };
  const names = new Set(objects.flatMap((one) => Object.keys(propertiesOf(one))));
  let shape: Shape | undefined;
  return () =>
    (shape ??= {
      inputs: Array.from(names, (name) => ({ name, target: name, spec: specOf(name) })),
      judgesOtherKeys: objects.every((one) => takesOtherKeys(one) || one.additionalProperties === false),
    });
}

function takesOtherKeys({ properties, additionalProperties, patternProperties }: JsonSchema): boolean {
  return Boolean(patternProperties ?? additionalProperties ?? !properties);
}

function limitsOf(node: JsonSchema, type: FieldSpec['type']): Partial<StatedSpec> {
  // Zod gives each integer the limits of a safe one.
  const numberAt = (key: string): number | undefined =>
    typeof node[key] === 'number' && Math.abs(node[key]) !== Number.MAX_SAFE_INTEGER ? node[key] : undefined;
  const [above, below] = [numberAt('exclusiveMinimum'), numberAt('exclusiveMaximum')];
  const isWhole = type === 'integer';
  return {
    min: numberAt('minimum') ?? (isWhole && above !== undefined ? Math.floor(above) + 1 : above),
    max: numberAt('maximum') ?? (isWhole && below !== undefined ? Math.ceil(below) - 1 : below),
    ...(!isWhole && { excludesMin: above !== undefined, excludesMax: below !== undefined }),
    minLength: numberAt('minLength') ?? numberAt('minItems'),
    maxLength: numberAt('maxLength') ?? numberAt('maxItems'),
    matches: typeof node.pattern === 'string' && node.format === undefined ? node.pattern : undefined,
  };
}
