import type { View } from '../../../core';
import { modelOf, resolveOrdering, type QuerySet } from '../../../query';
import type { FilterSettings } from '../settings';
import { applyFieldFilters, type FilterChoices } from './field-filters';
import { applySearch, checkSearchFields } from './search';

type FilterView = View & FilterSettings;

/** Applies the filters, the search and the ordering from the query. */
export async function filterRows<T>(
  view: FilterView,
  queryset: QuerySet<T>,
  choices?: FilterChoices,
): Promise<QuerySet<T>> {
  return searchAndOrder(
    view,
    view.filterFields ? await applyFieldFilters(queryset, view.filterFields, view, choices) : queryset,
  );
}

function searchAndOrder<T>(view: FilterView, queryset: QuerySet<T>): QuerySet<T> {
  const { searchFields, searchParam, orderingFields } = view;
  const viewName = view.constructor.name;
  let rows = queryset;
  if (searchFields?.length) {
    checkSearchFields(rows, searchFields, `${viewName}.searchFields`);
    rows = applySearch(rows, searchFields, view.query[searchParam] ?? '', searchParam);
  }
  if (orderingFields) resolveOrdering(modelOf(rows), orderingFields, `${viewName}.orderingFields`);
  const ordering = requestedOrdering(view);
  return ordering ? ((rows as QuerySet<unknown>).orderBy(...ordering) as QuerySet<T>) : rows;
}

/** Returns the allowed terms of the query's ordering, if there are any. Other terms are ignored. */
export function requestedOrdering(view: View & Partial<FilterSettings>): string[] | undefined {
  const { orderingFields = [], orderingParam = '' } = view;
  const terms = view.query[orderingParam]?.split(',').map((term) => term.trim());
  if (!terms) return undefined;
  const fields = terms.map((term) => term.replace(/^-/, ''));
  const allowed = terms.filter(
    (_term, index) => orderingFields.includes(fields[index] ?? '') && fields.indexOf(fields[index] ?? '') === index,
  );
  return allowed.length > 0 ? allowed : undefined;
}
