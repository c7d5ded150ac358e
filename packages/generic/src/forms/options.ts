import { referenceTo } from '../../../fields';
import { classNameOf, isRecord, modelOf, type Model, type QuerySet } from '../../../query';
import type { FormItem, SelectOption } from './form-item';

/** With more rows than this, a relation is entered by its key instead of chosen from a list. */
const MAX_OPTIONS = 1000;

export const YES_OR_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** Returns an option for each of `choices`, or `undefined` if there are too many. */
export async function optionsOf(
  choices: QuerySet<unknown>,
  { choiceLabel }: Partial<FormItem>,
): Promise<SelectOption[] | undefined> {
  const model = modelOf(choices);
  const rows = await choices.slice(0, MAX_OPTIONS + 1).toArray();
  if (rows.length > MAX_OPTIONS) return undefined;
  return rows.map((row) => ({
    value: keyText(model, row),
    label: choiceLabel?.(row as never) ?? labelOfRow(row) ?? keyText(model, row),
  }));
}

/** Formats the key of a row, or a key itself, as a form value. */
export function keyText({ key }: Model, row: unknown): string {
  const reference = isRecord(row) ? referenceTo(row, key) : row;
  return Array.isArray(reference) ? JSON.stringify(reference) : String(reference);
}

function labelOfRow(row: unknown): string | undefined {
  if (!isRecord(row)) return undefined;
  if (classNameOf(row) && row.toString !== Object.prototype.toString) return (row as { toString(): string }).toString();
  return [row.name, row.title, row.label, row.username].find((value) => typeof value === 'string');
}
