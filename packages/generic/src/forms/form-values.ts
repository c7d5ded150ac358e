import { isDeepStrictEqual } from 'node:util';
import { isRecord, readMember } from '../../../query';
import type { FormField } from './form-field';
import type { SelectOption } from './form-item';

interface Given {
  readonly data?: unknown;
  readonly instance?: unknown;
  readonly initial?: Readonly<Record<string, unknown>>;
}

/** What the fields of one form start with, what has been sent for them, and whether the two differ. */
export class FormValues {
  #initial?: Record<string, unknown> | undefined;

  constructor(
    private readonly fields: readonly FormField[],
    private readonly options: Given,
    private readonly prefix: string,
    private readonly editsRow: boolean,
  ) {}

  get initial(): Record<string, unknown> {
    return (this.#initial ??= Object.fromEntries(this.fields.map((field) => [field.name, this.#initialOf(field)])));
  }

  /** The row has gained its relations since. */
  forgetInitial(): void {
    this.#initial = undefined;
  }

  /** A value that comes back as it was shown is the stored one, even where its text could be read otherwise. */
  isUntouched(field: FormField): boolean {
    const typed = field.typed(this.given(field));
    if (this.mayBeLeft(field)) return typed.length === 0 && !isRecord(this.given(field));
    if (!this.#showsStored(field) || (typed.length === 0 && field.spec.required)) return false;
    const shown = field.show(this.initial[field.name]);
    return isSameText(typed, field.typed(field.spec.type === 'list' ? shown : shown[0]));
  }

  #showsStored({ name, member }: FormField): boolean {
    const { initial = {} } = this.options;
    return this.editsRow && member !== undefined && !(name in initial);
  }

  /** A stored value that is not among the choices is offered too, or saving the form would erase it. */
  async optionsOf(field: FormField): Promise<SelectOption[] | undefined> {
    const options = await field.options();
    if (!options || !this.#showsStored(field) || field.relation?.many) return options;
    const lacking = field
      .show(this.initial[field.name])
      .filter((text) => text !== '' && !options.some(({ value }) => value === text));
    return [...options, ...lacking.map((value) => ({ value, label: field.relation ? '(unchanged)' : value }))];
  }

  /** A stored password or file is never shown, so leaving its input empty keeps it. */
  mayBeLeft({ isSecret, spec, member }: FormField): boolean {
    return (isSecret || spec.type === 'file') && member !== undefined && this.options.instance !== undefined;
  }

  /** Whether `value` is another than the initial one, or than that of `row`. */
  differs(field: FormField, value: unknown, row?: unknown): boolean {
    const before = row && field.member ? readMember(row, field.member) : this.initial[field.name];
    if (value === before || value === undefined) return false;
    if (field.isSecret || field.spec.type === 'file') return value !== null;
    return (field.relation ?? field.isCheckbox)
      ? !isSameText(field.show(value), field.show(before))
      : !isDeepStrictEqual(value, before ?? null);
  }

  #initialOf({ name, member, usual, isSecret, spec }: FormField): unknown {
    const { initial = {}, instance } = this.options;
    if (name in initial) return initial[name];
    if (isSecret || spec.type === 'file') return undefined;
    return instance !== undefined && member
      ? readMember(instance, member)
      : typeof usual === 'function'
        ? (usual as () => unknown)()
        : usual;
  }

  given({ name }: FormField): unknown {
    const { data } = this.options;
    return isRecord(data) && Object.hasOwn(data, this.prefix + name) ? data[this.prefix + name] : undefined;
  }
}

/** Related rows that were not among the choices cannot have been meant to go. */
export async function withUnseen(field: FormField, chosen: unknown, row: unknown): Promise<unknown> {
  const { relation, item } = field;
  const held = relation?.many && item.choices ? ((readMember(row, relation) ?? []) as unknown[]) : [];
  if (!relation || held.length === 0) return chosen;
  const seen = field.show(await (await field.choices(relation)).filter({ pk__in: held }).toArray());
  return [...(chosen as unknown[]), ...held.filter((other) => !seen.includes(field.show(other).join()))];
}

function isSameText(a: readonly string[], b: readonly string[]): boolean {
  return isDeepStrictEqual(a.toSorted(), b.toSorted());
}
