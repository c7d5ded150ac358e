import type { FieldOptions } from '../../../fields';
import type { Awaitable, QuerySet } from '../../../query';
import type { View } from '../../../core';

/** The `type` of an `<input>`, or `textarea`, `select`, `radio` or `checkboxes`; or a function that gives the HTML. */
export type Widget = string | ((control: Control) => string);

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

export type FormFields = readonly (string | FormItem)[];

export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Option {
  readonly value: string;
  readonly label: string;
}

/** What a widget is given. Nothing in it is escaped yet. */
export interface Control {
  readonly attrs: Attributes;
  /** The text to show: one value, or those that are chosen. */
  readonly values: readonly string[];
  readonly options?: readonly Option[];
}

/** `publishedOn` is "Published on". */
export function labelFor(name: string): string {
  const words = name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .replace(/_+/g, ' ')
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
