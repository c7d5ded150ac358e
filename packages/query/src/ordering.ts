import { ImproperlyConfigured } from './errors';
import type { Field, Model, Relation } from './model';
import { resolvePath, SEPARATOR } from './path';

/** One field that rows are sorted by. */
export interface OrderTerm {
  /** In a `Query`, these are always to-one relations. */
  readonly relations: readonly Relation[];
  readonly field: Field;
  readonly descending: boolean;
}

export const UNORDERED: readonly OrderTerm[] = [];

/** Resolves names such as `-publisher__name`. `origin` says where they came from, for error messages. */
export function resolveOrdering(model: Model, names: readonly string[], origin: string): OrderTerm[] {
  return names.flatMap((name) => resolveName(model, name, origin));
}

/** Appends the primary key, in the direction of the last term, so that the order is deterministic. */
export function totalOrdering(model: Model, terms: readonly OrderTerm[]): OrderTerm[] {
  const descending = terms.at(-1)?.descending ?? false;
  const isOrdered = (field: Field): boolean =>
    terms.some((term) => term.field === field && term.relations.length === 0);
  const tieBreakers = model.key.filter((field) => !isOrdered(field));
  return [...terms, ...tieBreakers.map((field) => ({ relations: [], field, descending }))];
}

function resolveName(start: Model, written: unknown, origin: string): OrderTerm[] {
  if (typeof written !== 'string') {
    throw new ImproperlyConfigured(`${origin} takes the names of fields, such as "-title".`, {
      cure: `It got ${typeof written}.`,
    });
  }
  const descending = written.startsWith('-');
  const name = descending ? written.slice(1) : written;
  const { relations, model, field, rest } = resolvePath(start, name, origin);
  const orderingError = (reason: string): Error =>
    new ImproperlyConfigured(`${origin} names "${name}", ${reason}.`, { code: 'unknown-field' });

  if (relations.some((relation) => relation.many)) {
    throw orderingError('which has many values for one row. Order by a field of the row, or of a to-one relation');
  }
  if (field?.blank) return [{ relations, field, descending }];
  if (rest.length > 0) throw orderingError(`but rows are ordered by whole fields. Remove "__${rest.join('__')}"`);
  if (field?.type === 'json') throw orderingError('which holds structured values. Order by another field');
  if (field) return [{ relations, field, descending }];

  const standsForKey = name.split(SEPARATOR).at(-1) === 'pk' || model.ordering.length === 0;
  const terms = standsForKey ? totalOrdering(model, []) : resolveOrdering(model, model.ordering, origin);
  return terms.map((term) => ({
    relations: [...relations, ...term.relations],
    field: term.field,
    descending: term.descending !== descending,
  }));
}
