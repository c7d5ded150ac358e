import { and } from './condition';
import { ImproperlyConfigured } from './errors';
import { resolveIncludes } from './includes';
import { resolveCondition } from './lookups';
import { keyOfNames, memoPer } from './memo';
import { resolveOrdering, totalOrdering, UNORDERED, type OrderTerm } from './ordering';
import type { Q } from './q';
import type { Query, Source } from './source';

/** What a queryset has been asked for, as the app wrote it. No model is needed until it is resolved. */
export interface Recipe {
  readonly conditions: readonly Q<unknown>[];
  readonly ordering: readonly string[];
  /** Who gave the ordering, for the reader of an error, when it was no call of `orderBy`. */
  readonly orderedBy: string | undefined;
  readonly includes: readonly string[];
  readonly offset: number;
  readonly limit: number | undefined;
}

export const NEW_RECIPE: Recipe = {
  conditions: [],
  ordering: [],
  orderedBy: undefined,
  includes: [],
  offset: 0,
  limit: undefined,
};

/** Each part is named, which V8 copies many times faster than a spread. */
export function amended(recipe: Recipe, changes: Partial<Recipe>): Recipe {
  const { conditions, ordering, orderedBy, includes, offset, limit } = recipe;
  return Object.assign({ conditions, ordering, orderedBy, includes, offset, limit }, changes);
}

export function isSliced({ offset, limit }: Pick<Recipe, 'offset' | 'limit'>): boolean {
  return offset > 0 || limit !== undefined;
}

/** A slice is taken within the slice before it. */
export function sliceRecipe(recipe: Recipe, start: number, end: number | undefined): Recipe {
  if (![start, end ?? 0].every(isIndex)) {
    throw new ImproperlyConfigured(`slice() takes whole numbers from 0 up. It got ${String([start, end])}.`);
  }
  const stop = Math.min(end ?? Infinity, recipe.limit ?? Infinity);
  return amended(recipe, {
    offset: recipe.offset + start,
    limit: stop === Infinity ? undefined : Math.max(stop - start, 0),
  });
}

function isIndex(index: number): boolean {
  return Number.isSafeInteger(index) && index >= 0;
}

export function resolveRecipe(source: Source, recipe: Recipe): Query {
  const { model } = source;
  return {
    where: and(recipe.conditions.map((condition) => resolveCondition(model, condition as Q))),
    orderBy: orderOf(source, recipe),
    include: resolveIncludes(model, recipe.includes, 'include()'),
    offset: recipe.offset,
    limit: recipe.limit,
  };
}

const orders = memoPer<readonly OrderTerm[]>();

function orderOf(
  { model, ordered }: Source,
  { ordering: names, orderedBy = 'orderBy()' }: Recipe,
): readonly OrderTerm[] {
  if (names.length === 0 && ordered) return UNORDERED;
  return orders(model).of(keyOfNames(names), () =>
    totalOrdering(model, resolveOrdering(model, names.length > 0 ? names : model.ordering, orderedBy)),
  );
}
