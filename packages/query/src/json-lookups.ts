// Lookups into a structured value: the keys of JSON, and the items of an array.
import { and, not, NOTHING, or, type Condition, type JsonType } from './condition';
import { ImproperlyConfigured } from './errors';
import { groupBy } from './lists';
import type { Field } from './model';
import { toText, toValue } from './values';

/** Builds the condition of an operator, as it is for a field of a plain type. */
type TestPlain = (field: Field, input: unknown) => Condition;

const TYPES: Partial<Record<string, JsonType>> = { string: 'text', number: 'float', boolean: 'boolean' };
const ITEM_TYPES = /^(text|uuid|integer|bigint|boolean)$/;

/** Not every database can name such a key. */
const UNUSABLE_KEY = /^$|["\\\p{Cc}\p{Surrogate}]/u;

/** `contains` needs all of `input` among the items, and `overlap` any. */
export function testItems(
  field: Field,
  keys: readonly string[],
  operator: 'contains' | 'overlap',
  input: unknown,
  where: string,
): Condition {
  checkKeys(field, keys, where);
  const tests = [input].flat().map((given): Condition => {
    const item = itemOf(field, given, where);
    return item === undefined ? NOTHING : { kind: 'item', field, keys, item };
  });
  if (operator === 'overlap') return or(tests);
  return tests.length > 0 ? and(tests) : not(testNull(field, keys));
}

/** Tests the value under `keys`. The type of `input` decides which values can match: `3` does not find `"3"`. */
export function testKeys(
  field: Field,
  keys: readonly string[],
  operator: string,
  input: unknown,
  testPlain: TestPlain,
  where: string,
): Condition {
  checkKeys(field, keys, where);
  if (operator === 'isnull') return toValue('boolean', input) ? testNull(field, keys) : not(testNull(field, keys));
  const testAs = (sample: unknown, given: unknown): Condition => {
    const type = typeOf(sample, where);
    const test = testPlain(valueField(field, type), given);
    return test === NOTHING ? NOTHING : { kind: 'json', field, keys, type, test };
  };
  if (operator !== 'in' || !Array.isArray(input)) return testAs([input].flat()[0], input);
  const values = input.filter((value) => value !== null);
  return or(groupBy(values, (value) => typeof value).map((alike) => testAs(alike[0], alike)));
}

function testNull(field: Field, keys: readonly string[]): Condition {
  if (keys.length === 0) return { kind: 'null', field };
  return { kind: 'json', field, keys, type: 'json', test: { kind: 'null', field: valueField(field, 'json') } };
}

/** The field that a `JsonTest` tests. */
function valueField({ name }: Field, type: JsonType): Field {
  return { kind: 'field', name, path: ['value'], nullable: true, type };
}

function typeOf(value: unknown, where: string): JsonType {
  const type = TYPES[typeof value];
  if (type) return type;
  throw new ImproperlyConfigured(`${where} takes a string, a number or a boolean.`, {
    cure: 'Name a key of the JSON in the lookup, as in `meta__colour`.',
  });
}

/** Returns `undefined` for a value that the array cannot hold. */
function itemOf({ items }: Field, given: unknown, where: string): string | number | boolean | undefined {
  if (items && items.type !== 'json' && !ITEM_TYPES.test(items.type))
    throw new ImproperlyConfigured(`${where} cannot look for ${items.type} values in an array.`);
  const type = items && items.type !== 'json' ? items.type : typeOf(given, where);
  return (type === 'text' ? toText(given) : toValue(type, given)) as string | number | boolean | undefined;
}

function checkKeys({ name, items }: Field, keys: readonly string[], where: string): void {
  if (items && keys.length > 0)
    throw new ImproperlyConfigured(`${where} is not a lookup of the array "${name}".`, {
      cure: 'Use contains, overlap or isnull.',
      code: 'unknown-field',
    });
  if (keys.some((key) => UNUSABLE_KEY.test(key)))
    throw new ImproperlyConfigured(
      `${where} has a key that is empty, or has a quote, a backslash or a control character.`,
    );
}
