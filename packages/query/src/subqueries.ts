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

/**
 * Returns the parts of a queryset that is about to use `condition`. It takes on the scopes of its subqueries, since
 * only the outermost query can evaluate them.
 */
export function usingCondition<T>(
  source: LazySource<T>,
  state: QueryState,
  condition: Q<unknown>,
): [LazySource<T>, QueryState] {
  const subqueries = subqueriesIn(condition);
  if (subqueries.length === 0) return [source, state];
  const inTheirScopes = (): Source<T> => {
    const scopes = subqueries.map((subquery) => scopesOfSource(subquery.source())).find(Boolean);
    return scopes ? scopedSource(source(), scopes, true) : source();
  };
  wrapped.set(inTheirScopes, originalSourceOf(source));
  return [inTheirScopes, withChanges(state, { hasSubquery: true })];
}

/** `source` as it was before `usingCondition`. */
export function originalSourceOf(source: LazySource): LazySource {
  return wrapped.get(source) ?? source;
}
