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

/** Text that is the same for rows which have the same values in `fields`. */
export function identityOf(row: unknown, fields: readonly Field[]): string {
  return serializeKeyOf(fields, valuesIn(row, fields));
}

/** The rows whose `fields` have one of `keys`. A key with a null is no row's. */
export function having(fields: readonly Field[], keys: readonly Key[]): Condition {
  const whole = keys.filter((key) => key.every((value) => value !== null && value !== undefined));
  return fieldsAre(fields, [...new Map(whole.map((key) => [serializeKeyOf(fields, key), key])).values()], 'A relation');
}

const byKey = memoizeWeak((model: Model) => totalOrdering(model, []));

/** All the rows that meet `where`, in the order of their key. */
export function queryWhere(model: Model, where: Condition, include: Includes = NO_INCLUDES): Query {
  return { where, orderBy: byKey(model), include, offset: 0, limit: undefined };
}

export function chunk<Item>(items: readonly Item[], size: number): Item[][] {
  const slices: Item[][] = [];
  for (let start = 0; start < items.length; start += size) slices.push(items.slice(start, start + size));
  return slices;
}
