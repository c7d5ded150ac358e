import { isDeepStrictEqual } from 'node:util';
import { isRecord, readMember } from '../../../query';
import type { FormField } from './form-field';
import type { SelectOption } from './form-item';

interface Given {
  readonly data?: unknown;
  readonly instance?: unknown;
  readonly initial?: Readonly<Record<string, unknown>>;
}

/** Tracks the initial and submitted values of a form's fields, and whether they differ. */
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

  /** Clears the cached initial values, after the row's relations have been loaded. */
  forgetInitial(): void {
    this.#initial = undefined;
  }

  /**
   * A value that is submitted exactly as it was rendered keeps its stored value, even if it would parse differently.
   */
  isUntouched(field: FormField): boolean {
    const submitted = field.submittedText(this.given(field));
    if (this.mayBeLeft(field)) return submitted.length === 0 && !isRecord(this.given(field));
    if (!this.#showsStored(field) || (submitted.length === 0 && field.spec.required)) return false;
    const shown = field.formatValue(this.initial[field.name]);
    return isSameText(submitted, field.submittedText(field.spec.type === 'list' ? shown : shown[0]));
  }

  #showsStored({ name, member }: FormField): boolean {
    const { initial = {} } = this.options;
    return this.editsRow && member !== undefined && !(name in initial);
  }

  /** Adds the stored value if it is not among the choices. Otherwise saving the form would erase it. */
  async optionsOf(field: FormField): Promise<SelectOption[] | undefined> {
    const options = await field.options();
    if (!options || !this.#showsStored(field) || field.relation?.many) return options;
    const missing = field
      .formatValue(this.initial[field.name])
      .filter((text) => text !== '' && !options.some(({ value }) => value === text));
    return [...options, ...missing.map((value) => ({ value, label: field.relation ? '(unchanged)' : value }))];
  }

  /** A stored password or file is never rendered, so leaving its input empty keeps it. */
  mayBeLeft({ isSecret, spec, member }: FormField): boolean {
    return (isSecret || spec.type === 'file') && member !== undefined && this.options.instance !== undefined;
  }

  /** Whether `value` differs from the initial value, or from the value in `row` if one is given. */
  differs(field: FormField, value: unknown, row?: unknown): boolean {
    const before = row && field.member ? readMember(row, field.member) : this.initial[field.name];
    if (value === before || value === undefined) return false;
    if (field.isSecret || field.spec.type === 'file') return value !== null;
    return (field.relation ?? field.isCheckbox)
      ? !isSameText(field.formatValue(value), field.formatValue(before))
      : !isDeepStrictEqual(value, before ?? null);
  }

  #initialOf({ name, member, defaultValue, isSecret, spec }: FormField): unknown {
    const { initial = {}, instance } = this.options;
    if (name in initial) return initial[name];
    if (isSecret || spec.type === 'file') return undefined;
    return instance !== undefined && member
      ? readMember(instance, member)
      : typeof defaultValue === 'function'
        ? (defaultValue as () => unknown)()
        : defaultValue;
  }

  given({ name }: FormField): unknown {
    const { data } = this.options;
    return isRecord(data) && Object.hasOwn(data, this.prefix + name) ? data[this.prefix + name] : undefined;
  }
}

/** Keeps the related rows that were not among the choices, because the user cannot have meant to remove them. */
export async function withUnseen(field: FormField, chosen: unknown, row: unknown): Promise<unknown> {
  const { relation, item } = field;
  const current = relation?.many && item.choices ? ((readMember(row, relation) ?? []) as unknown[]) : [];
  if (!relation || current.length === 0) return chosen;
  const seen = field.formatValue(await (await field.choices(relation)).filter({ pk__in: current }).toArray());
  return [...(chosen as unknown[]), ...current.filter((other) => !seen.includes(field.formatValue(other).join()))];
}

function isSameText(a: readonly string[], b: readonly string[]): boolean {
  return isDeepStrictEqual(a.toSorted(), b.toSorted());
}
