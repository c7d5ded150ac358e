// What the standard leaves to each library. All of it is optional: a schema that has none of it is still validated.
import { isRecord, isThenable } from '../../query';
import { isSchema, type SchemaIssue, type SchemaResult, type StandardSchema } from './standard-schema';

export type JsonSchema = Readonly<Record<string, unknown>>;

/** Marks a `Date` or a `bigint`, for which JSON Schema has no type. */
export const NATIVE_TYPE = 'x-native-type';

interface Converter {
  input(options: { target: string; libraryOptions: object }): JsonSchema;
}

interface ZodNode {
  readonly zodSchema: { readonly _zod: { readonly def: { readonly type: string } } };
  readonly jsonSchema: object;
}

const nativeType = (type: unknown): JsonSchema | undefined =>
  type === 'date' || type === 'bigint' ? { [NATIVE_TYPE]: type } : undefined;

/** Without these, each library throws on a type or a rule that JSON Schema cannot express. */
const LIBRARY_OPTIONS: Readonly<Record<string, object>> = {
  zod: {
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }: ZodNode) => Object.assign(jsonSchema, nativeType(zodSchema._zod.def.type)),
  },
  valibot: {
    errorMode: 'ignore',
    overrideSchema: ({ valibotSchema }: { valibotSchema: { type: string } }) => nativeType(valibotSchema.type),
  },
  arktype: {
    fallback: {
      date: () => nativeType('date'),
      domain: ({ domain, base }: { domain: string; base: object }) => nativeType(domain) ?? base,
      default: ({ base }: { base: object }) => base,
    },
  },
};

/** The JSON Schema of what `schema` takes as input, if it offers one. */
export function jsonSchemaOf(schema: StandardSchema): JsonSchema | undefined {
  const { vendor = '', jsonSchema } = schema['~standard'] as { vendor?: string; jsonSchema?: Converter };
  try {
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[vendor] ?? {} });
  } catch {
    // The standard lets a library throw for a schema that it cannot convert.
    return undefined;
  }
}

/** The schema of each field, as Zod and Valibot list them. */
export function listedPartsOf(schema: StandardSchema): Map<string, StandardSchema> {
  const { shape, entries = shape } = schema as { shape?: unknown; entries?: unknown };
  const all = Object.entries(isRecord(entries) ? entries : {});
  return new Map(all.filter((entry): entry is [string, StandardSchema] => isSchema(entry[1])));
}

/** The schema of one field, if the library gives access to it. */
export function partOf(schema: StandardSchema, name: string): StandardSchema | undefined {
  try {
    const part = listedPartsOf(schema).get(name) ?? arkObjectOf(schema).get?.(name);
    return isSchema(part) ? part : undefined;
  } catch {
    // ArkType has no fields for a schema that transforms the whole object.
    return undefined;
  }
}

/** ArkType turns an object that has both transforms and a `narrow` into a pipe of schemas, of which it is the first. */
function arkObjectOf(schema: StandardSchema): { get?: (name: string) => unknown } {
  const { morphs = [] } = (schema as { internal?: { morphs?: readonly object[] } }).internal ?? {};
  return (morphs.every(isSchema) ? morphs[0] : undefined) ?? (schema as object);
}

/** What `part` makes of a missing or null value. Undefined if it does not answer at once. */
export function probe(part: StandardSchema | undefined, value: null | undefined): SchemaResult | undefined {
  try {
    const result = part?.['~standard'].validate(value);
    if (!isThenable(result)) return result;
    Promise.resolve(result).catch(() => undefined);
  } catch {
    // The app's own function may not expect such a value.
  }
  return undefined;
}

/** The library's name for the rule that has failed, such as `too_big` or `max_length`. */
export function ruleOf(issue: SchemaIssue): string {
  const { code, type = code } = issue as { code?: unknown; type?: unknown };
  return typeof type === 'string' ? type : '';
}
