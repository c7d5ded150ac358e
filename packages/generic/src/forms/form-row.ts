import { findClashes } from '../../../fields';
import {
  isRecord,
  listErrors,
  modelOf,
  readMember,
  type Field,
  type Model,
  type QuerySet,
  type Relation,
} from '../../../query';

/** The row behind a form. Whatever is set on `instance`, by the form or by the app, is what gets written. */
export class FormRow<T> {
  readonly instance: T;
  readonly #table: QuerySet<unknown>;
  readonly #model: Model;
  /** The values of the stored row. A new one has none. */
  readonly #stored?: ReadonlyMap<string, unknown>;

  constructor(table: QuerySet<unknown>, stored: T | undefined) {
    this.#table = table;
    this.#model = modelOf(table);
    this.instance = stored ?? ((this.#model.rowClass ? new this.#model.rowClass() : {}) as T);
    this.#stored =
      stored === undefined
        ? undefined
        : new Map(this.#members().map((member) => [member.name, readMember(stored, member)]));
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
    const double = await this.#table
      .include(...lacking.map(({ name }) => name))
      .filter({ pk: this.instance })
      .first();
    for (const member of lacking) {
      this.set(member, readMember(double, member));
      (this.#stored as Map<string, unknown>).set(member.name, readMember(this.instance, member));
    }
  }

  set({ path }: Field | Relation, value: unknown): void {
    const holder = path
      .slice(0, -1)
      .reduce(
        (object, property) => (isRecord(object[property]) ? object[property] : (object[property] = {})),
        this.instance as Record<string, unknown>,
      );
    holder[path.at(-1) ?? ''] = value;
  }

  /** What `values` would repeat of other rows, as the name of a field, or none, and a message. */
  async clashes(
    values: Record<string, unknown>,
    together: boolean,
  ): Promise<[field: string | undefined, message: string][]> {
    const candidate = { values: { ...this.#changes(), ...values }, row: this.isNew ? undefined : this.instance };
    const found = await findClashes(this.#table, candidate, together);
    return found.flatMap(({ errors }) =>
      listErrors(errors).map(([[field], message]): [string | undefined, string] => [field, message]),
    );
  }

  /** Writes what has changed, and gives the row as it is then stored. */
  async save(): Promise<T> {
    const changes = this.#changes();
    if (this.isNew) return (await this.#table.create(changes)) as T;
    const row = this.#table.filter({ pk: this.instance });
    if (Object.keys(changes).length > 0) await row.update(changes);
    return ((await row.first()) ?? this.instance) as T;
  }

  #changes(): Record<string, unknown> {
    const entries = this.#members().map((member) => [member.name, readMember(this.instance, member)] as const);
    return Object.fromEntries(
      entries.filter(([name, value]) => value !== undefined && value !== this.#stored?.get(name)),
    );
  }

  #members(): (Field | Relation)[] {
    const names = new Set([...this.#model.memberNames(), ...Object.keys(this.instance as object)]);
    return [...names].flatMap((name) => this.#model.member(name) ?? []);
  }
}
