import { ImproperlyConfigured } from './errors';
import type { Subquery } from './expressions';
import { GroupedSource } from './grouped-source';
import { NO_INCLUDES } from './includes';
import { UNORDERED } from './ordering';
import { subqueriesIn, type Q } from './q';
import { isSliced, resolveQuery, withChanges, type QueryState } from './query-state';
import { isUnscoped, scopedSource, scopesOfSource, storedSourceOf } from './scopes/scoped-source';
import type { Source } from './source';
import { ValuesSource } from './values-source';

type LazySource<T = unknown> = () => Source<T>;

const wrapped = new WeakMap<LazySource, LazySource>();

/** A subquery selects what `values()` names, or else the primary key. */
export const resolveSubquery: Subquery['resolve'] = (subquery) => {
  const source = subquery.source();
  if (source instanceof GroupedSource)
    throw new ImproperlyConfigured('Groups cannot be a subquery.', { cure: 'Read them first, with `toArray()`.' });
  const query = resolveQuery(source, subquery.state);
  return {
    source: storedSourceOf(source),
    query: { ...query, include: NO_INCLUDES, orderBy: isSliced(query) ? query.orderBy : UNORDERED },
    select:
      source instanceof ValuesSource ? source.columns : source.model.key.map((field) => ({ relations: [], field })),
    isUnscoped: isUnscoped(source),
  };
};

/** Returns the parts of a queryset that is about to use `condition`. */
export function usingCondition<T>(
  source: LazySource<T>,
  state: QueryState,
  condition: Q<unknown>,
): [LazySource<T>, QueryState] {
  const subqueries = subqueriesIn(condition);
  return subqueries.length === 0 ? [source, state] : usingSubqueries(source, state, subqueries);
}

/** Puts the outer query under its own scopes or those of `subqueries`, since only it can evaluate them. */
export function usingSubqueries<T>(
  source: LazySource<T>,
  state: QueryState,
  subqueries: readonly Subquery[],
): [LazySource<T>, QueryState] {
  const inTheirScopes = (): Source<T> => {
    const outer = source();
    const theirs = subqueries.map((subquery) => scopesOfSource(subquery.source())).find(Boolean);
    if (theirs && isUnscoped(outer))
      throw new ImproperlyConfigured('An unscoped queryset cannot have a subquery that is under scopes.', {
        cure: 'Call `unscoped()` on the subquery too, or read it first, with `toArray()`.',
      });
    const scopes = theirs ?? state.scopes;
    return scopes ? scopedSource(outer, scopes, true) : outer;
  };
  wrapped.set(inTheirScopes, originalSourceOf(source));
  return [inTheirScopes, withChanges(state, { hasSubquery: true })];
}

/** `source` as it was before `usingCondition`. */
export function originalSourceOf(source: LazySource): LazySource {
  return wrapped.get(source) ?? source;
}
