import { isReference, specOfColumn, writeValue } from '../../../fields';
import { hasOwnText } from '../display/row-labels';
import { gettext, isRecord, isSameQuery, modelOf, readMember, type Model, type QuerySet } from '../../../query';
import type { FormItem, SelectOption } from './form-item';

/** With more rows than this, a relation is entered by its key instead of chosen from a list. */
const MAX_OPTIONS = 1000;

export function yesOrNo(): SelectOption[] {
  return [
    { value: 'true', label: gettext('Yes') },
    { value: 'false', label: gettext('No') },
  ];
}

/** Reads the rows that a field offers. The forms of a formset share one, so that equal choices are read once. */
export class ChoiceReader {
  readonly #latest = new Map<string | undefined, [QuerySet<unknown>, Promise<unknown[]>]>();

  read(name: string | undefined, choices: QuerySet<unknown>): Promise<unknown[]> {
    const [earlier, known] = this.#latest.get(name) ?? [];
    const rows =
      earlier && known && isSameQuery(earlier, choices) ? known : choices.slice(0, MAX_OPTIONS + 1).toArray();
    this.#latest.set(name, [choices, rows]);
    return rows;
  }
}

/** Returns an option for each of `choices`, or `undefined` if there are too many. */
export async function optionsOf(
  choices: QuerySet<unknown>,
  { name, choiceLabel, choiceGroup }: Partial<FormItem>,
  reader = new ChoiceReader(),
): Promise<SelectOption[] | undefined> {
  const model = modelOf(choices);
  const rows = await reader.read(name, choices);
  if (rows.length > MAX_OPTIONS) return undefined;
  return rows.map((row) => {
    const value = keyText(model, row);
    const group = choiceGroup?.(row as never);
    return { value, label: choiceLabel?.(row as never) ?? labelOfRow(row) ?? value, ...(group && { group }) };
  });
}

/** Formats the key of a row, or a key itself, as a form value. */
export function keyText({ key }: Model, row: unknown): string {
  const given: unknown[] = isRecord(row) ? key.map((field) => readMember(row, field)) : [row].flat();
  const values = given.map((value, index) => writeValue(key[index] && specOfColumn(key[index]), value));
  if (values.length !== 1) return JSON.stringify(values);
  const text = String(values[0]);
  return isRecord(row) && needsQuotes(text) ? JSON.stringify(text) : text;
}

/** Reads the form value of a key that has one column. */
export function keyInText(text: string): string {
  return unquoted(text.trim()) ?? text.trim();
}

/** The key that the form value `text` stands for, or none if it cannot be one. */
export function keysIn({ key }: Model, text: string): unknown[] {
  try {
    const reference: unknown = key.length > 1 ? JSON.parse(text) : keyInText(text);
    return isReference(reference, key.length) ? [reference] : [];
  } catch {
    return [];
  }
}

/** A form takes empty text as no choice, trims text, and changes its line ends. Such a key is written as JSON. */
function needsQuotes(key: string): boolean {
  return key === '' || key !== key.trim() || /[\r\n]/.test(key) || unquoted(key) !== undefined;
}

/** The key that `keyText` would write as `text` in quotes, if there is one. */
function unquoted(text: string): string | undefined {
  try {
    const key = text.startsWith('"') ? (JSON.parse(text) as string) : undefined;
    return key !== undefined && needsQuotes(key) ? key : undefined;
  } catch {
    return undefined;
  }
}

function labelOfRow(row: unknown): string | undefined {
  if (hasOwnText(row)) return String(row);
  if (!isRecord(row)) return undefined;
  return [row.name, row.title, row.label, row.username].find((value) => typeof value === 'string');
}
