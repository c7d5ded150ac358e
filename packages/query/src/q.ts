import { ImproperlyConfigured } from './errors';
import { AS_SUBQUERY, Subquery } from './expressions';
import { classNameOf, isRecord } from './model';

export type Lookups = Readonly<Record<string, unknown>>;

/** The lookup objects in a condition, at any depth, for the compiler to check against a model. */
export type LookupsIn<Condition> = Condition extends Q<infer Inner> ? Inner : Condition;

declare const lookups: unique symbol;

/**
 * Combines conditions with AND, OR or NOT.
 *
 * @example books.filter(Q.or({ genre: 'poetry' }, Q.not({ pages__gt: 100 })))
 */
export class Q<out Inner = Lookups> {
  declare readonly [lookups]?: Inner;

  private constructor(
    readonly connector: 'and' | 'or' | 'not',
    readonly parts: readonly (Q | Lookups)[],
  ) {}

  /** Matches rows that meet all of the conditions. */
  static and<const Parts extends readonly object[]>(...parts: Parts): Q<LookupsIn<Parts[number]>> {
    return new Q('and', parts.map(snapshot));
  }

  /** Matches rows that meet at least one of the conditions. */
  static or<const Parts extends readonly object[]>(...parts: Parts): Q<LookupsIn<Parts[number]>> {
    return new Q('or', parts.map(snapshot));
  }

  /** Matches every row that the condition does not, including rows with nulls. */
  static not<const Part extends object>(part: Part): Q<LookupsIn<Part>> {
    return new Q('not', [snapshot(part)]);
  }
}

/** The querysets that are values of the lookups in `condition`. */
export function subqueriesIn(condition: Q<unknown> | Lookups, found: Subquery[] = []): Subquery[] {
  if (condition instanceof Q) for (const part of condition.parts) subqueriesIn(part, found);
  else for (const key in condition) if (condition[key] instanceof Subquery) found.push(condition[key]);
  return found;
}

/** Copies the lookups, because a queryset reads them later and must not see changes to the caller's object. */
function snapshot(part: unknown): Q | Lookups {
  if (part instanceof Q) return part as Q;
  // A promise, a Map or a queryset has no keys, and would be mistaken for an empty condition that matches every row.
  if (!isRecord(part) || (classNameOf(part) && Object.keys(part).length === 0) || typeof part.then === 'function') {
    throw new ImproperlyConfigured("A condition is a Q, or an object of lookups such as { genre: 'poetry' }.");
  }
  const copy = { ...part };
  for (const key in copy) copy[key] = definedValue(key, copy[key]);
  return copy;
}

function definedValue(key: string, value: unknown): unknown {
  if (Array.isArray(value) || value instanceof Set)
    return [...(value as Iterable<unknown>)].map((item) => definedValue(key, item));
  if (isRecord(value) && AS_SUBQUERY in value) return (value[AS_SUBQUERY] as () => Subquery)();
  if (value !== undefined) return value;
  throw new ImproperlyConfigured(`The lookup "${key}" was given undefined.`, {
    cure: 'Check the name that it was read from, pass null to find rows with no value, or leave the lookup out.',
  });
}
