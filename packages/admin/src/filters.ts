// Turns `listFilter`, `searchFields` and `dateHierarchy` into the filter settings that lists, actions and exports share.
import {
  Count,
  filterBy,
  gettext,
  ModelDisplay,
  type DisplayField,
  type FilterFields,
  type FormItem,
  type NamedFilter,
  type QuerySet,
} from '../../main';
import type { AdminModel } from './admin-model';
import { listColumnsOf } from './columns';
import { hierarchyFieldOf, PERIODS } from './date-hierarchy';
import type { AdminFilter } from './options';

const MAX_USUAL_FILTERS = 4;
/** The values of a text column are offered as a list only in a table that is quick to read, and only if they are few. */
const MAX_SCANNED_ROWS = 10_000;
const MAX_VALUES = 50;

interface FilterSettings {
  filterFields?: FilterFields;
  searchFields?: readonly string[];
  orderingFields?: readonly string[];
  ordering?: string | readonly string[] | null;
}

/** Gives `view` the filters, the search and the orders of the model's list. */
export function useListFilters(view: FilterSettings, model: AdminModel): void {
  const filters: Record<string, readonly string[] | NamedFilter> = {};
  for (const entry of listFiltersOf(model)) {
    if ('member' in entry) filters[entry.name] = lookupsOf(entry);
    else filters[entry.name] = filterBy(entry.filter.bind(entry), { choices: Object.keys(entry.choices) });
  }
  const dates = hierarchyFieldOf(model)?.name;
  if (dates) filters[dates] = [...(Array.isArray(filters[dates]) ? (filters[dates] as string[]) : []), ...PERIODS];
  const { searchFields } = model;
  for (const name of searchFields) model.field(name.replace(/^[=^]/, ''), 'searchFields');
  view.filterFields = filters;
  view.searchFields = searchFields.length > 0 ? searchFields : undefined;
  view.orderingFields = listColumnsOf(model).flatMap(({ ordering }) => ordering ?? []);
  view.ordering = orderingOf(model);
}

/** Sorts `rows` as the list is sorted until the user chooses an order. */
export function inListOrder(rows: QuerySet<unknown>, model: AdminModel): QuerySet<unknown> {
  const ordering = orderingOf(model);
  return ordering.length > 0 ? rows.orderBy(...ordering) : rows;
}

/** An app's `getQueryset` may have sorted the rows itself. */
function orderingOf(model: AdminModel): string[] {
  const { key, ordering: ofModel } = model.display.model;
  const isSorted = ofModel.length > 0 || model.rows.ordered;
  const ordering = [model.admin.ordering ?? (isSorted ? [] : key.map(({ name }) => `-${name}`))].flat();
  for (const name of ordering) if (!/^-?pk$/.test(name)) model.field(name.replace(/^-/, ''), 'ordering');
  return ordering;
}

/** The labels and the choices of the filter form, by parameter. `rows` are those of the whole list. */
export async function filterItemsOf(
  model: AdminModel,
  rows: QuerySet<unknown>,
): Promise<Record<string, Partial<FormItem>>> {
  const items: Record<string, Partial<FormItem>> = {};
  const emptyLabel = gettext('All');
  let isSmall: boolean | undefined;
  for (const entry of listFiltersOf(model)) {
    const { name } = entry;
    if (!('member' in entry)) {
      items[name] = { label: entry.label ?? ModelDisplay.labelFor(name), choices: entry.choices, emptyLabel };
      continue;
    }
    const { member, label } = entry;
    const [from, to] = lookupsOf(entry);
    if (to !== undefined) {
      items[`${name}__${String(from)}`] = { label: gettext('{name} from', { name: label }) };
      items[`${name}__${to}`] = { label: gettext('{name} up to', { name: label }) };
    } else if (member.kind === 'relation') {
      const related = new ModelDisplay(model.view, member.target);
      // A user who may not see the related model gets only the rows that the list links to.
      const isOpen = (await model.related(member.target)?.can('view')) ?? true;
      const choices = (all: QuerySet<unknown>): QuerySet<unknown> =>
        choicesAmong(model, isOpen || entry.isMany ? all : all.filter({ pk__in: rows.values(name) }));
      items[name] = {
        emptyLabel,
        choiceLabel: (row) => related.labelOf(row),
        choices,
      };
    } else {
      const isFree = member.type === 'text' && !entry.hasChoices && !entry.isMany;
      if (isFree) isSmall ??= (await rows.slice(0, MAX_SCANNED_ROWS + 1).count()) <= MAX_SCANNED_ROWS;
      const choices = isFree && isSmall ? await valuesOf(rows, name, model.view.query[name]) : undefined;
      items[name] = { emptyLabel, ...(choices && { choices }) };
    }
  }
  return items;
}

/** Keeps the rows that their own admin shows, if it has a `getQueryset`. */
export function choicesAmong(model: AdminModel, rows: QuerySet<unknown>): QuerySet<unknown> {
  const related = model.related(rows.model);
  return related?.overrides('getQueryset') ? rows.filter({ pk__in: related.rows }) : rows;
}

function listFiltersOf(model: AdminModel): (DisplayField | AdminFilter)[] {
  const { listFilter } = model.admin;
  if (listFilter)
    return listFilter.map((entry) => (typeof entry === 'string' ? model.field(entry, 'listFilter') : entry));
  const hasFewValues = ({ member, hasChoices }: DisplayField): boolean =>
    member.kind === 'field' && (hasChoices || member.type === 'boolean');
  return model.usualFields.filter(hasFewValues).slice(0, MAX_USUAL_FILTERS);
}

function lookupsOf({ member, hasChoices, isNumber }: DisplayField): readonly string[] {
  if (member.kind === 'relation' || hasChoices) return ['exact'];
  if (member.type === 'instant') return ['date__gte', 'date__lte'];
  if (member.items) return ['overlap'];
  return isNumber || member.type === 'date' || member.type === 'time' ? ['gte', 'lte'] : ['exact'];
}

/** The filter in force stays among the choices, though no row may have its value any more. */
async function valuesOf(
  rows: QuerySet<unknown>,
  name: string,
  current: string | undefined,
): Promise<string[] | undefined> {
  const groups = rows
    .orderBy()
    .values(name)
    .annotate({ _rows: Count('pk') }) as QuerySet<unknown>;
  const found = (await groups
    .orderBy(name)
    .slice(0, MAX_VALUES + 1)
    .toArray()) as Record<string, unknown>[];
  const values = [...found.map((group) => group[name]), current].filter(
    (value): value is string => typeof value === 'string' && value !== '',
  );
  return found.length > MAX_VALUES ? undefined : [...new Set(values)];
}
