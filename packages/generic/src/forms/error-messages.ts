import { lettersOf } from '../../../core';
import { ImproperlyConfigured, isMisspelling, isRecord, type ValidationError } from '../../../query';
import type { FormField } from './form-field';

/** The app's own message for each error code, such as `{ required: 'Give it a title.' }`. */
export type ErrorMessages = Readonly<Record<string, string>>;

/** The codes of the library's own errors, other than `invalid`. */
const CODES = [
  'required',
  'min_length',
  'max_length',
  'min_value',
  'max_value',
  'max_decimal_places',
  'max_whole_digits',
  'invalid_choice',
  'unique',
  'unique_together',
  'empty',
  'max_size',
  'invalid_extension',
  'conflict',
];

const reported = new WeakSet<object>();

/** Marks an error that a row of a formset shows already, so that the form around it does not show it again. */
export function markReported(error: ValidationError): ValidationError {
  reported.add(error);
  return error;
}

export function isReported(error: unknown): boolean {
  return reported.has(error as object);
}

/** `max_length` and `maxLength` are the same code. */
export function isSameCode(one: string, other: string): boolean {
  return lettersOf(one) === lettersOf(other);
}

export function messageIn(messages: ErrorMessages | undefined, code: string): string | undefined {
  return Object.entries(messages ?? {}).findLast(([own]) => isSameCode(own, code))?.[1];
}

/** Merges the `errorMessages` of a form, its options and its items. A value of another shape is the app's own. */
export function messagesByField(
  fields: readonly FormField[],
  settings: readonly unknown[],
  owner: string,
): Record<string, ErrorMessages> {
  const merged: Record<string, ErrorMessages> = {};
  const ofItems = Object.fromEntries(fields.map(({ name, item }) => [name, item.errorMessages]));
  for (const [name, messages] of [...settings, ofItems].filter(isRecord).flatMap(Object.entries<unknown>)) {
    if (!isRecord(messages) || !Object.values(messages).every((message) => typeof message === 'string')) continue;
    checkMessages(messages as ErrorMessages, `An error message of "${name}" in ${owner}`);
    merged[name] = { ...merged[name], ...(messages as ErrorMessages) };
  }
  return merged;
}

function checkMessages(messages: ErrorMessages, subject: string): void {
  const placeholder = /%\(\w+\)\w/.exec(Object.values(messages).join())?.[0];
  if (placeholder)
    throw new ImproperlyConfigured(`${subject} has ${placeholder}.`, {
      cure: 'Messages have no placeholders, so write the value itself.',
    });
  for (const code of Object.keys(messages).filter((own) => !CODES.some((known) => isSameCode(known, own)))) {
    const right = CODES.find((known) => isMisspelling(lettersOf(code), lettersOf(known)));
    if (right)
      throw new ImproperlyConfigured(`${subject} has the code "${code}".`, { cure: `Did you mean "${right}"?` });
  }
}
