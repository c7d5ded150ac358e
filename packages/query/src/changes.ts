import { isAnnotation } from './aggregates';
import { checkIncrement, Increment } from './arithmetic';
import { capacityError } from './capacity';
import { ImproperlyConfigured, ValidationError } from './errors';
import { FieldReference } from './expressions';
import { isFound } from './found-rows';
import { keyOf, type Key } from './keys';
import { LinkEdit, type EditKind } from './link-edits';
import { asArray } from './lists';
import { isRecord, type Field, type Model, type Relation } from './model';
import { SEPARATOR, unknownMember } from './path';
import type { Visibility } from './scopes/scopes';
import { gettext, joinWithAnd } from './translation';
import { storableInstant, toValue } from './values';

/** The values that a write sets, validated against the model. */
export interface Changes {
  /** A value may be an increment, which `valueAfter` applies to the row's current value. */
  readonly fields: ReadonlyMap<Field, unknown>;
  /** The keys of the related rows. A to-one relation has at most one key, and an empty list clears the relation. */
  readonly relations: ReadonlyMap<Relation, readonly Key[]>;
  /** The relations whose keys are added or removed, instead of replacing all related rows. */
  readonly edits?: ReadonlyMap<Relation, EditKind>;
  /** The rows that those keys name, where the caller has just read them. */
  readonly found?: ReadonlyMap<Relation, readonly unknown[]>;
  /** Set if the app has scopes. A link to a row that is not visible stays, although `relations` does not list it. */
  readonly visibility?: Visibility | undefined;
}

/** `origin` names the method that received `values`, for error messages. Undefined properties are ignored. */
export function resolveChanges(model: Model, values: object, origin: string): Changes {
  if (!isRecord(values))
    throw new ImproperlyConfigured(`${origin} takes an object of values, such as { title: 'Emma' }.`);
  const fields = new Map<Field, unknown>();
  const relations = new Map<Relation, readonly Key[]>();
  const found = new Map<Relation, readonly unknown[]>();
  const edits = new Map<Relation, EditKind>();
  for (const [member, given] of membersIn(model, values, '', origin)) {
    if (given instanceof FieldReference)
      throw new ImproperlyConfigured(`${origin} cannot take F().`, { cure: 'To add to a number, use `increment()`.' });
    if (given instanceof LinkEdit) edits.set(requireEditable(member, given), given.kind);
    const value: unknown = given instanceof LinkEdit ? given.rows : given;
    if (member.kind === 'field' && (isAnnotation(member) || (value instanceof Increment && origin !== 'update()')))
      throw new ImproperlyConfigured(`${origin} cannot set "${member.name}" so.`, { cure: 'Give a column a value.' });
    if (member.kind === 'field') fields.set(member, fieldValue(member, value));
    else {
      relations.set(member, relatedKeys(member, value, `"${member.name}" in ${origin}`));
      const rows = asArray(value);
      if (rows.every(isFound)) found.set(member, rows);
    }
  }

  const errors: [name: string, messages: string | string[]][] = [];
  for (const [field, value] of fields) {
    const error = value === undefined ? expectation(field) : field.toStored ? undefined : capacityError(field, value);
    if (error) errors.push([field.name, error]);
  }
  if (errors.length > 0) throw new ValidationError(Object.fromEntries(errors));
  return { fields, relations, edits, found };
}

export function noSuchRowMessage(): string {
  return gettext('There is no such row.');
}

/** Creates the error for a write that sets `relation` to a row that does not exist. */
export function noSuchRow(relation: { readonly name: string }): ValidationError {
  return new ValidationError({ [relation.name]: noSuchRowMessage() }, { code: 'invalid_choice' });
}

/** Creates the error for a unique violation. `names` are the members that must be unique together. */
export function notUnique(model: Model, names: readonly string[], options?: ErrorOptions): ValidationError {
  const values = { model: model.name ?? gettext('row'), fields: joinWithAnd(names) };
  const message =
    names.length > 0
      ? gettext('Another {model} already has this {fields}.', values)
      : gettext('Another {model} already has these values.', values);
  return names.length === 1
    ? new ValidationError({ [names.join()]: message }, { ...options, code: 'unique' })
    : new ValidationError(message, { ...options, code: 'unique_together' });
}

function* membersIn(
  model: Model,
  values: object,
  prefix: string,
  origin: string,
): Generator<[Field | Relation, unknown]> {
  for (const [property, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const name = prefix + property;
    const member = model.member(name);
    if (member) yield [member, value];
    else if (isRecord(value) && embeds(model, name)) yield* membersIn(model, value, name + SEPARATOR, origin);
    else throw unknownMember(model, name, name, origin);
  }
}

function requireEditable(member: Field | Relation, { kind }: LinkEdit): Relation {
  const cure = 'Give it its whole new value.';
  if (member.kind !== 'relation' || !member.many)
    throw new ImproperlyConfigured(`${kind}() is for a to-many relation, and "${member.name}" is not one.`, { cure });
  if (member.acceptsEdits) return member;
  throw new ImproperlyConfigured(`The adapter of "${member.name}" does not support ${kind}().`, { cure });
}

function embeds(model: Model, name: string): boolean {
  return model.memberNames().some((member) => member.startsWith(name + SEPARATOR));
}

/** Converts `input` to the form that rows use. Returns `undefined` if `field` cannot hold it. */
function fieldValue(field: Field, input: unknown): unknown {
  if (input instanceof Increment) checkIncrement(field, input);
  if (field.toWritable && field.type === 'json' && input !== null) return field.toWritable(input);
  if (field.toStored || field.blank || input instanceof Increment) return input;
  if (input === null) return field.nullable ? null : undefined;
  if (field.type === 'json') return input;

  const value = toValue(field.type, input);
  if (value === undefined || field.choices?.includes(String(value)) === false) return undefined;
  if (value instanceof Date && storableInstant(value).getTime() !== value.getTime()) return undefined;
  if (field.type === 'integer') return Number.isSafeInteger(value) ? value : undefined;
  if (field.type === 'bigint' && typeof value === 'number' && !Number.isSafeInteger(value)) return undefined;
  if (field.type === 'decimal') return typeof input === 'string' ? input : String(value);
  return field.type === 'bigint' ? String(value) : value;
}

function expectation(field: Field): string {
  if (field.toWritable && field.type === 'json') return gettext('The column cannot hold this value.');
  return field.choices
    ? gettext('Give one of: {choices}.', { choices: field.choices.join(', ') })
    : gettext('Give a valid {type} value.', { type: field.type });
}

function relatedKeys(relation: Relation, value: unknown, where: string): Key[] {
  if (relation.many) return asArray(value ?? []).map((item) => keyOf(relation.target, item, where));
  if (value !== null) return [keyOf(relation.target, value, where)];
  if (relation.nullable) return [];
  throw new ValidationError({ [relation.name]: gettext('This relation cannot be empty.') });
}
