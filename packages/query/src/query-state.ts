import { and } from './condition';
import { ImproperlyConfigured } from './errors';
import { resolveIncludes } from './includes';
import { resolveCondition } from './lookups';
import { namesMemoPerOwner } from './memo';
import { resolveOrdering, sortableBy, totalOrdering, UNORDERED, type ChoicesOf, type OrderTerm } from './ordering';
import type { Q } from './q';
import type { Scopes } from './scopes/scopes';
import type { Query, Source, WriteHints } from './source';

/** The arguments of a queryset's method calls, unresolved. No model is needed until it is resolved. */
export interface QueryState {
  readonly conditions: readonly Q<unknown>[];
  readonly ordering: readonly string[];
  /** The origin of the ordering, for error messages, if it was not a call of `orderBy`. */
  readonly orderedBy: string | undefined;
  /** Set if a field that has choices is sorted by their order. */
  readonly choicesOf: ChoicesOf | undefined;
  /** The scopes of the request, which a subquery needs even if they do not affect this model. */
  readonly scopes: Scopes | undefined;
  readonly hasSubquery: boolean;
  readonly includes: readonly string[];
  readonly offset: number;
  readonly limit: number | undefined;
  /** Receives the rows that this queryset reads, and those that any queryset made from it reads. */
  readonly onRead: ((rows: readonly unknown[]) => void) | undefined;
  /** Whether a read locks its rows first. */
  readonly isLocking: boolean;
  readonly hints: WriteHints | undefined;
}

export const INITIAL_STATE: QueryState = {
  conditions: [],
  ordering: [],
  orderedBy: undefined,
  choicesOf: undefined,
  scopes: undefined,
  hasSubquery: false,
  includes: [],
  offset: 0,
  limit: undefined,
  onRead: undefined,
  isLocking: false,
  hints: undefined,
};

/** Copies `state` with `changes`. Each property is listed, because V8 copies that many times faster than a spread. */
export function withChanges(state: QueryState, changes: Partial<QueryState>): QueryState {
  const copy: QueryState = {
    conditions: state.conditions,
    ordering: state.ordering,
    orderedBy: state.orderedBy,
    choicesOf: state.choicesOf,
    scopes: state.scopes,
    hasSubquery: state.hasSubquery,
    includes: state.includes,
    offset: state.offset,
    limit: state.limit,
    onRead: state.onRead,
    isLocking: state.isLocking,
    hints: state.hints,
  };
  return Object.assign(copy, changes);
}

export function isSliced({ offset, limit }: Pick<QueryState, 'offset' | 'limit'>): boolean {
  return offset > 0 || limit !== undefined;
}

/** A slice is relative to any previous slice. */
export function sliceState(state: QueryState, start: number, end: number | undefined): QueryState {
  if (![start, end ?? 0].every(isIndex)) {
    throw new ImproperlyConfigured('slice() takes whole numbers from 0 up.', {
      cure: `It got ${String([start, end])}.`,
    });
  }
  const stop = Math.min(end ?? Infinity, state.limit ?? Infinity);
  return withChanges(state, {
    offset: state.offset + start,
    limit: stop === Infinity ? undefined : Math.max(stop - start, 0),
  });
}

function isIndex(index: number): boolean {
  return Number.isSafeInteger(index) && index >= 0;
}

export function resolveQuery(source: Source, state: QueryState): Query {
  const { model } = source;
  return {
    where: and(state.conditions.map((condition) => resolveCondition(model, condition as Q))),
    orderBy: orderOf(source, state),
    include: resolveIncludes(model, state.includes, 'include()'),
    offset: state.offset,
    limit: state.limit,
  };
}

const [orders, ordersByChoices] = [
  namesMemoPerOwner<readonly OrderTerm[]>(),
  namesMemoPerOwner<readonly OrderTerm[]>(),
];

function orderOf(source: Source, state: QueryState): readonly OrderTerm[] {
  const { ordering: names, orderedBy = 'orderBy()', choicesOf } = state;
  if (names.length === 0 && source.ordered) return UNORDERED;
  return (choicesOf ? ordersByChoices : orders)(source.model).of(names, () =>
    resolveTotalOrder(source, state, names, orderedBy),
  );
}

/** The order by `names`, or else that of the model, and then by the primary key. */
export function resolveTotalOrder(
  source: Source,
  { choicesOf }: QueryState,
  names: readonly string[],
  origin: string,
): OrderTerm[] {
  const { model } = source;
  const terms = resolveOrdering(model, names.length > 0 ? names : model.ordering, origin);
  return totalOrdering(model, sortableBy(source, terms, choicesOf));
}
