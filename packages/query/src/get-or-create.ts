import { DoesNotExist, ImproperlyConfigured, ValidationError } from './errors';
import { isRecord, type Model } from './model';
import { Q } from './q';
import type { QuerySet } from './query-set';

/** The row of `rows` that matches `lookups`, or else a new one, and whether it is new. */
export async function getOrCreate(
  rows: QuerySet<unknown>,
  model: Model,
  lookups: object,
  defaults: object,
): Promise<[row: unknown, isCreated: boolean]> {
  if (!isRecord(lookups) || lookups instanceof Q || Object.keys(lookups).length === 0)
    throw new ImproperlyConfigured('getOrCreate() and updateOrCreate() take an object of lookups first.');
  const found = await orNothing(rows.get(lookups));
  if (found) return [found, false];
  try {
    return [await rows.create({ ...valuesIn(model, lookups), ...defaults }), true];
  } catch (error) {
    // A unique constraint refuses the row if another writer has created it meanwhile.
    const rival = error instanceof ValidationError && (await orNothing(rows.get(lookups)));
    if (rival) return [rival, false];
    throw error;
  }
}

function orNothing(reading: Promise<unknown>): Promise<unknown> {
  return reading.catch((error: unknown) => {
    if (!(error instanceof DoesNotExist)) throw error;
  });
}

/** The lookups that name a value of the row itself. One such as `name__iexact` does not. */
function valuesIn(model: Model, lookups: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(lookups).flatMap(([name, value]): [string, unknown][] => {
    const member = model.member(name);
    if (member) return [[name, member.kind === 'relation' && member.many ? [value] : value]];
    const key = model.key.length > 1 && Array.isArray(value) ? (value as unknown[]) : [value];
    return name === 'pk' ? model.key.map((field, index) => [field.name, key[index]]) : [];
  });
  return Object.fromEntries(entries);
}
