// Derives the fields of a model from its columns and from the decorators of its class or its schema.
import { SEPARATOR, type Field, type Model, type Relation } from '../../query';
import { hasLabels } from './choices';
import { rulesOf, type PropertyRules, type RowClass } from './class-rules';
import { initialValue, nestedClass, specOfRules, typeOfRules } from './class-spec';
import { exclusionOf } from './class-transformer';
import type { FieldSpec, Input, Shape } from './field-spec';
import { describeSchema, withSchema } from './schema-spec';
import { schemasOf } from './standard-schema';

/** A field's spec and its model member. A decorated property without a column has no `member`. */
export interface ModelField {
  readonly spec: FieldSpec;
  readonly member?: Field | Relation;
}

const cache = new WeakMap<Model, Map<string, ModelField | undefined>>();

/** Looks up the column, relation, embedded object or decorated property `name` of `model`. */
export function fieldOfModel(model: Model, name: string, groups: readonly string[] = []): ModelField | undefined {
  const fields = cache.get(model) ?? new Map<string, ModelField | undefined>();
  const key = [name, ...groups].join();
  if (!fields.has(key))
    cache.set(
      model,
      fields.set(key, describe(model, name.includes(SEPARATOR) ? undefined : model.rowClass, name, groups)),
    );
  return fields.get(key);
}

/** Returns the spec of a column, without its decorators. */
export function specOfColumn(field: Field): FieldSpec {
  const { type, items, choices, nullable, maxLength, maxBytes, range, precision, scale } = field;
  const presence = { required: !nullable && !field.hasDefault, allowNull: nullable };
  if (field.blank ?? field.untyped) return { type: 'json', isUntyped: true, ...presence };
  if (items) return { type: 'list', child: items, ...presence };
  const typedChoices = type === 'integer' ? choices?.map(Number) : choices;
  return {
    type,
    choices: typedChoices,
    maxLength,
    maxBytes,
    range,
    precision,
    scale,
    // If the default is computed for each row, such as a token, blank input means "use the default".
    allowBlank: (nullable || field.defaultValue !== undefined) && !choices,
    ...presence,
  };
}

function describe(
  model: Model,
  rowClass: RowClass | undefined,
  name: string,
  groups: readonly string[],
): ModelField | undefined {
  const property = name.split(SEPARATOR).at(-1) ?? name;
  const rules = rulesOf(rowClass, groups).get(property);
  const hasInitial = initialValue(rowClass, property) !== undefined;
  const member = model.member(name);
  const [schema] = schemasOf(undefined, model);
  if (schema && member?.kind === 'field') return { member, spec: withSchema(specOfColumn(member), schema, name) };
  if (member) {
    const spec = member.kind === 'field' ? specOfField(member, rules, groups) : specOfRelation(member);
    const withoutRules = rules?.isConditional && member.kind === 'field' ? specOfColumn(member) : undefined;
    return { member, spec: { ...withRules(spec, rules, hasInitial), withoutRules } };
  }
  const embedded = embeddedShape(model, name, rules, groups);
  if (embedded)
    return {
      spec: { type: 'object', shape: () => embedded, required: embedded.inputs.some(({ spec }) => spec.required) },
    };
  const spec = schema
    ? describeSchema(schema).inputs.find((input) => input.name === name)?.spec
    : rules && specOfRules(rules, groups);
  return spec && { spec };
}

/** For a transformed column or a JSON column, the decorators determine the type. */
function specOfField(field: Field, rules: PropertyRules | undefined, groups: readonly string[]): FieldSpec {
  const spec = specOfColumn(field);
  if (!rules || !(field.toStored ?? spec.type === 'json')) return spec;
  const decorated = typeOfRules(rules, groups);
  if (decorated.type === 'json' || decorated.type === spec.type) return spec;
  return { ...decorated, required: spec.required, allowNull: spec.allowNull, allowBlank: spec.allowBlank };
}

function specOfRelation({ many, nullable }: Relation): FieldSpec {
  return many ? { type: 'list', required: false } : { type: 'json', required: !nullable, allowNull: nullable };
}

/** Decorators can be stricter than the column. They cannot allow null if the column does not. */
function withRules(spec: FieldSpec, rules: PropertyRules | undefined, hasInitial: boolean): FieldSpec {
  const isOptional = rules?.has(/^isOptional$/) ?? false;
  const isRequired = !isOptional && (rules?.has(/^(isDefined|isNotEmpty|arrayNotEmpty|arrayMinSize)$/) ?? false);
  const choices = rules?.active.find(({ name, each, message }) => name === 'isIn' && !each && !message)
    ?.constraints[0] as string[] | undefined;
  const numbers = spec.type === 'integer' && choices && hasLabels(choices) ? choices.map(Number) : undefined;
  return {
    ...spec,
    rules,
    choices: (spec.type === 'text' ? choices : numbers) ?? spec.choices,
    required: !hasInitial && (isRequired || (spec.required && !isOptional)),
    allowNull: spec.allowNull && !isRequired,
    allowBlank: (spec.allowBlank ?? false) && !choices,
  };
}

function embeddedShape(
  model: Model,
  name: string,
  rules: PropertyRules | undefined,
  groups: readonly string[],
): Shape | undefined {
  const prefix = name + SEPARATOR;
  const nested = model.memberNames().filter((member) => member.startsWith(prefix));
  if (nested.length === 0) return undefined;
  const rowClass = rules?.all.some(({ type }) => type === 'nestedValidation') ? nestedClass(rules) : undefined;
  const properties = new Set(nested.map((member) => member.slice(prefix.length).split(SEPARATOR)[0] ?? ''));
  const inputs = [...properties].flatMap((property): Input[] => {
    const { spec, member } = describe(model, rowClass, prefix + property, groups) ?? {};
    const isLeftOut = member?.kind === 'relation' || member?.hidden === true;
    return spec && !isLeftOut
      ? [{ name: property, target: property, spec, excluded: exclusionOf(rowClass, property) }]
      : [];
  });
  return { inputs, rowClass, merges: true };
}
