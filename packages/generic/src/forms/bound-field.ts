import { escapeHtml, tag } from '../../../core';
import type { FormField } from './form-field';
import { labelFor, type SelectOption } from './form-item';
import { constraintsOf, renderWidget, widgetOf } from './widgets';

export interface FieldState {
  readonly id: string;
  /** Includes the form's prefix. */
  readonly name: string;
  readonly values: readonly string[];
  readonly options: readonly SelectOption[] | undefined;
  readonly errors: readonly string[];
  readonly required: boolean;
}

/** One field, ready for a template. It converts to a string as `html`. Properties that end in `Html` are escaped. */
export class BoundField {
  readonly name: string;
  readonly id: string;
  readonly label: string;
  readonly helpText: string | undefined;
  readonly required: boolean;
  /** The text in the input. For a list, `values` has the text of each item. */
  readonly value: string;
  readonly values: readonly string[];
  readonly options: readonly SelectOption[] | undefined;
  readonly errors: readonly string[];
  readonly labelHtml: string;
  readonly inputHtml: string;
  readonly helpHtml: string;
  readonly errorsHtml: string;
  /** The label, input, errors and help text in one element. */
  readonly html: string;

  constructor(field: FormField, { id, name, values, options, errors, required }: FieldState) {
    const { label = labelFor(field.name), helpText, attrs } = field.item;
    const widget = widgetOf(field, values, options, errors.length > 0);
    const describers = [helpText && `${id}-help`, errors.length > 0 && `${id}-errors`].filter(Boolean).join(' ');
    const state = { 'aria-invalid': errors.length > 0 && 'true', 'aria-describedby': describers || undefined };
    const control = {
      id,
      name,
      required: required && widget !== 'hidden',
      ...constraintsOf(field, widget),
      ...state,
      ...attrs,
    };
    const isGroup = widget === 'radio' || widget === 'checkboxes';

    this.name = name;
    this.id = id;
    this.label = label;
    this.helpText = helpText;
    this.required = required;
    this.value = values[0] ?? '';
    this.values = values;
    this.options = options;
    this.errors = errors;
    this.labelHtml = isGroup ? tag('legend', {}, escapeHtml(label)) : tag('label', { for: id }, escapeHtml(label));
    this.inputHtml = renderWidget(widget, { attrs: control, values, options }, field.spec.type === 'list');
    this.helpHtml = helpText ? tag('small', { id: `${id}-help` }, escapeHtml(helpText)) : '';
    this.errorsHtml =
      errors.length > 0 ? tag('small', { id: `${id}-errors`, class: 'errors' }, escapeHtml(errors.join(' '))) : '';

    const notes = this.errorsHtml + this.helpHtml;
    if (widget === 'hidden') this.html = this.inputHtml + this.errorsHtml;
    else if (isGroup)
      this.html = tag(
        'fieldset',
        { id, class: 'field', 'aria-describedby': state['aria-describedby'] },
        this.labelHtml + this.inputHtml + notes,
      );
    else
      this.html = tag(
        'div',
        { class: 'field' },
        (widget === 'checkbox' ? this.inputHtml + this.labelHtml : this.labelHtml + this.inputHtml) + notes,
      );
  }

  toString(): string {
    return this.html;
  }
}

/** Renders all errors of a form as an alert for screen readers. Each field error links to its field. */
export function summaryHtml(general: readonly string[], fields: readonly BoundField[]): string {
  const ofFields = fields.flatMap(({ id, label, errors }) =>
    errors.map((error) => tag('a', { href: `#${id}` }, escapeHtml(`${label}: ${error}`))),
  );
  const items = [...general.map(escapeHtml), ...ofFields].map((item) => tag('li', {}, item));
  return items.length > 0 ? tag('div', { role: 'alert', class: 'error-summary' }, tag('ul', {}, items.join(''))) : '';
}
