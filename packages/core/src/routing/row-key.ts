// Finds the value of a route's `:pk` in a row.
import { specOfColumn, writeValue } from '../../../fields';
import {
  isNullish,
  modelOf,
  QuerySet,
  readMember,
  type Database,
  type Model,
  type ModelReference,
} from '../../../query';
import { stepsOf } from '../steps';
import type { View } from '../view';

/** The values of the primary key of `row`, as an API shows them. Undefined if the row lacks one of them. */
export function keyValuesOf({ key }: Model, row: unknown): unknown[] | undefined {
  const values = key.map((field) => writeValue(specOfColumn(field), readMember(row, field)));
  return values.length > 0 && !values.some(isNullish) ? values : undefined;
}

/**
 * The key of `row` for a route that leads to `view`. An `id` stands for `pk` unless the view is known to look up the
 * primary key, because an app's own `getObject` may expect the `id`.
 */
export function keyForRoute(view: View, row: object, database: Database | undefined): unknown[] | undefined {
  if ('pk' in row || ('id' in row && !stepsOf(view).findsRowByKey?.(view))) return undefined;
  const model = modelOfView(view, database);
  return model && keyValuesOf(model, row);
}

function modelOfView(view: View, database: Database | undefined): Model | undefined {
  const { model, queryset } = view as { model?: ModelReference<unknown>; queryset?: unknown };
  try {
    if (queryset instanceof QuerySet) return modelOf(queryset);
    return model && database && modelOf(database.objects(model));
  } catch {
    // The route may belong to a mounted app, which has a database of its own.
    return undefined;
  }
}
