import { isDeepStrictEqual } from 'node:util';
import { digestOf } from '../../../core';
import { gettext, isNullish, isRecord, readMember } from '../../../query';
import { COLOR } from './choose-widget';
import type { FormField } from './form-field';
import type { SelectOption, StoredFile } from './form-item';
import { ambiguityIn, toLocalText, toMachineText } from './localized-input';
import { CLEAR_SUFFIX, SEARCH_SUFFIX, type ShownFile } from './widgets';

interface Given {
  readonly data?: unknown;
  readonly instance?: unknown;
  readonly initial?: Readonly<Record<string, unknown>>;
}

/** Tracks the initial and submitted values of a form's fields, and whether they differ. */
export class FormValues {
  /** Whether every field keeps its initial value, as in a row of a formset that the user has not touched. */
  keepsAll = false;
  readonly #storedFiles = new Map<FormField, StoredFile | null | undefined>();
  /** For a to-many relation with its own choices: the values that it offers. */
  readonly #offered = new Map<FormField, ReadonlySet<string>>();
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

  /** What the request has for `field`. */
  given(field: FormField): unknown {
    return this.#sent(field, '');
  }

  submittedText(field: FormField): string[] {
    return field.submittedText(this.given(field));
  }

  /** What was typed into the search box of an autocomplete, in a browser that does not run its script. */
  searchText(field: FormField): string {
    const text = field.searchedRelation && this.#sent(field, SEARCH_SUFFIX);
    return typeof text === 'string' ? text.trim() : '';
  }

  /** The input for validation. */
  raw(field: FormField): unknown {
    const submitted = this.submittedText(field);
    const texts = this.#isTyped(field) ? toMachineText(field, submitted) : submitted;
    return field.raw(texts, this.given(field), this.initial[field.name]);
  }

  /** The text for the field's inputs: what was submitted, or else the initial value. */
  textToShow(field: FormField, initial: unknown): string[] {
    if (this.options.data === undefined || this.isLocked(field)) return toLocalText(field, field.formatValue(initial));
    return field.isSecret ? [] : this.submittedText(field);
  }

  /** The error for a submission that cannot be one value of `field`. */
  shapeError(field: FormField): string | undefined {
    const [given, term] = [this.given(field), this.searchText(field)];
    if (term !== '') return gettext('Choose among the matches for “{term}”, or search again.', { term });
    if (field.hasWrongShape(given)) return gettext('Give a plain value, not an object or a file.');
    if (field.hasSeveralValues(given))
      return field.spec.type === 'file' ? gettext('Choose one file.') : gettext('Give one value.');
    return this.isCleared(field) && this.#hasFile(field)
      ? gettext('Choose a new file or remove this one, not both.')
      : undefined;
  }

  /** The error for a number or a date that can be read in two ways. */
  ambiguityError(field: FormField): string | undefined {
    if (!this.#isTyped(field)) return undefined;
    const error = ambiguityIn(field, this.submittedText(field), this.initial[field.name]);
    return error === undefined || this.isUntouched(field) ? undefined : error;
  }

  /**
   * A value that is submitted exactly as it was rendered keeps its stored value, even if it would parse differently.
   */
  isUntouched(field: FormField): boolean {
    if (this.isLocked(field)) return this.editsRow || this.initial[field.name] !== undefined;
    const submitted = this.submittedText(field);
    if (this.#mayBeLeft(field)) return submitted.length === 0 && !this.#hasFile(field) && !this.isCleared(field);
    if (!this.showsStored(field) || (submitted.length === 0 && this.isRequired(field))) return false;
    return isDeepStrictEqual(field.comparable(submitted), this.#shownText(field));
  }

  /** Whether the field keeps its initial value. One that only has the attribute may have been enabled by a script. */
  isLocked(field: FormField): boolean {
    const { disabled, attrs } = field.item;
    return this.keepsAll || (disabled ?? (Boolean(attrs?.disabled) && this.given(field) === undefined));
  }

  /** Whether the input must be filled in. Stored text or a list that is empty may stay, unless the app has a rule for it. */
  isRequired(field: FormField): boolean {
    const { name, item, spec } = field;
    if (!spec.required || this.#mayBeLeft(field)) return false;
    // A link to a hidden row reads as null, although its column cannot be.
    const holdsJson = spec.type === 'json' && !field.relation;
    const isHiddenLink = this.initial[name] === null && field.member?.nullable === false && !holdsJson;
    if (isHiddenLink && this.showsStored(field)) return false;
    if (item.required ?? spec.rules) return true;
    return !this.showsStored(field) || isNullish(this.initial[name]) || this.#shownText(field).length > 0;
  }

  /** Whether the user has asked to remove the field's stored file. */
  isCleared(field: FormField): boolean {
    return this.storedFileOf(field)?.isCleared ?? false;
  }

  storedFileOf(field: FormField): ShownFile | undefined {
    // It is asked once, since a save that is rolled back leaves the row changed.
    if (this.editsRow && !this.#storedFiles.has(field))
      this.#storedFiles.set(field, field.item.storedFile?.(this.options.instance as never));
    const file = this.#storedFiles.get(field);
    const canBeCleared = !field.spec.required;
    return file ? { ...file, canBeCleared, isCleared: canBeCleared && !!this.#sent(field, CLEAR_SUFFIX) } : undefined;
  }

  showsStored({ name, member }: FormField): boolean {
    const { initial = {} } = this.options;
    return this.editsRow && member !== undefined && !(name in initial);
  }

  /** Adds the stored value if it is not among the choices. Otherwise saving the form would erase it. */
  async optionsOf(field: FormField): Promise<SelectOption[] | undefined> {
    const options = await field.options();
    if (!options || !this.showsStored(field) || field.relation?.many) return options;
    const missing = field
      .formatValue(this.initial[field.name])
      .filter((text) => text !== '' && !options.some(({ value }) => value === text));
    return [
      ...options,
      ...[...new Set(missing)].map((value) => ({ value, label: field.relation ? gettext('(unchanged)') : value })),
    ];
  }

  /** Whether `value` differs from the initial value, or from the value in `row` if one is given. */
  differs(field: FormField, value: unknown, row?: unknown): boolean {
    const before = row && field.member ? readMember(row, field.member) : this.initial[field.name];
    if (value === before || value === undefined) return false;
    if (field.isSecret || field.spec.type === 'file') return value !== null || this.isCleared(field);
    if (!field.relation && !field.isCheckbox) return !isDeepStrictEqual(value, before ?? null);
    return !isDeepStrictEqual(field.formatValue(value).toSorted(), field.formatValue(before).toSorted());
  }

  /** Reads which related rows the inputs offer. A browser does not send the others, though the row may have them. */
  async loadOffered(): Promise<void> {
    for (const field of this.editsRow
      ? this.fields.filter(({ relation, item }) => relation?.many && item.choices)
      : []) {
      const options = field.showsOptions ? await field.options() : undefined;
      if (options) this.#offered.set(field, new Set(options.map(({ value }) => value)));
    }
  }

  /** A digest of the text that the inputs start with. */
  get shownDigest(): string {
    return digestOf(this.#editable.map((field) => this.#shownText(field)));
  }

  /** Whether the inputs have come back as they were in the page that had this `shownDigest`. */
  cameBackAs(digest: string): boolean {
    const texts = this.#editable.map((field) => field.comparable(this.submittedText(field)));
    return digestOf(texts) === digest && !this.fields.some((field) => this.#hasMoreThanText(field));
  }

  /** Whether nothing but spaces has been entered. */
  get isBlank(): boolean {
    const isEmpty = (field: FormField): boolean => this.submittedText(field).every((text) => text.trim() === '');
    return this.fields.every((field) => isEmpty(field) && !this.#hasMoreThanText(field));
  }

  /** The fields that a browser sends. */
  get #editable(): FormField[] {
    return this.fields.filter(({ item }) => !item.disabled && !item.attrs?.disabled);
  }

  #hasMoreThanText(field: FormField): boolean {
    const wasEnabled = Boolean(field.item.attrs?.disabled) && this.given(field) !== undefined;
    return wasEnabled || this.#hasFile(field) || this.isCleared(field) || this.searchText(field) !== '';
  }

  /** A number in a JSON body has no notation. */
  #isTyped(field: FormField): boolean {
    return [this.given(field)].flat().every((item) => typeof item === 'string');
  }

  #hasFile(field: FormField): boolean {
    return [this.given(field)].flat().some(isRecord);
  }

  /** What a browser submits for the initial value. */
  #shownText(field: FormField): string[] {
    const offered = this.#offered.get(field);
    const shown = toLocalText(field, field.formatValue(this.initial[field.name])).filter(
      (text) => offered?.has(text) ?? true,
    );
    const isColor = field.item.widget === 'color' && shown.every((text) => COLOR.test(text));
    const sent = isColor ? shown.map((text) => text.toLowerCase()) : shown;
    return field.comparable(field.submittedText(field.spec.type === 'list' ? sent : sent[0]));
  }

  /** A stored password or file is never rendered, so leaving its input empty keeps it. */
  #mayBeLeft(field: FormField): boolean {
    const isStored = field.member ? this.options.instance !== undefined : this.storedFileOf(field) !== undefined;
    return (field.isSecret || field.takesFiles) && isStored;
  }

  #initialOf({ name, member, defaultValue, isSecret, takesFiles }: FormField): unknown {
    const { initial = {}, instance } = this.options;
    if (name in initial) return initial[name];
    if (isSecret || takesFiles) return undefined;
    return instance !== undefined && member
      ? readMember(instance, member)
      : typeof defaultValue === 'function'
        ? (defaultValue as () => unknown)()
        : defaultValue;
  }

  #sent({ name, item }: FormField, suffix: string): unknown {
    const data = item.disabled || this.keepsAll ? undefined : this.options.data;
    const key = this.prefix + name + suffix;
    return isRecord(data) && Object.hasOwn(data, key) ? data[key] : undefined;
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
