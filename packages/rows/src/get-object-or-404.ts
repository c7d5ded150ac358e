import { NotFound } from '../../core';
import { DoesNotExist, ImproperlyConfigured, QuerySet, type CheckedConditions, type ConditionHints } from '../../query';
import type { Rows } from './settings';

/**
 * Returns the one row that meets the conditions. Throws `NotFound` (404) if there is none.
 *
 * @example const publisher = await getObjectOr404(this.objects(Publisher), { slug: this.params.slug });
 */
export async function getObjectOr404<T, const Given extends ConditionHints<T>>(
  rows: Rows<T>,
  ...conditions: CheckedConditions<T, Given>
): Promise<T> {
  const queryset: unknown = Array.isArray(rows) ? QuerySet.from(rows) : rows;
  if (!(queryset instanceof QuerySet)) {
    throw new ImproperlyConfigured('getObjectOr404() takes a queryset or an array.', {
      cure: 'For a model, pass `this.objects(Model)`.',
    });
  }
  try {
    return (await (queryset as QuerySet<unknown>).get(...(conditions as readonly object[]))) as T;
  } catch (error) {
    throw error instanceof DoesNotExist ? new NotFound(undefined, { cause: error }) : error;
  }
}
