import {
  gettext,
  ImproperlyConfigured,
  modelOf,
  narrow,
  Q,
  resolvePath,
  toText,
  ValidationError,
  type QuerySet,
} from '../../../query';

/** Each word is tested against each field, so their number multiplies the work of the database. */
const MAX_WORDS = 32;

const OPERATORS = new Map([
  ['^', 'istartswith'],
  ['=', 'iexact'],
]);

/** Filters to the rows in which every word of `text` is found in at least one of `fields`. */
export function applySearch<T>(
  queryset: QuerySet<T>,
  fields: readonly string[],
  text: string,
  parameter: string,
  ignoresAccents: boolean,
): QuerySet<T> {
  if (toText(text) === undefined) throw new ValidationError({ [parameter]: gettext('A search cannot hold a NUL.') });
  const words = wordsOf(text);
  if (words.length > MAX_WORDS)
    throw new ValidationError({ [parameter]: gettext('Search for at most {count} words.', { count: MAX_WORDS }) });
  const lookups = fields.map(splitField).map(([name, operator]) => {
    const { field } = resolvePath(modelOf(queryset), name, 'A search');
    return ignoresAccents && field ? `${name}__unaccent__${operator}` : `${name}__${operator}`;
  });
  return narrow(queryset, Q.and(...words.map((word) => Q.or(...lookups.map((lookup) => ({ [lookup]: word }))))));
}

export function checkSearchFields(queryset: QuerySet<unknown>, fields: readonly string[], origin: string): void {
  for (const [name] of fields.map(splitField)) {
    if (/^[$@]/.test(name))
      throw new ImproperlyConfigured(`${origin} names "${name}".`, { cure: 'The prefixes are ^ and =.' });
    resolvePath(modelOf(queryset), name, origin);
  }
}

export function splitField(field: string): [name: string, operator: string] {
  const operator = OPERATORS.get(field.charAt(0));
  return operator ? [field.slice(1), operator] : [field, 'icontains'];
}

/** Splits on spaces and commas, except inside quotes. */
function wordsOf(text: string): string[] {
  const matches = text.matchAll(/"([^"]*)"(?=[\s,]|$)|'([^']*)'(?=[\s,]|$)|[^\s,]+/g);
  return [...new Set(Array.from(matches, ([word, double, single]) => double ?? single ?? word))].filter(Boolean);
}
