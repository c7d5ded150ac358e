import {
  asArray,
  gettext,
  isNullish,
  isRecord,
  joinWithAnd,
  markFound,
  modelOf,
  noSuchRowMessage,
  readMember,
  resolvePath,
  serializeKey,
  ValidationError,
  type Field,
  type Model,
  type QuerySet,
  type Relation,
} from '../../query';
import { isReference, type LookAhead } from './look-ahead';

/** Returns the fields that `lookup`, such as `pk` or `slug`, identifies the rows of `model` by. */
export function identifyingFields(model: Model, lookup: string, origin: string): readonly Field[] {
  const { field } = resolvePath(model, lookup, origin);
  return field ? [field] : model.key;
}

/** Returns the reference to `row`: the value of its identifying field, or an array if there are several. */
export function referenceTo(row: unknown, fields: readonly Field[]): unknown {
  const values = fields.map((field) => readMember(row, field));
  return values.length === 1 ? values[0] : values;
}

/** What is known of the row that is being written. */
export interface RowFacts {
  /** The stored row, or the values that a new one gets anyway. */
  readonly row: unknown;
  /** The model of `row`, if a shared column may be known only from a relation that is set. */
  readonly model?: Model | undefined;
  /** The members that input can change. */
  readonly inputs: readonly (Field | Relation | undefined)[];
}

/** Narrows `choices` to the rows that agree with the written one in the fields that `relation` shares, such as a tenant. */
export function narrowBySharedFields(
  choices: QuerySet<unknown>,
  relation: Relation,
  facts: () => RowFacts,
): QuerySet<unknown> {
  let rows = choices;
  for (const [own, theirs] of relation.sharedFields?.() ?? []) {
    const { row, model, inputs } = facts();
    const value = model ? columnValueOf(model, row, own) : readMember(row, own);
    const isInput = inputs.some(
      (input) => (input?.kind === 'relation' ? input.heldIn?.join() : input?.name) === own.name,
    );
    if (!isNullish(value) && !isInput) rows = rows.filter({ [theirs.name]: value });
  }
  return rows;
}

/** The value of `field` in `row`. A new row may have it only through a relation whose foreign key has that column. */
export function columnValueOf(model: Model, row: unknown, field: Field): unknown {
  const throughRelations = model.memberNames().map((name) => {
    const relation = model.member(name);
    const pairs = relation?.kind === 'relation' ? (relation.foreignKey?.() ?? []) : [];
    const theirs = pairs.find(([own]) => own === field)?.[1];
    const related = relation && theirs && readMember(row, relation);
    if (isRecord(related)) return theirs && readMember(related, theirs);
    return pairs.length === 1 ? related : undefined;
  });
  return [readMember(row, field), ...throughRelations].find((value) => !isNullish(value));
}

/**
 * Returns the distinct rows of `choices` that `references` identify. A row that is not in `choices` gets the same error
 * as one that does not exist.
 */
export async function findReferenced(
  choices: QuerySet<unknown>,
  lookup: string,
  references: readonly unknown[],
  lookAhead?: LookAhead,
): Promise<unknown[]> {
  const fields = identifyingFields(modelOf(choices), lookup, 'A relation');
  if (!references.every((reference) => isReference(reference, fields.length))) {
    const values = { fields: joinWithAnd(fields.map(({ name }) => name)) };
    throw new ValidationError(
      fields.length > 1
        ? gettext('Give the {fields} of a row, as a list.', values)
        : gettext('Give the {fields} of a row.', values),
    );
  }
  const distinct = [...new Map(references.map((reference) => [serializeKey(asArray(reference)), reference])).values()];
  const known: unknown[] = [];
  if (lookAhead)
    for (const reference of distinct)
      known.push(...((await lookAhead.rowsWith(choices, lookup, fields, reference)) ?? []));
  // Where they do not add up, only the database can tell, since it may compare text in its own way.
  const rows =
    known.length === distinct.length ? known : await choices.filter({ [`${lookup}__in`]: distinct }).toArray();
  const found = new Set(rows.map((row) => serializeKey(asArray(referenceTo(row, fields)))));
  if (found.size < rows.length) throw new ValidationError(gettext('More than one row has this value.'));
  if (rows.length < distinct.length) throw new ValidationError(noSuchRowMessage(), { code: 'invalid_choice' });
  markFound(rows);
  return rows;
}
