// Keyset pagination, which cursors use.
import { NOTHING } from './condition';
import { ImproperlyConfigured } from './errors';
import { labelOf, type Field } from './model';
import type { OrderTerm } from './ordering';
import { internals, type QuerySet } from './query-set';
import { isSliced, resolveQuery, resolveTotalOrder } from './query-state';
import type { Bookmark, Marked } from './source';
import { toValue } from './values';

/** An instant as a database formats it, with full precision. */
const FINE_INSTANT = /^(\d{4}-\d\d-\d\d)[ T]([\d:.]+)(Z|[+-](0\d|1[0-5])(:[0-5]\d){0,2})?$/;

/** Reads the rows of a queryset in a total order, a page at a time in either direction. */
export class Keyset<T> {
  readonly #queryset: QuerySet<T>;
  readonly #terms: readonly OrderTerm[];

  /** Without `names`, the order is that of the queryset. */
  constructor(queryset: QuerySet<T>, names: readonly string[] | undefined, origin: string) {
    const source = internals.sourceOf(queryset)();
    const { model } = source;
    const state = internals.stateOf(queryset);
    if (model.key.length === 0 || isSliced(state)) {
      throw new ImproperlyConfigured(`A cursor needs ${labelOf(model)} to have a primary key, and not to be sliced.`);
    }
    this.#queryset = queryset;
    this.#terms = resolveTotalOrder(source, state, names?.length === 0 ? ['pk'] : (names ?? state.ordering), origin);
  }

  /** Identifies the ordering, so that a bookmark for a different one can be rejected. */
  get signature(): string {
    const formatTerm = ({ relations, field, descending }: OrderTerm): string =>
      (descending ? '-' : '') + [...relations, field].map(({ name }) => name).join('__');
    return this.#terms.map(formatTerm).join();
  }

  /** Converts a bookmark to JSON-safe values. */
  toJson(bookmark: Bookmark): unknown[] {
    return bookmark.map((value) =>
      ArrayBuffer.isView(value) ? Buffer.from(value as Uint8Array).toString('hex') : value,
    );
  }

  /** Parses a bookmark from a client. Returns `undefined` if a database could not read it. */
  fromJson(json: unknown): Bookmark | undefined {
    if (!Array.isArray(json) || json.length !== this.#terms.length) return undefined;
    const values = this.#terms.map(({ field }, index) => markOf(field, json[index]));
    return values.includes(undefined) ? undefined : values;
  }

  /** Reads at most `limit` rows beyond `bookmark`, nearest first. */
  async read(bookmark: Bookmark | undefined, limit: number, backwards: boolean): Promise<Marked<T>[]> {
    const source = internals.sourceOf(this.#queryset)();
    const state = internals.stateOf(this.#queryset);
    const query = resolveQuery(source, state);
    const orderBy = this.#terms.map((term) => ({ ...term, descending: term.descending !== backwards }));
    const marked = query.where === NOTHING ? [] : await source.readAfter({ ...query, orderBy, limit }, bookmark);
    state.onRead?.(marked.map(({ row }) => row));
    return marked;
  }
}

function markOf({ type }: Field, json: unknown): unknown {
  if (json === null) return null;
  if (type === 'binary') return typeof json === 'string' ? Buffer.from(json, 'hex') : undefined;
  if (type !== 'instant') return toValue(type, json) === undefined ? undefined : json;
  const [, date, time] = (typeof json === 'string' ? FINE_INSTANT.exec(json) : null) ?? [];
  return toValue('date', date) && toValue('time', time) ? json : undefined;
}
