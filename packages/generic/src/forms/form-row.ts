import { findUniqueViolations } from '../../../fields';
import {
  listErrors,
  loadRelations,
  modelOf,
  readMember,
  writeMember,
  type Field,
  type Model,
  type QuerySet,
  type Relation,
} from '../../../query';
import { keyText } from './options';

/** A value, and its content as text, by which a change that is made in place is seen. */
interface Snapshot {
  readonly value: unknown;
  readonly content: string | undefined;
}

/** The row behind a form. Whatever is set on `instance`, by the form or by the app, is what gets written. */
export class FormRow<T> {
  readonly instance: T;
  readonly #table: QuerySet<unknown>;
  readonly #model: Model;
  /** The values of the stored row. A new one has none. */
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

  /** Reads the relations in `names` that the row was loaded without. */
  async load(names: readonly string[]): Promise<void> {
    const lacking = this.#members().filter(
      (member) =>
        member.kind === 'relation' && names.includes(member.name) && readMember(this.instance, member) === undefined,
    );
    if (this.isNew || lacking.length === 0) return;
    await loadRelations(
      this.#table,
      [this.instance],
      lacking.map(({ name }) => name),
      'A form',
    );
    for (const member of lacking) this.#stored?.set(member.name, this.#snapshot(member));
  }

  /** What `values` would repeat of other rows, as the name of a field, or none, and a message. */
  async clashes(
    values: Record<string, unknown>,
    together: boolean,
  ): Promise<[field: string | undefined, message: string][]> {
    const candidate = { values: { ...this.#changes(), ...values }, row: this.isNew ? undefined : this.instance };
    const found = await findUniqueViolations(this.#table, candidate, together);
    return found.flatMap(({ errors }) =>
      listErrors(errors).map(([[field], message]): [string | undefined, string] => [field, message]),
    );
  }

  /** Writes what has changed, and gives the row as it is then stored. `instance` is that row from then on. */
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
    if (Object.keys(changes).length > 0) await row.update(changes);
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
