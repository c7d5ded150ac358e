import { findUniqueViolations } from '../../../fields';
import {
  listErrors,
  loadRelations,
  modelOf,
  readMember,
  rowIsGone,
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
  readonly #table: QuerySet<unknown>;
  readonly #model: Model;
  /** The values of the stored row. Undefined for a new row. */
  #stored?: Map<string, Snapshot>;

  constructor(table: QuerySet<unknown>, stored: T | undefined) {
    this.#table = table;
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
      this.#table,
      [this.instance],
      missing.map(({ name }) => name),
      'A form',
    );
    for (const member of missing) this.#stored?.set(member.name, this.#snapshot(member));
  }

  /** Returns the unique violations that `values` would cause, each as a field name (if any) and a message. */
  async uniqueViolations(
    values: Record<string, unknown>,
    together: boolean,
  ): Promise<[field: string | undefined, message: string][]> {
    const candidate = { values: { ...this.#changes(), ...values }, row: this.isNew ? undefined : this.instance };
    const found = await findUniqueViolations(this.#table, candidate, together);
    return found.flatMap(({ errors }) =>
      listErrors(errors).map(([[field], message]): [string | undefined, string] => [field, message]),
    );
  }

  /** Saves the changes and returns the stored row. `instance` is updated to match it. */
  async save(): Promise<T> {
    const row = (await (this.isNew ? this.#table.create(this.#changes()) : this.#update())) as T;
    for (const member of this.#members()) {
      const value = member.kind === 'field' ? readMember(row, member) : undefined;
      if (value !== undefined) writeMember(this.instance, member, value);
    }
    this.#stored = this.#values();
    return row;
  }

  async #update(): Promise<unknown> {
    const changes = this.#changes();
    const row = this.#table.filter({ pk: this.instance });
    if (Object.keys(changes).length > 0 && (await row.update(changes)) === 0)
      throw rowIsGone(this.#model.name ?? 'row');
    return (await row.first()) ?? this.instance;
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
