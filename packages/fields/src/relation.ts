import {
  isRecord,
  modelOf,
  NO_SUCH_ROW,
  readMember,
  resolvePath,
  serializeKey,
  ValidationError,
  type Field,
  type Model,
  type QuerySet,
} from '../../query';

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

/**
 * Returns the distinct rows of `choices` that `references` identify. A row that is not in `choices` gets the same error
 * as one that does not exist.
 */
export async function findReferenced(
  choices: QuerySet<unknown>,
  lookup: string,
  references: readonly unknown[],
): Promise<unknown[]> {
  const fields = identifyingFields(modelOf(choices), lookup, 'A relation');
  if (!references.every((reference) => isReference(reference, fields.length))) {
    throw new ValidationError(`Give the ${fields.map(({ name }) => name).join(' and ')} of a row.`);
  }
  const distinct = [...new Map(references.map((reference) => [serializeKey([reference].flat()), reference])).values()];
  const rows = await choices.filter({ [`${lookup}__in`]: distinct }).toArray();
  const found = new Set(rows.map((row) => serializeKey([referenceTo(row, fields)].flat())));
  if (found.size < rows.length) throw new ValidationError('More than one row has this value.');
  if (rows.length < distinct.length) throw new ValidationError(NO_SUCH_ROW);
  return rows;
}

export function isReference(raw: unknown, length: number): boolean {
  const values = length > 1 && Array.isArray(raw) ? raw : [raw];
  const isPlain = (value: unknown): boolean =>
    typeof value === 'string' || (!isRecord(value) && Number.isSafeInteger(value));
  return values.length === length && values.every(isPlain);
}
