import { ImproperlyConfigured } from './errors';
import { labelOf, type Field, type Model, type Relation } from './model';
import { resolvePath, SEPARATOR } from './path';
import type { Source } from './source';

/** One field that rows are sorted by. */
export interface OrderTerm {
  /** In a `Query`, these are always to-one relations. */
  readonly relations: readonly Relation[];
  readonly field: Field;
  readonly descending: boolean;
}

/** A field that is only sorted by: the position of another field's value among its choices. Other values come after. */
export interface Rank extends Field {
  readonly ranked: Field;
  readonly order: readonly (string | number)[];
}

/** Returns the choices of a field, in the order of their declaration. */
export type ChoicesOf = (model: Model, field: Field) => readonly (string | number)[] | undefined;

export const UNORDERED: readonly OrderTerm[] = [];

export function isRank(field: Field): field is Rank {
  return 'ranked' in field;
}

/** With `choicesOf`, replaces each field that has choices by its rank. Throws if `source` cannot sort by a term. */
export function sortableBy(
  { model, sortsByExpressions }: Source,
  terms: readonly OrderTerm[],
  choicesOf: ChoicesOf | undefined,
): OrderTerm[] {
  return terms.map((term) => {
    const { name, path, nullable } = term.field;
    const order = choicesOf?.(term.relations.at(-1)?.target ?? model, term.field);
    if (!sortsByExpressions && (order ?? ('aggregation' in term.field && term.field.type === 'boolean')))
      throw new ImproperlyConfigured(`The adapter of ${labelOf(model)} cannot order by "${name}" in this way.`);
    if (!order) return term;
    const rank: Rank = { kind: 'field', name, path, nullable, type: 'integer', ranked: term.field, order };
    return { ...term, field: rank };
  });
}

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
