// The items of a list are validated one by one. These classes let them share their queries.
import { isDeepStrictEqual } from 'node:util';
import {
  asArray,
  type Field,
  groupBy,
  internals,
  isRecord,
  pauseIfBusy,
  type QuerySet,
  readMember,
  resolveQuery,
  serializeTypedKey,
  sourceOf,
  tableIdentityOf,
} from '../../query';

const BATCH_SIZE = 1000;

/** The unvalidated items at one place in a body, such as the chapters of all its books. */
export class Siblings {
  readonly #below = new Map<string, Siblings>();
  readonly #lookAheads = new Map<string, LookAhead>();

  constructor(readonly items: readonly unknown[]) {}

  /** The values that the items have under `name`. With `many`, those are lists, and this has their items. */
  below(name: string, many: boolean): Siblings {
    const known = this.#below.get(name);
    if (known) return known;
    const values = this.items.map((item) => (isRecord(item) && Object.hasOwn(item, name) ? item[name] : undefined));
    const siblings = new Siblings(many ? values.filter((value) => Array.isArray(value)).flat() : values);
    this.#below.set(name, siblings);
    return siblings;
  }

  /** The one `LookAhead` for a `purpose`. `valueIn` guesses the value that will be looked up for an item. */
  lookAhead(purpose: string, valueIn: (item: unknown) => unknown = (item) => item): LookAhead | undefined {
    if (this.items.length < 2) return undefined;
    const lookAhead = this.#lookAheads.get(purpose) ?? new LookAhead(this.items, valueIn);
    this.#lookAheads.set(purpose, lookAhead);
    return lookAhead;
  }
}

/** Reads the rows for one value together with those for the values that later items will need. */
export class LookAhead {
  readonly #rows = new Map<string, readonly unknown[] | undefined>();
  #query?: unknown[];
  #next = 0;

  constructor(
    private readonly items: readonly unknown[],
    private readonly valueIn: (item: unknown) => unknown,
  ) {}

  /** The rows of `queryset` whose `fields`, named by `lookup`, have `value`. Undefined if the caller has to ask itself. */
  async rowsWith(
    queryset: QuerySet<unknown>,
    lookup: string,
    fields: readonly Field[],
    value: unknown,
  ): Promise<readonly unknown[] | undefined> {
    if (fields.some(({ toStored, hidden }) => toStored ?? hidden) || !this.#isSameQuery(queryset)) return undefined;
    const identityOf = (reference: unknown): string => serializeTypedKey(fields, asArray(reference));
    if (this.#rows.has(identityOf(value))) return this.#rows.get(identityOf(value));

    const values = new Map([[identityOf(value), value]]);
    while (values.size < BATCH_SIZE && this.#next < this.items.length) {
      const other = this.#guess(this.items[this.#next++]);
      if (isReference(other, fields.length) && !this.#rows.has(identityOf(other))) values.set(identityOf(other), other);
      if (this.#next % BATCH_SIZE === 0) await pauseIfBusy();
    }
    const limit = 2 * values.size;
    const rows = await queryset
      .filter({ [`${lookup}__in`]: [...values.values()] })
      .slice(0, limit)
      .toArray();
    const identityOfRow = (row: unknown): string => identityOf(fields.map((field) => readMember(row, field)));
    const found = new Map(groupBy(rows, identityOfRow).map((group) => [identityOfRow(group[0]), group]));
    for (const identity of values.keys())
      this.#rows.set(identity, rows.length < limit ? (found.get(identity) ?? []) : undefined);
    return this.#rows.get(identityOf(value));
  }

  #guess(item: unknown): unknown {
    try {
      return this.valueIn(item);
    } catch {
      // The item gets its error when its turn comes.
      return undefined;
    }
  }

  /** An app's `choices` may give other rows for each item. */
  #isSameQuery(queryset: QuerySet<unknown>): boolean {
    const source = sourceOf(queryset);
    const { where } = resolveQuery(source, internals.stateOf(queryset));
    const [table, condition] = (this.#query ??= [tableIdentityOf(source.model), where]);
    return source.table() === source && table === tableIdentityOf(source.model) && isDeepStrictEqual(condition, where);
  }
}

export function isReference(raw: unknown, length: number): boolean {
  const values = length > 1 && Array.isArray(raw) ? raw : [raw];
  const isPlain = (value: unknown): boolean =>
    typeof value === 'string' || (!isRecord(value) && Number.isSafeInteger(value));
  return values.length === length && values.every(isPlain);
}
