// The filter form and the sort links of a list.
import { addQuery, changedQuery, localUrl, splitUrl } from '../../core';
import type { QuerySet, ValidationError } from '../../query';
import { describeFilters, requestedOrdering, rowAccessOf, type Filter } from '../../rows';
import { Form } from './forms/form';
import { labelFor, type FormItem } from './forms/form-item';
import { optionsOf, YES_OR_NO } from './forms/options';
import type { ListView } from './list-view';

const WORDS: Record<string, string> = {
  exact: '',
  iexact: '',
  in: '',
  gt: 'above',
  gte: 'from',
  lt: 'below',
  lte: 'up to',
  isnull: 'is empty',
  icontains: 'contains',
  istartswith: 'starts with',
  startswith: 'starts with',
};

/** The link in the heading of a column that a list can be ordered by. */
export interface SortLink {
  readonly label: string;
  /** The URL of the first page sorted by this field. If the list is already sorted by it, the order is reversed. */
  readonly url: string;
  /** The current sort direction of this field, as a value for `aria-sort`. */
  readonly direction: 'ascending' | 'descending' | null;
}

export function sortLinksOf(view: ListView, usual: readonly string[]): Record<string, SortLink> {
  const [path, query] = splitUrl(localUrl(view.request));
  const [first] = requestedOrdering(view) ?? usual;
  const links = (view.orderingFields ?? []).map((field): [string, SortLink] => {
    const search = changedQuery(query, {
      [view.pageKwarg]: null,
      [view.orderingParam]: first === field ? `-${field}` : field,
    });
    const direction = first === field ? 'ascending' : first === `-${field}` ? 'descending' : null;
    return [field, { label: labelFor(field), url: addQuery(path, search.toString()), direction }];
  });
  return Object.fromEntries(links);
}

/** Builds the form that shows the current filters. It does not validate: `error` comes from the filters. */
export async function filterFormOf(
  view: ListView,
  queryset: QuerySet<unknown>,
  error: ValidationError | undefined,
): Promise<Form> {
  const { filterFields = [], searchFields, searchParam, orderingParam, filterItems } = view;
  const items: FormItem[] = searchFields
    ? [{ name: searchParam, label: 'Search', widget: 'search', ...filterItems[searchParam] }]
    : [];
  for (const filter of describeFilters(queryset, filterFields, `${view.constructor.name}.filterFields`)) {
    items.push(await itemOf(filter, filterItems[filter.name] ?? {}, view));
  }
  const initial = Object.fromEntries(
    items.map(({ name, type }) => [name, type === 'list' ? view.queryAll(name) : view.query[name]]),
  );
  const form = new Form({ view, initial, fields: items.map((item) => ({ required: false, ...item })) });
  const ordering = requestedOrdering(view);
  if (ordering) form.hidden[orderingParam] = ordering.join();
  if (error) form.addError(null, error);
  return form;
}

async function itemOf(
  { name, field, lookup, operator, path, spec }: Filter,
  own: Partial<FormItem>,
  view: ListView,
): Promise<FormItem> {
  const words = lookup.split('__').map((word) => WORDS[word] ?? word);
  const item = { name, label: [labelFor(field), ...words].join(' ').trim(), ...own };
  const relation = !path.field && operator === 'exact' ? path.relations.at(-1) : undefined;
  if (relation) {
    const all = rowAccessOf(view).related(...path.relations);
    const choices = await optionsOf(
      typeof own.choices === 'function' ? await own.choices(all as QuerySet<never>, view) : all,
      own,
    );
    return { ...item, choices, type: relation.many && choices ? 'list' : 'text' };
  }
  if (spec.type === 'boolean') return { choices: YES_OR_NO, ...item };
  const isTyped = operator !== 'in' && operator !== 'range' && /^(integer|float|decimal|date)$/.test(spec.type);
  return { type: isTyped ? spec.type : 'text', choices: spec.choices, ...item };
}
