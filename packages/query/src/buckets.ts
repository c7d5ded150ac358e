import { resolveCondition } from './lookups';
import type { Lookups } from './q';
import { internals, type QuerySet } from './query-set';
import { resolveQuery } from './query-state';

/** A database nests an expression only so deep. */
const MAX_AT_ONCE = 400;

/** Those of `buckets` that hold a row of `queryset`, in one query. No row may be in two. */
export async function occupied<Bucket>(
  queryset: QuerySet<unknown>,
  buckets: readonly Bucket[],
  lookupsOf: (bucket: Bucket) => Lookups,
): Promise<Bucket[]> {
  const source = internals.sourceOf(queryset)();
  const { where } = resolveQuery(source, internals.stateOf(queryset));
  const found: Bucket[] = [];
  for (let start = 0; start < buckets.length; start += MAX_AT_ONCE) {
    const some = buckets.slice(start, start + MAX_AT_ONCE);
    const indexes = await source.occupied(
      where,
      some.map((bucket) => resolveCondition(source.model, lookupsOf(bucket))),
    );
    found.push(...some.filter((_bucket, index) => indexes.includes(index)));
  }
  return found;
}
