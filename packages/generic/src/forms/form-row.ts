import { findUniqueViolations } from '../../../fields';
import {
  copyOfRow,
  isInKey,
  fixedKeyMessage,
  loadRelations,
  modelOf,
  readMember,
  updateRow,
  ValidationError,
  writeMember,
  type Field,
  type Model,
  type QuerySet,
  type Relation,
} from '../../../query';
import { keyText } from './options';

/** A value and its serialized content, which detects in-place changes. */
interface Snapshot {
  readonly value: unknown;
  readonly content: string | undefined;
}

/** The row behind a form. Whatever the form or the app sets on `instance` is saved. */
export class FormRow<T> {
  readonly instance: T;
  readonly #model: Model;
  /** The values of the stored row. Undefined for a new row. */
  #stored?: Map<string, Snapshot>;

  constructor(
    readonly table: QuerySet<unknown>,
    stored: T | undefined,
  ) {
    this.#model = modelOf(table);
    this.instance = stored ?? ((this.#model.rowClass ? new this.#model.rowClass() : {}) as T);
    if (stored !== undefined) this.#stored = this.#values();
  }

  get isNew(): boolean {
    return this.#stored === undefined;
  }

  /** Loads the relations in `names` that the row does not have yet. */
  async load(names: readonly string[]): Promise<void> {
    const missing = this.#members().filter(
      (member) =>
        member.kind === 'relation' && names.includes(member.name) && readMember(this.instance, member) === undefined,
    );
    if (this.isNew || missing.length === 0) return;
    await loadRelations(
      this.table,
      [this.instance],
      missing.map(({ name }) => name),
      'A form',
    );
    for (const member of missing) this.#stored?.set(member.name, this.#snapshot(member));
  }

  /** A copy of a stored row, without the changes that have been made to `instance`. */
  get asStored(): T {
    const copy = copyOfRow(this.instance);
    for (const member of this.#members())
      if (member.path.length === 1 && this.#stored?.has(member.name))
        writeMember(copy, member, this.#stored.get(member.name)?.value);
    return copy;
  }

  /** Whether `save` has anything to write. */
  get hasChanges(): boolean {
    return this.isNew || Object.keys(this.#changes()).length > 0;
  }

  /** Returns the unique violations that `values` would cause. A match with a row that is `leaving` is none. */
  async uniqueViolations(
    values: Record<string, unknown>,
    leaving: ((other: unknown) => boolean) | undefined,
  ): Promise<ValidationError[]> {
    const row = this.isNew ? undefined : this.instance;
    const candidate = { values: { ...this.#changes(), ...values }, row, leaving };
    return [
      ...(await findUniqueViolations(this.table, candidate, false)),
      ...(await findUniqueViolations(this.table, candidate, true)),
    ];
  }

  /** Saves the changes and returns the stored row. `instance` is updated to match it. */
  async save(): Promise<T> {
    this.#keepKey();
    const row = (await (this.isNew ? this.table.create(this.#changes()) : this.#update())) as T;
    for (const member of this.#members()) {
      const value = member.kind === 'field' ? readMember(row, member) : undefined;
      if (value !== undefined) writeMember(this.instance, member, value);
    }
    this.#stored = this.#values();
    return row;
  }

  async #update(): Promise<unknown> {
    const changes = this.#changes();
    const updated = Object.keys(changes).length > 0 ? await updateRow(this.table, this.instance, changes) : undefined;
    return updated ?? (await this.table.filter({ pk: this.instance }).first()) ?? this.instance;
  }

  /** Refuses a change to the key of a stored row. `instance` gets its key back, because the page links to it. */
  #keepKey(): void {
    const moved: [string, string][] = [];
    for (const member of this.#members().filter((candidate) => isInKey(this.#model, candidate))) {
      const [before, now] = [this.#stored?.get(member.name), this.#snapshot(member)];
      if (before?.value === undefined) continue;
      writeMember(this.instance, member, before.value);
      if (now.value !== undefined && now.content !== before.content) moved.push([member.name, fixedKeyMessage()]);
    }
    if (moved.length > 0) throw new ValidationError(Object.fromEntries(moved));
  }

  #changes(): Record<string, unknown> {
    const changed = [...this.#values()].filter(([name, { value, content }]) => {
      const before = this.#stored?.get(name);
      return value !== undefined && (value !== before?.value || content !== before.content);
    });
    return Object.fromEntries(changed.map(([name, { value }]) => [name, value]));
  }

  #values(): Map<string, Snapshot> {
    return new Map(this.#members().map((member) => [member.name, this.#snapshot(member)]));
  }

  #snapshot(member: Field | Relation): Snapshot {
    const value = readMember(this.instance, member);
    const plain = member.kind === 'field' ? value : [value ?? []].flat().map((row) => keyText(member.target, row));
    return {
      value,
      content: JSON.stringify(plain, (_key, item: unknown) => (typeof item === 'bigint' ? String(item) : item)),
    };
  }

  #members(): (Field | Relation)[] {
    const names = new Set([...this.#model.memberNames(), ...Object.keys(this.instance as object)]);
    return [...names].flatMap((name) => this.#model.member(name) ?? []);
  }
}
