import { formatDecimal } from './capacity';
import { and, or, type Condition } from './condition';
import { ImproperlyConfigured } from './errors';
import { groupBy } from './lists';
import { isNullish, isRecord, labelOf, readMember, type Field, type Model, type Relation } from './model';
import { listOf, testField, type OperatorName } from './operators';
import { gettext } from './translation';
import { storedForm, toValue } from './values';

/** The values of a primary key, one for each of its fields. */
export type Key = readonly unknown[];

/** The number of keys that one query lists, so that it stays within the limits of every driver. */
export const KEYS_PER_QUERY = 1000;

/** Returns the key of `input`, which is a row, a value, or an array of values for a composite key. */
export function keyOf(model: Model, input: unknown, where: string): Key {
  const { key } = model;
  if (key.length === 0) throw new ImproperlyConfigured(`${where} needs a primary key, and ${labelOf(model)} has none.`);

  let values: Key = Array.isArray(input) && key.length > 1 ? input : [input];
  if (isRecord(input)) {
    const ofRow = key.map((field) => readMember(input, field));
    // If the ORM transforms the key, an object may be the key's value rather than a row.
    if (!key[0]?.toStored || ofRow[0] !== undefined) values = ofRow;
  }
  if (values.length === key.length && values.every((value) => value !== undefined && value !== null))
    return key.map((field, index) => decoded(field, values[index]));
  const names = key.map((field) => field.name).join(', ');
  throw new ImproperlyConfigured(`${where} needs a stored row of ${labelOf(model)}, or its key (${names}).`);
}

/** Whether `row` has a value for each field of the primary key, of which there is at least one. */
export function hasKey({ key }: Model, row: unknown): boolean {
  return key.length > 0 && key.every((field) => !isNullish(readMember(row, field)));
}

/** A URL or a body has a binary key as Base64. */
function decoded({ type, toStored }: Field, value: unknown): unknown {
  if (type !== 'binary' || toStored || typeof value !== 'string') return value;
  const bytes = Buffer.from(value, 'base64');
  return bytes.toString('base64') === value ? bytes : value;
}

export function fixedKeyMessage(): string {
  return gettext('The key of a row cannot be changed.');
}

/** Whether `member` is a field of the primary key, or a relation that is stored in such fields alone. */
export function isInKey({ key }: Model, member: Field | Relation | undefined): boolean {
  const columns = member?.kind === 'relation' ? (member.heldIn ?? []) : [member?.name];
  return columns.length > 0 && columns.every((column) => key.some(({ name }) => name === column));
}

/** Returns `key` as the `pk` lookup takes it. */
export function asPk(key: Key): unknown {
  return key.length === 1 ? key[0] : key;
}

/** A value that is equal for two copies of one row. `row` may also be its key. */
export function identityOfRow(model: Model, row: unknown): unknown {
  return model.key.length === 0 ? row : serializeTypedKey(model.key, keyOf(model, row, 'A write'));
}

/** Matches the rows of `model` identified by `inputs`, which are rows or keys. */
export function keyIn(model: Model, inputs: readonly unknown[], where: string): Condition {
  return keysAre(
    model,
    inputs.map((input) => keyOf(model, input, where)),
    where,
  );
}

export function keysAre(model: Model, keys: readonly Key[], where: string): Condition {
  return fieldsAre(model.key, keys, where);
}

/** Matches the rows whose `fields` equal one of `keys`. Keys that differ only in their last value share one test. */
export function fieldsAre(fields: readonly Field[], keys: readonly Key[], where: string): Condition {
  const last = fields.length - 1;
  const matching = (group: readonly Key[]): Condition =>
    and(
      fields.map((field, index) =>
        index === last && (last === 0 || group.length > 1)
          ? testField(
              field,
              ['in'],
              group.map((key) => key[last]),
              where,
            )
          : testField(field, ['exact'], group[0]?.[index], where),
      ),
    );
  if (last === 0) return matching(keys);
  return or(groupBy(keys, (key) => serializeTypedKey(fields.slice(0, last), key)).map(matching));
}

/** Serializes a key by field type, so that its input and stored forms are equal, such as a UUID in either case. */
export function serializeTypedKey(fields: readonly Field[], key: Key): string {
  return serializeKey(fields.map((field, index) => normalize(field, key[index])));
}

function normalize(field: Field, given: unknown): unknown {
  if (field.type === 'json')
    return JSON.stringify(given, (_name, item: unknown) => (typeof item === 'bigint' ? String(item) : item));
  const value = given === null ? null : (toValue(field.type, storedForm(field, given)) ?? given);
  if (ArrayBuffer.isView(value)) return Buffer.from(value as Uint8Array).toString('hex');
  return field.type === 'decimal' && (typeof value === 'string' || typeof value === 'number')
    ? formatDecimal(String(value))
    : value;
}

/** Serializes a key, so that a number and its string form are equal. */
export function serializeKey(key: Key): string {
  return JSON.stringify(
    key.map((value) => (typeof value === 'number' || typeof value === 'bigint' ? String(value) : value)),
  );
}

/** The only key that a row can have and meet `condition`, if the condition names it. */
export function keyRequiredBy(model: Model, condition: Condition): Key | undefined {
  const key = model.key.map((field) => valueRequiredBy(field, condition));
  return key.length > 0 && !key.includes(undefined) ? key : undefined;
}

function valueRequiredBy(field: Field, test: Condition): unknown {
  if (test.kind === 'and')
    return test.parts.map((part) => valueRequiredBy(field, part)).find((value) => value !== undefined);
  if ((test.kind !== 'compare' && test.kind !== 'in') || test.field !== field || test.part) return undefined;
  if (test.kind === 'in') return test.values.length === 1 ? test.values[0] : undefined;
  return test.comparison === '=' ? test.value : undefined;
}

/** Like `keyRequiredBy`, but as a row has it. A condition holds a converted key only in its stored form. */
export function rowKeyRequiredBy(model: Model, condition: Condition): Key | undefined {
  return model.key.some(({ toStored }) => toStored) ? undefined : keyRequiredBy(model, condition);
}

/** Builds the condition for a lookup that ends in `pk` or a relation. */
export function testKey(model: Model, operator: OperatorName, input: unknown, where: string): Condition {
  if (operator === 'in')
    return keyIn(
      model,
      listOf(input, where).filter((item) => item !== null),
      where,
    );
  const only = model.key[0];
  if (operator !== 'exact' && model.key.length > 1) {
    throw new ImproperlyConfigured(`${where} tests a composite key, which only \`exact\` and \`in\` can.`);
  }
  if (only && operator === 'range') return testField(only, [operator], input, where);
  return keyIs(model, operator, keyOf(model, input, where), where);
}

function keyIs(model: Model, operator: OperatorName, key: Key, where: string): Condition {
  return and(model.key.map((field, index) => testField(field, [operator], key[index], where)));
}
