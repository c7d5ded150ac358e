import { referenceTo, writeValue } from '../../../fields';
import {
  atomically,
  isRecord,
  readMember,
  saveAll,
  tableOf,
  ValidationError,
  type Model,
  type QuerySet,
} from '../../../query';

/** One row to store. */
export interface Write {
  readonly object: unknown;
  readonly values: Record<string, unknown>;
}

/** Stores rows, and refuses those that end up where their writer cannot reach them. */
export class RowWriter {
  readonly #table: QuerySet<unknown>;

  constructor(
    private readonly reachable: QuerySet<unknown>,
    private readonly isNarrowed: boolean,
  ) {
    this.#table = tableOf(reachable);
  }

  /** Stores what it can of `writes`, and gives the errors of the others. A batch that fails is tried by halves. */
  async writeAll<Item extends Write>(writes: readonly Item[]): Promise<Map<Item, ValidationError>> {
    const [first] = writes;
    try {
      if (first) await this.#write(writes, false);
      return new Map();
    } catch (error) {
      if (!(error instanceof ValidationError) || !first) throw error;
      if (writes.length === 1) return new Map([[first, error]]);
      const half = writes.length >> 1;
      return new Map([...(await this.writeAll(writes.slice(0, half))), ...(await this.writeAll(writes.slice(half)))]);
    }
  }

  /** Stores one row, and gives it as it is stored. */
  async writeOne(write: Write): Promise<unknown> {
    const [pk] = await this.#write([write], true);
    return this.#table.get({ pk });
  }

  #write(writes: readonly Write[], wantsKeys: boolean): Promise<unknown[]> {
    return atomically(this.#table, async () => {
      const keys = await saveAll(this.#table, writes, wantsKeys || this.isNarrowed);
      if (!this.isNarrowed || (await this.reachable.filter({ pk__in: keys }).count()) === keys.length) return keys;
      throw new ValidationError('You may not give a row these values.');
    });
  }
}

/** Those of `values` that `row` does not have already. */
export function changedValues(model: Model, row: unknown, values: object): Record<string, unknown> {
  const entries = Object.entries(values as Record<string, unknown>);
  return Object.fromEntries(
    entries.filter(([name, value]) => value !== undefined && !isStored(model, row, name, value)),
  );
}

function isStored(model: Model, row: unknown, name: string, value: unknown): boolean {
  const member = model.member(name);
  const held = member && readMember(row, member);
  if (!member || held === undefined) return false;
  const spell = (given: unknown): string => {
    if (member.kind === 'field') return JSON.stringify(writeValue({ type: member.type, scale: member.scale }, given));
    const keys = [given ?? []]
      .flat()
      .map((other: unknown) => String(isRecord(other) ? referenceTo(other, member.target.key) : other));
    return JSON.stringify(keys.sort());
  };
  return spell(held) === spell(value);
}
