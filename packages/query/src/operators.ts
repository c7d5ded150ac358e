import {
  and,
  not,
  NOTHING,
  or,
  type Comparison,
  type Condition,
  type DatePart,
  type Operand,
  type Value,
  type ZoneOffset,
} from './condition';
import { ImproperlyConfigured } from './errors';
import { inferType } from './infer-type';
import { testItems, testKeys } from './json-lookups';
import { isRecord, type Field, type FieldType } from './model';
import { parseRegex, withoutAccents } from './regex';
import { suggestion } from './suggestion';
import { storableInstant, storedForm, toText, toValue } from './values';

/** Builds the condition of one lookup. `where` names the lookup in errors. */
type Operator = (operand: Operand, input: unknown, where: string) => Condition;

const OPERATORS = {
  exact: comparing('='),
  gt: comparing('>'),
  gte: comparing('>='),
  lt: comparing('<'),
  lte: comparing('<='),
  in: isIn,
  range: isInRange,
  isnull: ({ field }, input, where) => isNull(field, nullWanted(input, where)),
  iexact: matching({ atStart: true, atEnd: true, ignoreCase: true }),
  contains: matching({}),
  icontains: matching({ ignoreCase: true }),
  startswith: matching({ atStart: true }),
  istartswith: matching({ atStart: true, ignoreCase: true }),
  endswith: matching({ atEnd: true }),
  iendswith: matching({ atEnd: true, ignoreCase: true }),
  regex: matchingRegex(false),
  iregex: matchingRegex(true),
} satisfies Record<string, Operator>;

export type OperatorName = keyof typeof OPERATORS;
export const OPERATOR_NAMES = Object.keys(OPERATORS) as readonly OperatorName[];

const DATE_PARTS: readonly DatePart[] = ['year', 'month', 'day'];
const TEXT_SEARCHABLE_TYPES: readonly FieldType[] = ['text', 'uuid', 'integer', 'bigint', 'decimal', 'date'];

/** The value of a `month` or `day` lookup on an instant, with the time zone that it is meant in. */
export class InZone {
  constructor(
    readonly value: unknown,
    readonly offsets: readonly ZoneOffset[],
  ) {}
}

/** Builds the condition that `words`, such as `year` and `gte`, apply to `field`. */
export function testField(field: Field, words: readonly string[], input: unknown, where: string): Condition {
  if (field.untyped) return testUntyped(field, words, input, where);
  if (field.type === 'json' && words.join() !== 'isnull') return testJson(field, words, input, where);
  if (words[0] === 'unaccent') return testWithoutAccents(field, words.slice(1), input, where);
  const parts = field.type === 'date' || field.type === 'instant' ? DATE_PARTS : [];
  const part = parts.find((name) => name === words[0]);
  const operator = operatorNamed(part ? words.slice(1) : words, where, parts);
  if (input instanceof InZone) return OPERATORS[operator]({ field, part, offsets: input.offsets }, input.value, where);
  return OPERATORS[operator]({ field, part }, input, where);
}

/** Splits the words after a JSON field into its keys and the operator. */
export function splitJsonLookup(
  words: readonly string[],
): [keys: readonly string[], operator: OperatorName | 'overlap'] {
  const operator = [...OPERATOR_NAMES, 'overlap' as const].find((name) => name === words.at(-1));
  return operator ? [words.slice(0, -1), operator] : [words, 'exact'];
}

function testJson(field: Field, words: readonly string[], input: unknown, where: string): Condition {
  const [path, operator] = splitJsonLookup(words);
  const isUnaccented = path.length > 1 && path.at(-1) === 'unaccent';
  const keys = isUnaccented ? path.slice(0, -1) : path;
  if (operator === 'overlap' || (operator === 'contains' && (keys.length === 0 || Array.isArray(input))))
    return testItems(field, keys, operator, input, where);
  if (keys.length === 0) {
    throw new ImproperlyConfigured(`${where} compares a structured value.`, {
      cure: 'Name one of its keys, or use contains, overlap or isnull.',
    });
  }
  const rest = isUnaccented ? ['unaccent', operator] : [operator];
  return testKeys(field, keys, operator, input, (value, given) => testField(value, rest, given, where), where);
}

function testWithoutAccents(field: Field, words: readonly string[], input: unknown, where: string): Condition {
  const name = operatorNamed(words, where);
  if (!/(exact|contains|with)$/.test(name))
    throw new ImproperlyConfigured(`${where} cannot ignore accents.`, { cure: 'End it in icontains, or the like.' });
  const test = (name === 'exact' ? matching({ atStart: true, atEnd: true }) : OPERATORS[name])({ field }, input, where);
  return test.kind === 'text' && field.type === 'text' ? { kind: 'regex', field, pattern: withoutAccents(test) } : test;
}

/** Infers the type from the value. A string may represent any type, as in a URL, so the column is compared as text. */
function testUntyped(field: Field, words: readonly string[], input: unknown, where: string): Condition {
  const values = [input].flat().filter((value) => value !== null);
  const isDated = DATE_PARTS.some((part) => part === words[0]);
  const typed: Field = { ...field, untyped: false, type: isDated ? 'date' : inferType(values) };
  if (words[0] === 'unaccent') return testField({ ...typed, type: 'text' }, words, input, where);
  if (typed.type !== 'text' || !['exact', 'in'].includes(operatorNamed(words, where))) {
    return testField(typed, words, input, where);
  }
  return or(values.map((value) => matching({ atStart: true, atEnd: true })({ field: typed }, value, where)));
}

export function isOperatorName(word: string | undefined): word is OperatorName {
  return word !== undefined && Object.hasOwn(OPERATORS, word);
}

export function operatorNamed(words: readonly string[], where: string, others: readonly string[] = []): OperatorName {
  const name = words.join('__') || 'exact';
  if (isOperatorName(name)) return name;
  const known = [...OPERATOR_NAMES, ...others];
  const cure = suggestion(name, known) ?? `Use one of: ${known.join(', ')}.`;
  throw new ImproperlyConfigured(`${where} ends in "${name}", which is not a lookup of that field.`, {
    cure,
    code: 'unknown-field',
  });
}

export function nullWanted(input: unknown, where: string): boolean {
  const wanted = toValue('boolean', input);
  if (typeof wanted === 'boolean') return wanted;
  throw new ImproperlyConfigured(`${where} takes true or false.`);
}

export function listOf(input: unknown, where: string): unknown[] {
  if (Array.isArray(input)) return input;
  throw new ImproperlyConfigured(`${where} takes an array or a Set of values.`);
}

function isNull(field: Field, wanted: boolean): Condition {
  const condition: Condition = { kind: 'null', field };
  return wanted ? condition : not(condition);
}

function comparing(comparison: Comparison): Operator {
  return (operand, input, where) => {
    const value = valueOf(operand, input, where);
    if (value === undefined || (comparison === '=' && !canHold(operand.field, value))) return NOTHING;
    return compare(operand, comparison, value);
  };
}

function isIn(operand: Operand, input: unknown, where: string): Condition {
  const values = listOf(input, where)
    .map((item) => (item === null ? undefined : valueOf(operand, item, where)))
    .filter((value): value is Value => value !== undefined && canHold(operand.field, value));
  if (values.length === 0) return NOTHING;
  if (operand.field.type === 'instant' && !operand.part) return or(values.map((value) => compare(operand, '=', value)));
  const { field, part, offsets } = operand;
  return { kind: 'in', field, part, offsets, values };
}

function isInRange(operand: Operand, input: unknown, where: string): Condition {
  const ends = listOf(input, where);
  if (ends.length !== 2) throw new ImproperlyConfigured(`${where} takes two values: the lowest and the highest.`);
  return and([OPERATORS.gte(operand, ends[0], where), OPERATORS.lte(operand, ends[1], where)]);
}

function matching({ atStart = false, atEnd = false, ignoreCase = false }): Operator {
  return ({ field, part }, input, where) => {
    if (part || !TEXT_SEARCHABLE_TYPES.includes(field.type)) {
      throw new ImproperlyConfigured(`${where} looks for text in a value that is not text.`, {
        cure: 'Compare it instead.',
      });
    }
    const value = toText(plainData(input, where));
    return value === undefined ? NOTHING : { kind: 'text', field, value, atStart, atEnd, ignoreCase };
  };
}

function matchingRegex(ignoreCase: boolean): Operator {
  return ({ field, part }, input, where) => {
    if (part || !TEXT_SEARCHABLE_TYPES.includes(field.type) || typeof input !== 'string')
      throw new ImproperlyConfigured(`${where} needs a text field, and a pattern as a string.`);
    return { kind: 'regex', field, pattern: parseRegex(input, ignoreCase, where) };
  };
}

function compare(operand: Operand, comparison: Comparison, value: Value): Condition {
  const range = rangeOf(operand, value);
  const { field, part, offsets } = operand;
  if (!range) return { kind: 'compare', field, part, offsets, comparison, value };

  const [start, end] = range;
  const from = (value: Value): Condition => ({ kind: 'compare', field, comparison: '>=', value });
  const before = (value: Value): Condition => ({ kind: 'compare', field, comparison: '<', value });
  return {
    '=': and([from(start), before(end)]),
    '<': before(start),
    '<=': before(end),
    '>': from(end),
    '>=': from(start),
  }[comparison];
}

/**
 * Returns the half-open range of stored values that `value` matches. A `Date` covers its whole millisecond, because
 * databases store finer times. A year covers its days, so that an index can be used.
 */
function rangeOf({ field, part }: Operand, value: Value): [start: Value, end: Value] | undefined {
  if (value instanceof Date) return [storableInstant(value), new Date(storableInstant(value).getTime() + 1)];
  if (part !== 'year' || !Number.isInteger(value)) return undefined;
  const newYear = (year: number): Value | undefined => toValue(field.type, `${String(year)}-01-01`);
  const [start, end] = [newYear(Number(value)), newYear(Number(value) + 1)];
  return start && end ? [start, end] : undefined;
}

function valueOf({ field, part }: Operand, input: unknown, where: string): Value | undefined {
  if (part) return toValue('integer', plainData(input, where));
  return toValue(field.type, plainData(input === null ? null : storedForm(field, input), where));
}

function canHold(field: Field, value: Value): boolean {
  return field.choices?.includes(String(value)) ?? true;
}

function plainData(input: unknown, where: string): unknown {
  if (input === null) throw new ImproperlyConfigured(`${where} cannot compare with null.`, { cure: 'Use `isnull`.' });
  if (isRecord(input) || Array.isArray(input) || typeof input === 'function') {
    throw new ImproperlyConfigured(`${where} takes one plain value.`, {
      cure: 'An operator goes in the key, as in `pages__gt`.',
    });
  }
  return input;
}
