// Reads the parts of an instant in the configured time zone. A queryset by itself reads them in UTC.
import { addDays, offsetsOf, startOfDay } from '../../../fields';
import { gettext, InZone, Q, SEPARATOR, toValue, ValidationError, type Path } from '../../../query';

interface DateFilter {
  readonly field: string;
  readonly lookup: string;
  readonly key: string;
  readonly path: Path;
  readonly operator: string;
}

/** The lookups of `filter` for `value`. A `date` or a `year` becomes a range of time, which an index can find. */
export function lookupsInZone(
  { key, field, lookup, operator, path }: DateFilter,
  value: unknown,
  zone: string,
): object {
  const [part] = path.field?.type === 'instant' && operator !== 'isnull' ? lookup.split(SEPARATOR) : [];
  if ((part === 'month' || part === 'day') && zone !== 'UTC') return { [key]: new InZone(value, offsetsOf(zone)) };
  if (part !== 'date' && part !== 'year') return { [key]: value };

  const from = (one: unknown, end: 0 | 1): object => ({ [`${field}__gte`]: startOfDay(daysOf(part, one)[end], zone) });
  const before = (one: unknown, end: 0 | 1): object => ({ [`${field}__lt`]: startOfDay(daysOf(part, one)[end], zone) });
  const between = (first: unknown, last = first): object => ({ ...from(first, 0), ...before(last, 1) });
  if (operator === 'in') return Q.or(...(value as unknown[]).map((one) => between(one)));
  if (operator === 'range') return between(...(value as [unknown, unknown]));
  return (
    { gte: from(value, 0), gt: from(value, 1), lt: before(value, 0), lte: before(value, 1) }[operator] ?? between(value)
  );
}

/** The first day of a date or a year, and the first day after it. */
function daysOf(part: 'date' | 'year', value: unknown): [first: string, next: string] {
  const newYear = (year: unknown): string => `${String(year).padStart(4, '0')}-01-01`;
  const first = part === 'date' ? (value as string) : newYear(value);
  if (!toValue('date', first) || first.startsWith('9999'))
    throw new ValidationError(gettext('Give a year from 1 to 9998.'));
  return [first, part === 'date' ? addDays(first, 1) : newYear(Number(value) + 1)];
}
