import {
  fieldsAre,
  NO_INCLUDES,
  memoizeWeak,
  readMember,
  serializeKeyOf,
  totalOrdering,
  type Condition,
  type Field,
  type Includes,
  type Key,
  type Model,
  type Query,
} from '../../../query';

export function valuesIn(row: unknown, fields: readonly Field[]): Key {
  return fields.map((field) => readMember(row, field));
}

/** Serializes the values of `fields` in `row`. Rows with equal values get the same string. */
export function identityOf(row: unknown, fields: readonly Field[]): string {
  return serializeKeyOf(fields, valuesIn(row, fields));
}

/** Matches the rows whose `fields` equal one of `keys`. A key that contains a null matches nothing. */
export function matchingKeys(fields: readonly Field[], keys: readonly Key[]): Condition {
  const complete = keys.filter((key) => key.every((value) => value !== null && value !== undefined));
  return fieldsAre(
    fields,
    [...new Map(complete.map((key) => [serializeKeyOf(fields, key), key])).values()],
    'A relation',
  );
}

const byKey = memoizeWeak((model: Model) => totalOrdering(model, []));

/** Builds a query for all rows that match `where`, ordered by key. */
export function queryWhere(model: Model, where: Condition, include: Includes = NO_INCLUDES): Query {
  return { where, orderBy: byKey(model), include, offset: 0, limit: undefined };
}

export function chunk<Item>(items: readonly Item[], size: number): Item[][] {
  const chunks: Item[][] = [];
  for (let start = 0; start < items.length; start += size) chunks.push(items.slice(start, start + size));
  return chunks;
}
