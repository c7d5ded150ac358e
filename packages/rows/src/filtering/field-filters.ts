import { contextOf, inScopes, type View } from '../../../core';
import { errorOf, fieldOfModel, listIn, readScalar, specOfColumn, startOfDay, type FieldSpec } from '../../../fields';
import {
  ImproperlyConfigured,
  memoPer,
  modelOf,
  narrow,
  NO_SUCH_ROW,
  operatorNamed,
  Q,
  resolvePath,
  SEPARATOR,
  tableOf,
  ValidationError,
  type Awaitable,
  type ErrorDetail,
  type FieldType,
  type Path,
  type QuerySet,
} from '../../../query';
import { lookupsInZone } from './date-parts';

/** Fields that are matched exactly, or each field with the lookups that it allows. */
export type FilterFields = readonly string[] | Readonly<Record<string, readonly string[]>>;

/** Narrows what a filter accepts: to some values, or for a relation, to some of its rows. */
type Choices = readonly string[] | ((rows: QuerySet<unknown>) => Awaitable<QuerySet<unknown>>);

/** The choices of each filter that has any, by the name of its parameter. */
export type FilterChoices = Readonly<Record<string, Choices | undefined>>;

const DATE_PART = /^(year|month|day|date)$/;
const ON_TEXT = /^i?(contains|startswith|endswith)$|^iexact$/;
const DAY_ONLY = /^\s*\d+-\d+-\d+\s*$/;

export interface Filter {
  readonly field: string;
  readonly lookup: string;
  /** The query parameter, which is also the lookup. */
  readonly name: string;
  readonly path: Path;
  readonly operator: string;
  readonly spec: FieldSpec & { readonly type: FieldType };
}

/** Applies the allowed filters from the query. An empty value is ignored, and an invalid one is a 400. */
export async function applyFieldFilters<T>(
  queryset: QuerySet<T>,
  allowed: FilterFields,
  view: View,
  choices: FilterChoices = {},
): Promise<QuerySet<T>> {
  const errors: Record<string, ErrorDetail> = {};
  const conditions: object[] = [];
  for (const filter of describeFilters(queryset, allowed, `${view.constructor.name}.filterFields`)) {
    const texts = view.queryAll(filter.name);
    if (texts.length === 0) continue;
    const error = await errorOf(async () =>
      conditions.push(await conditionOf(filter, texts, queryset, view, choices[filter.name])),
    );
    if (error) errors[filter.name] = error;
  }
  if (Object.keys(errors).length > 0) throw new ValidationError(errors);
  return narrow(queryset, Q.and(...conditions));
}

const described = memoPer<readonly Filter[]>();

/** Describes each allowed filter. Throws if the model does not have a field or a lookup. */
export function describeFilters(queryset: QuerySet<unknown>, allowed: FilterFields, origin: string): readonly Filter[] {
  const describeAll = (): Filter[] =>
    pairsOf(allowed).map(([field, lookup]) => describe(queryset, field, lookup, origin));
  return described(modelOf(queryset)).of(JSON.stringify(allowed), describeAll);
}

/** Returns the query parameters that `allowed` reads. */
export function filterParameters(allowed: FilterFields): string[] {
  return pairsOf(allowed).map(([field, lookup]) => parameterOf(field, lookup));
}

export function pairsOf(allowed: FilterFields): [field: string, lookup: string][] {
  if (Array.isArray(allowed)) return allowed.map((field: string) => [field, 'exact']);
  return Object.entries(allowed as Record<string, string[]>).flatMap(([field, lookups]) =>
    [lookups].flat().map((lookup): [string, string] => [field, lookup]),
  );
}

function parameterOf(field: string, lookup: string): string {
  return lookup === 'exact' ? field : field + SEPARATOR + lookup;
}

function describe(queryset: QuerySet<unknown>, field: string, lookup: string, origin: string): Filter {
  const path = resolvePath(modelOf(queryset), field, origin);
  const words = lookup.split(SEPARATOR);
  const isPart = DATE_PART.test(words[0] ?? '');
  const operator = operatorNamed(isPart ? words.slice(1) : words, `${origin}.${field}`);
  const [column, ...more] = path.field ? [path.field] : path.model.key;
  if (!column || more.length > 0 || (path.rest.length > 0 && !column.blank)) {
    throw new ImproperlyConfigured(`${origin} names "${field}".`, {
      cure: "Name one field, and list its lookups: { pages: ['gte'] }.",
    });
  }

  // Only the type is checked. A number that is too large for its column is still valid in a comparison.
  const { choices } = fieldOfModel(path.model, column.name)?.spec ?? specOfColumn(column);
  const type =
    operator === 'isnull'
      ? 'boolean'
      : isPart
        ? words[0] === 'date'
          ? 'date'
          : 'integer'
        : ON_TEXT.test(operator)
          ? 'text'
          : column.type;
  const spec = { type, choices: lookup === 'exact' || lookup === 'in' ? choices : undefined };
  return { field, lookup, name: parameterOf(field, lookup), path, operator, spec };
}

async function conditionOf(
  filter: Filter,
  all: readonly string[],
  queryset: QuerySet<unknown>,
  view: View,
  choices: Choices | undefined,
): Promise<object> {
  const { name, path, operator } = filter;
  const {
    limits: { listItems },
    timeZone,
  } = contextOf(view);
  const isRelation = !path.field && path.relations.length > 0 && operator === 'exact';
  // `in` and a to-many relation use every value of their parameter, and match any of them.
  const takesSeveral = operator === 'in' || (isRelation && path.relations.at(-1)?.many);
  const texts = (takesSeveral ? all : all.slice(-1)).filter((text) => text.trim() !== '');
  if (texts.length === 0) return {};
  const text = texts.join();
  const parts =
    isRelation || !/^(in|range)$/.test(operator)
      ? texts
      : text.split(',').filter((part) => operator === 'range' || part.trim() !== '');
  if (
    typeof choices === 'object' &&
    filter.spec.type !== 'boolean' &&
    operator !== 'range' &&
    parts.some((part) => !choices.includes(part.trim()))
  )
    throw new ValidationError(isRelation ? NO_SUCH_ROW : `Give one of: ${choices.join(', ')}.`);
  if (operator !== 'in' && operator !== 'range' && !isRelation)
    return lookupsInZone(filter, read(filter, text, timeZone), timeZone);

  if (operator === 'range' && parts.length !== 2)
    throw new ValidationError('Give two values, with a comma between them.');
  const values = listIn(parts, { listItems }).map((part) => read(filter, part as string, timeZone));
  if (!isRelation) return lookupsInZone(filter, values, timeZone);

  const table = tableOf(queryset, ...path.relations);
  const related = (typeof choices === 'function' ? inScopes(view, await choices(table)) : table).filter({
    pk__in: values,
  });
  if ((await related.count()) < new Set(values).size) throw new ValidationError(NO_SUCH_ROW);
  return { [`${name}__in`]: values };
}

function read({ spec }: Filter, text: string, timeZone: string): unknown {
  if (spec.type !== 'instant' || !DAY_ONLY.test(text)) return readScalar(spec.type, { ...spec, timeZone }, text);
  return startOfDay(readScalar('date', { type: 'date' }, text) as string, timeZone);
}
