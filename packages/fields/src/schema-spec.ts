// Adapts a Standard Schema to the specs that serializers, forms, imports and OpenAPI read.
import { memoizeWeak } from '../../query';
import type { FieldSpec, Input, StatedSpec } from './field-spec';
import { specOfStated, statedIn } from './json-schema-spec';
import { jsonSchemaOf, listedPartsOf, partOf, probe } from './schema-libraries';
import type { StandardSchema } from './standard-schema';

export interface SchemaDescription {
  /** The spec of the whole input. */
  readonly spec: FieldSpec;
  /** Empty if nothing is known of the fields. */
  readonly inputs: readonly Input[];
  /** Whether the types of the fields are known, which takes a JSON Schema. */
  readonly hasTypes: boolean;
}

const UNKNOWN: StatedSpec = { type: 'json', isUntyped: true, required: false, allowNull: true };
const UNKNOWN_FIELD = specOfStated(UNKNOWN);

export const describeSchema = memoizeWeak((schema: StandardSchema): SchemaDescription => {
  const json = jsonSchemaOf(schema);
  const stated = json ? statedIn(json, json) : UNKNOWN;
  const typed = (stated.shape?.().inputs ?? []).map((input) => withFreshDefault(input, schema));
  const inputs = json
    ? typed
    : Array.from(listedPartsOf(schema), ([name, part]) => ({ name, target: name, spec: specOfPart(part) }));
  return { spec: specOfStated(stated), inputs, hasTypes: typed.length > 0 };
});

/** The spec of the field `name`, if `schema` has it. A schema whose fields are not known may have any. */
export function fieldOfSchema(schema: StandardSchema, name: string): FieldSpec | undefined {
  const { inputs } = describeSchema(schema);
  return inputs.length === 0 ? UNKNOWN_FIELD : inputs.find((input) => input.name === name)?.spec;
}

/** Adds what `schema` says of the field `name` to the spec of its column. It cannot allow what the column does not. */
export function withSchema(column: FieldSpec, schema: StandardSchema, name: string): FieldSpec {
  const stated = fieldOfSchema(schema, name)?.stated;
  if (!stated) return column;
  return {
    ...column,
    stated,
    required: stated.required === true || (column.required === true && !stated.makeDefault),
    allowNull: column.allowNull === true && (stated.allowNull === true || !stated.required),
  };
}

/** Without a JSON Schema, all that can be found out is whether a field may be missing or null. */
function specOfPart(part: StandardSchema): FieldSpec {
  const missing = probe(part, undefined);
  const hasDefault = missing !== undefined && !missing.issues && missing.value !== undefined;
  return specOfStated({
    ...UNKNOWN,
    required: missing?.issues !== undefined,
    allowNull: !probe(part, null)?.issues,
    ...(hasDefault && { makeDefault: () => probe(part, undefined)?.value }),
  });
}

/** A JSON Schema holds one value of a default that may be computed each time. */
function withFreshDefault(input: Input, schema: StandardSchema): Input {
  const { stated } = input.spec;
  if (!stated?.makeDefault) return input;
  const [part, fixed] = [partOf(schema, input.name), stated.makeDefault()];
  return { ...input, spec: specOfStated({ ...stated, makeDefault: () => probe(part, undefined)?.value ?? fixed }) };
}
