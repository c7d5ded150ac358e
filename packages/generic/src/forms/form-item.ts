import { hookNameOf, type FieldOptions } from '../../../fields';
import { ImproperlyConfigured, isMisspelling, suggestion, type Awaitable, type QuerySet } from '../../../query';
import type { Attributes, View } from '../../../core';

/** The `type` of an `<input>`, or `textarea`, `select`, `radio` or `checkboxes`; or a function that gives the HTML. */
export type Widget = string | ((control: WidgetControl) => string);

/** A value, or a value with its label. */
export type Choice = string | number | { readonly value: string | number; readonly label: string };

/** One field of a form. Without functions it is plain data, which can be kept in configuration. */
export interface FormItem extends Omit<FieldOptions, 'choices'> {
  readonly name: string;
  readonly label?: string;
  readonly helpText?: string;
  readonly widget?: Widget;
  /** More attributes for the input, such as `placeholder` or `autocomplete`. */
  readonly attrs?: Attributes;
  /** The values to choose among. For a relation, a function that narrows its rows. */
  readonly choices?:
    readonly Choice[] | ((rows: QuerySet<never>, view: View | undefined) => Awaitable<QuerySet<unknown>>);
  /** The label of a related row. The default is its own `toString`, else its name or title. */
  readonly choiceLabel?: (row: never) => string;
}

/** The fields of a form: names of the model's members, and items that need more said. */
export type FormFields = readonly (string | FormItem)[];

/** One of the values that a widget offers, as text. */
export interface SelectOption {
  readonly value: string;
  readonly label: string;
}

/** What a widget is given. Nothing in it is escaped yet. */
export interface WidgetControl {
  readonly attrs: Attributes;
  /** The text to show: one value, or those that are chosen. */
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

/** An item may come from configuration, which no compiler has read. A rule that is misspelt must not go unnoticed. */
export function checkItem(item: FormItem, owner: string): void {
  const refuse = (problem: string, cure?: string): never => {
    throw new ImproperlyConfigured(`The field "${item.name}" of ${owner} ${problem}`, { cure });
  };
  const unknown = Object.keys(item).find((key) => !SETTINGS.includes(key));
  if (unknown) refuse(`has no setting "${unknown}".`, suggestion(unknown, SETTINGS));
  if (item.accept !== undefined && !Array.isArray(item.accept)) refuse("needs a list for `accept`, as in ['image/*'].");
  const { choices = [] } = item;
  if (typeof choices !== 'function' && (!Array.isArray(choices) || choices.some(Array.isArray))) {
    refuse("needs a list of values for `choices`, or of { value: 'a', label: 'A' }.");
  }
}

/** The `clean` hook of a field would never run under Python's name for it, or with a slip in its own. */
export function checkHookNames(form: object, fields: readonly string[], owner: string): void {
  const hooks = fields.map((field) => hookNameOf('clean', field));
  const others = Object.getOwnPropertyNames(Object.getPrototypeOf(form)).filter((name) => !hooks.includes(name));
  for (const [index, hook] of hooks.entries()) {
    const python = `clean_${String(fields[index])}`;
    const isSlip = (name: string): boolean =>
      !(hook in form) && name.startsWith('clean') && isMisspelling(name.slice(5), hook.slice(5));
    const wrong = python in form ? python : others.find(isSlip);
    if (wrong)
      throw new ImproperlyConfigured(`${owner}.${wrong} would never run.`, {
        cure: `Name it ${hook}.`,
        code: 'ignored-name',
      });
  }
}

/** `publishedOn` is "Published on". */
export function labelFor(name: string): string {
  const words = name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .replace(/_+/g, ' ')
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
