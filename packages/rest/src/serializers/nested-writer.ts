import { asRecord, readItems } from '../../../fields';
import { isRecord, readMember, type QuerySet, type Relation } from '../../../query';
import type { NestedOptions } from './declared';
import type { MakeChild } from './nested-field';

/** Key on the validated values of a nested row. It holds the row that they update, and survives `{ ...values }`. */
const changes = Symbol('changes');

interface Draft {
  readonly [changes]?: unknown;
}

export function draftOf(values: object, row: unknown): Draft {
  return { ...values, [changes]: row };
}

export function onlyUnlinks({ backReference }: Relation, { onRemove }: NestedOptions): boolean {
  return backReference === undefined || onRemove === 'unlink';
}

/** Saves the nested rows of one relation. An item that is an existing row or a key is only linked. */
export class NestedWriter {
  constructor(
    readonly relation: Relation,
    private readonly table: () => QuerySet<unknown>,
    private readonly options: NestedOptions,
    private readonly makeChild: MakeChild,
  ) {}

  /** Saves the rows that the parent refers to. Returns the new value of the parent's relation. */
  beforeParent(value: unknown): Promise<unknown> {
    return this.#each(value, (item) => (this.#isDraft(item) ? this.#save(item, {}) : Promise.resolve(item)));
  }

  /** Saves the rows that refer to the parent. Omitted rows are removed first, so that new ones can replace them. */
  async afterParent(value: unknown, parent: unknown, backReference: string): Promise<void> {
    const kept = [value ?? []]
      .flat()
      .flatMap((item: unknown) => (this.#isDraft(item) ? (item[changes] ?? []) : [item]));
    const leftOut = this.table()
      .filter({ [backReference]: parent })
      .exclude({ pk__in: kept });
    await (onlyUnlinks(this.relation, this.options) ? leftOut.update({ [backReference]: null }) : leftOut.delete());

    const link = { [backReference]: parent };
    await this.#each(value, (item) =>
      this.#isDraft(item) ? this.#save(item, link) : this.table().filter({ pk: item }).update(link),
    );
  }

  async #each(value: unknown, write: (item: unknown) => Promise<unknown>): Promise<unknown> {
    if (this.relation.many) return readItems([value ?? []].flat(), write);
    return value === null ? null : write(value);
  }

  #isDraft(item: unknown): item is Draft {
    return (
      isRecord(item) &&
      (changes in item || this.relation.target.key.some((field) => readMember(item, field) === undefined))
    );
  }

  #save({ [changes]: row, ...values }: Draft, fixed: Record<string, unknown>): Promise<unknown> {
    const child = this.makeChild(row, {}, { fixed });
    child.validatedData = values;
    return asRecord(child.save());
  }
}
