import { scopesOn } from '../../query';
import { stateOf, type BoundField, type FieldSchema, type Serializer } from '../../rest';
import type { Components } from './components';
import { arrayOf, objectOf, orNull, schemaOf, type Schema } from './json-schema';

/** How the input of a serializer is read on one route. */
export interface Writing {
  readonly partial: boolean;
  /** The members that input cannot set. `given` lists those that it may omit. */
  readonly fixed?: readonly string[];
  readonly given?: readonly string[];
}

/** `BookSerializer` is `Book` in replies, `BookCreate` in POST and PUT, and `BookPatch` in PATCH. */
export function nameOf(serializer: Serializer): string {
  return serializer.constructor.name.replace(/Serializer$/, '') || 'Row';
}

export function replySchema(serializer: Serializer, components: Components): Schema {
  const shown = stateOf(serializer).fields.filter(({ output }) => output);
  const properties = shown.map(({ name, schema }): [string, Schema] => [
    name,
    shownField(withHiddenLinks(serializer, schema()), components),
  ]);
  return components.refer(nameOf(serializer), objectOf(Object.fromEntries(properties)));
}

export function inputSchema(serializer: Serializer, writing: Writing, components: Components): Schema {
  const { partial, fixed = [], given = [] } = writing;
  const fields = stateOf(serializer).fields.filter(({ input }) => input && !fixed.includes(input.target));
  const properties = fields.map((field): [string, Schema] => [field.name, writtenField(field, components)]);
  const required = fields.filter(({ input }) => !partial && input?.spec.required && !given.includes(input.target));
  const schema = objectOf(
    Object.fromEntries(properties),
    required.map(({ name }) => name),
  );
  return components.refer(nameOf(serializer) + (partial ? 'Patch' : 'Create'), schema);
}

export function takesFiles(serializer: Serializer): boolean {
  return stateOf(serializer).fields.some(({ input }) => (input?.spec.child ?? input?.spec)?.type === 'file');
}

/** A link to a row that a scope hides reads as null. */
function withHiddenLinks(serializer: Serializer, field: FieldSchema): FieldSchema {
  const { table } = stateOf(serializer).parts;
  const scopes = table && scopesOn(table);
  if (!scopes || !field.linksTo?.some(scopes.isScoped)) return field;
  return { ...field, nullable: true, nullableItems: field.many };
}

function shownField({ spec, nested, many, nullable, nullableItems }: FieldSchema, components: Components): Schema {
  const one = nested ? replySchema(nested.shown, components) : schemaOf(spec, 'output');
  return orNull(many ? arrayOf(orNull(one, nullableItems)) : one, nullable);
}

function writtenField({ input, schema }: BoundField, components: Components): Schema {
  const { spec, nested, many } = schema();
  const one = nested ? nestedInput(nested, components) : schemaOf(spec, 'input');
  return orNull(many ? { ...schemaOf(input?.spec, 'input'), ...arrayOf(one) } : one, input?.spec.allowNull);
}

/** A nested row is a new row, an existing row with its key, or just the key. */
function nestedInput(
  { shown, key, backReference }: NonNullable<FieldSchema['nested']>,
  components: Components,
): Schema {
  const fixed = backReference === undefined ? [] : [backReference];
  const whole = inputSchema(shown, { partial: false, fixed }, components);
  const keys = key()?.map(({ name, spec }): [string, Schema] => [name, schemaOf(spec, 'output')]);
  if (!keys) return whole;
  const stored = {
    allOf: [inputSchema(shown, { partial: true, fixed }, components), objectOf(Object.fromEntries(keys))],
  };
  return { anyOf: [whole, stored, keys.length > 1 ? arrayOf({}) : (keys[0]?.[1] ?? {})] };
}
