import { asRecord, readItems } from '../../../fields';
import {
  isRecord,
  keyOf,
  readMember,
  serializeKeyOf,
  ValidationError,
  type QuerySet,
  type Relation,
} from '../../../query';
import type { NestedOptions } from './declared';
import type { MakeChild } from './nested-field';
import type { Serializer } from './serializer';
import { stateOf, type SerializerBinding } from './serializer-binding';
import type { UntouchedValues } from './untouched-values';

/** On the validated values of a nested row: the stored row that they change, if any. It survives `{ ...values }`. */
const ORIGIN = Symbol('origin');

interface Draft {
  readonly [ORIGIN]?: { readonly row: unknown; readonly untouched: UntouchedValues | undefined };
}

/** The validated values of a nested serializer, with what is needed to store them later. */
export function draftOf(child: Serializer, row: unknown): Draft {
  return { ...child.validatedData, [ORIGIN]: { row, untouched: stateOf(child).untouched } };
}

export function onlyUnlinks({ backReference }: Relation, { onRemove }: NestedOptions): boolean {
  return backReference === undefined || onRemove === 'unlink';
}

/** Stores the nested rows of one relation. An item that is a stored row, or a key, is only linked. */
export class NestedWriter {
  constructor(
    readonly relation: Relation,
    private readonly table: () => QuerySet<unknown>,
    private readonly options: NestedOptions,
    private readonly makeChild: MakeChild,
  ) {}

  /**
   * Writes the rows that the parent refers to. Returns what its relation is to be set to, or undefined if those are
   * the rows that `stored`, the parent as it was read, has already.
   */
  async beforeParent(value: unknown, stored: unknown): Promise<unknown> {
    const rows = await this.#each(value, (item) =>
      this.#isDraft(item) ? this.#save(item, {}) : Promise.resolve(item),
    );
    const [before, after] = [this.#rowsOf(stored), [rows ?? []].flat()];
    const isSame = before?.length === after.length && this.#without(before, after).length === 0;
    return isSame ? undefined : rows;
  }

  /** Writes the rows that refer to the parent. Those that are left out go first, so that new ones can take their place. */
  async afterParent(value: unknown, parent: unknown, stored: unknown, backReference: string): Promise<void> {
    const link = { [backReference]: parent };
    const kept = [value ?? []]
      .flat()
      .flatMap((item: unknown) => (this.#isDraft(item) ? (item[ORIGIN]?.row ?? []) : [item]));
    // Only rows that the request has seen are removed. Another request may have added one since.
    const before = stored === undefined ? [] : (this.#rowsOf(stored) ?? (await this.table().filter(link).toArray()));
    const leftOut = this.table()
      .filter(link)
      .filter({ pk__in: this.#without(before, kept) });
    await (onlyUnlinks(this.relation, this.options) ? leftOut.update({ [backReference]: null }) : leftOut.delete());

    const own = new Set(before.map((row) => this.#identityOf(row)));
    await this.#each(value, async (item) => {
      const row = this.#isDraft(item) ? item[ORIGIN]?.row : item;
      const isOwn = row !== undefined && own.has(this.#identityOf(row));
      // A row that the parent had is not linked again, which would take it back if it has moved since.
      if (this.#isDraft(item)) await this.#save(item, isOwn ? { parent: link } : { fixed: link });
      else if (!isOwn) await this.table().filter({ pk: item }).update(link);
    });
  }

  /** Stored rows are written in the order of their keys, so that two requests lock them in the same order. */
  async #each(value: unknown, write: (item: unknown) => Promise<unknown>): Promise<unknown> {
    if (!this.relation.many) return value === null ? null : write(value);
    const items: unknown[] = [value ?? []].flat();
    const stored = items.flatMap((item, index) => {
      const row = this.#isDraft(item) ? item[ORIGIN]?.row : item;
      return row === undefined ? [] : [{ index, identity: this.#identityOf(row) }];
    });
    const first = stored.sort((a, b) => (a.identity < b.identity ? -1 : 1)).map(({ index }) => index);
    const order = [...new Set([...first, ...items.keys()])];
    const rows: unknown[] = [];
    try {
      await readItems(order, async (index) => (rows[index] = await write(items[index])));
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      const errors = Object.entries(error.errors).map(
        ([place, detail]) => [order[Number(place)] ?? place, detail] as const,
      );
      throw new ValidationError(Object.fromEntries(errors), { cause: error });
    }
    return rows;
  }

  /** The related rows of `parent`, if they were loaded with it. */
  #rowsOf(parent: unknown): unknown[] | undefined {
    const held = readMember(parent, this.relation);
    return held === undefined ? undefined : [held ?? []].flat();
  }

  #without(rows: readonly unknown[], others: readonly unknown[]): unknown[] {
    const known = new Set(others.map((row) => this.#identityOf(row)));
    return rows.filter((row) => !known.has(this.#identityOf(row)));
  }

  #identityOf(row: unknown): string {
    const { target } = this.relation;
    return serializeKeyOf(target.key, keyOf(target, row, `"${this.relation.name}"`));
  }

  #isDraft(item: unknown): item is Draft {
    return (
      isRecord(item) &&
      (ORIGIN in item || this.relation.target.key.some((field) => readMember(item, field) === undefined))
    );
  }

  #save({ [ORIGIN]: origin, ...values }: Draft, binding: SerializerBinding): Promise<unknown> {
    const child = this.makeChild(origin?.row, {}, binding);
    child.validatedData = values;
    stateOf(child).untouched = origin?.untouched;
    return asRecord(child.save());
  }
}
