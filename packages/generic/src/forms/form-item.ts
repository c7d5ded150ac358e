import { hookNameOf, type FieldOptions } from '../../../fields';
import { ImproperlyConfigured, isMisspelling, suggestion, type Awaitable, type QuerySet } from '../../../query';
import type { Attributes, View } from '../../../core';

/** An `<input>` type, one of `textarea`, `select`, `radio` and `checkboxes`, or a function that returns HTML. */
export type Widget = string | ((control: WidgetControl) => string);

/** A value, or a value with its label. */
export type Choice = string | number | { readonly value: string | number; readonly label: string };

/** One field of a form. Unless it uses functions, it is plain data that can be stored in configuration. */
export interface FormItem extends Omit<FieldOptions, 'choices'> {
  readonly name: string;
  readonly label?: string;
  readonly helpText?: string;
  readonly widget?: Widget;
  /** Extra attributes for the input, such as `placeholder` or `autocomplete`. */
  readonly attrs?: Attributes;
  /** The values to choose from. For a relation, a function that filters the allowed rows. */
  readonly choices?:
    readonly Choice[] | ((rows: QuerySet<never>, view: View | undefined) => Awaitable<QuerySet<unknown>>);
  /** Returns the label of a related row. Defaults to the row's own `toString`, or else its name or title. */
  readonly choiceLabel?: (row: never) => string;
}

/** The fields of a form: names of model members, or objects for fields that need options. */
export type FormFields = readonly (string | FormItem)[];

/** One option of a widget, as text. */
export interface SelectOption {
  readonly value: string;
  readonly label: string;
}

/** The argument of a widget function. Its values are not escaped. */
export interface WidgetControl {
  readonly attrs: Attributes;
  /** The text to show: one value, or all the selected values. */
  readonly values: readonly string[];
  readonly options?: readonly SelectOption[];
}

const SETTINGS = Object.keys({
  name: true,
  type: true,
  required: true,
  allowNull: true,
  allowBlank: true,
  default: true,
  trim: true,
  minLength: true,
  maxLength: true,
  min: true,
  max: true,
  precision: true,
  scale: true,
  choices: true,
  pattern: true,
  maxBytes: true,
  accept: true,
  child: true,
  validators: true,
  label: true,
  helpText: true,
  widget: true,
  attrs: true,
  choiceLabel: true,
} satisfies Record<keyof FormItem, true>);

/**
 * Checks an item at run time, because it may come from untyped configuration. A misspelled rule must not be ignored.
 */
export function checkItem(item: FormItem, owner: string): void {
  const fail = (problem: string, cure?: string): never => {
    throw new ImproperlyConfigured(`The field "${item.name}" of ${owner} ${problem}`, { cure });
  };
  const unknown = Object.keys(item).find((key) => !SETTINGS.includes(key));
  if (unknown) fail(`has no setting "${unknown}".`, suggestion(unknown, SETTINGS));
  if (item.accept !== undefined && !Array.isArray(item.accept)) fail("needs a list for `accept`, as in ['image/*'].");
  const { choices = [] } = item;
  if (typeof choices !== 'function' && (!Array.isArray(choices) || choices.some(Array.isArray))) {
    fail("needs a list of values for `choices`, or of { value: 'a', label: 'A' }.");
  }
}

/** Throws if a field's `clean` hook has a typo or its Django name (`clean_title`), because it would never run. */
export function checkHookNames(form: object, fields: readonly string[], owner: string): void {
  const hooks = fields.map((field) => hookNameOf('clean', field));
  const others = Object.getOwnPropertyNames(Object.getPrototypeOf(form)).filter((name) => !hooks.includes(name));
  for (const [index, hook] of hooks.entries()) {
    const python = `clean_${String(fields[index])}`;
    const isTypo = (name: string): boolean =>
      !(hook in form) && name.startsWith('clean') && isMisspelling(name.slice(5), hook.slice(5));
    const wrong = python in form ? python : others.find(isTypo);
    if (wrong)
      throw new ImproperlyConfigured(`${owner}.${wrong} would never run.`, {
        cure: `Name it ${hook}.`,
        code: 'ignored-name',
      });
  }
}

/** Converts a name such as `publishedOn` to "Published on". */
export function labelFor(name: string): string {
  const words = name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .replace(/_+/g, ' ')
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
