import { addQuery, escapeHtml, localUrl, tag } from '../../../core';
import { UploadedFile } from '../../../fields';
import { gettext, translateLabel } from '../../../query';
import { AUTOCOMPLETE_PARAMETER, autocompleteOptions } from './autocomplete';
import { chooseWidget, constraintsOf } from './choose-widget';
import type { FormField } from './form-field';
import type { SelectOption } from './form-item';
import type { FormParts } from './form-parts';
import { autocompleteHtml, renderWidget, storedFileHtml, type ShownFile } from './widgets';

export interface FieldState {
  readonly id: string;
  /** Includes the form's prefix. */
  readonly name: string;
  readonly values: readonly string[];
  readonly options: readonly SelectOption[] | undefined;
  readonly errors: readonly string[];
  readonly required: boolean;
  /** Whether the browser may send the form without a value, as for a row of a formset that can be left blank. */
  readonly mayBeBlank: boolean;
  /** Whether an empty input must come back empty, because a value would be taken for a change. */
  readonly staysEmpty: boolean;
  /** Shown where the errors are, though the value is not wrong. */
  readonly notice: string | undefined;
  readonly storedFile: ShownFile | undefined;
  /** For an autocomplete: the URL of its script. */
  readonly scriptUrl?: string | undefined;
}

/** One line of an error summary. It links to the element with `id`, if it has one. */
export interface ErrorItem {
  readonly text: string;
  readonly id?: string;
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

  constructor(field: FormField, state: FieldState) {
    const { id, name, values, options, errors, required, notice, storedFile } = state;
    const { label, item } = field;
    const { attrs, disabled } = item;
    const helpText = item.helpText && translateLabel(item.helpText);
    const messages = notice ? [...errors, notice] : errors;
    const widget = chooseWidget(field, state);
    const describers = [helpText && `${id}-help`, messages.length > 0 && `${id}-errors`].filter(Boolean).join(' ');
    const aria = { 'aria-invalid': errors.length > 0 && 'true', 'aria-describedby': describers || undefined };
    const control = {
      id,
      name,
      required: required && !state.mayBeBlank && widget !== 'hidden',
      ...constraintsOf(field, widget, state),
      ...aria,
      disabled,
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
    const shown = { attrs: control, values, options };
    this.inputHtml =
      (widget === 'autocomplete'
        ? autocompleteHtml(shown, field, state.scriptUrl)
        : renderWidget(widget, shown, field, state.staysEmpty)) +
      (storedFile ? storedFileHtml(storedFile, control) : '');
    this.helpHtml = helpText ? tag('small', { id: `${id}-help` }, escapeHtml(helpText)) : '';
    this.errorsHtml =
      messages.length > 0 ? tag('small', { id: `${id}-errors`, class: 'errors' }, escapeHtml(messages.join(' '))) : '';

    const notes = this.errorsHtml + this.helpHtml;
    if (widget === 'hidden') this.html = this.inputHtml + this.errorsHtml;
    else if (isGroup)
      this.html = tag(
        'fieldset',
        { id, class: 'field', 'aria-describedby': aria['aria-describedby'] },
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

/** Returns each field of a form with what it is to show. */
export async function bindFields<T>(parts: FormParts<T>): Promise<BoundField[]> {
  const { values, prefix, inFormSet } = parts;
  const { errors, view } = parts.form;
  const bound = [];
  for (const field of parts.fields) {
    const { name, searchedRelation } = field;
    const texts = values.textToShow(field, parts.form.initial[name]);
    bound.push(
      new BoundField(field, {
        id: `id_${prefix}${name}`,
        name: prefix + name,
        values: texts,
        options: await (searchedRelation
          ? autocompleteOptions(parts, field, searchedRelation, texts)
          : values.optionsOf(field)),
        scriptUrl: searchedRelation && view && addQuery(localUrl(view.request), `${AUTOCOMPLETE_PARAMETER}=`),
        errors: errors[name] ?? [],
        required: values.isRequired(field),
        mayBeBlank: inFormSet !== undefined,
        staysEmpty: inFormSet !== undefined || values.showsStored(field),
        notice: parts.whole.hasErrors && !(name in errors) ? noticeOfLoss(field, parts) : undefined,
        storedFile: values.storedFileOf(field),
      }),
    );
  }
  return bound;
}

/** A page cannot put a chosen file back into its input, and must not hold a password. */
function noticeOfLoss<T>(field: FormField, { values }: FormParts<T>): string | undefined {
  const files = [values.given(field)].flat().filter((file) => file instanceof UploadedFile);
  if (files.length > 0)
    return gettext('Choose {names} again. A file is not kept when the form comes back.', {
      names: files.map(({ name }) => name).join(', '),
    });
  // The browser itself asks for a password that is required.
  const isLost = field.isSecret && !values.isRequired(field) && values.submittedText(field).length > 0;
  return isLost ? gettext('Type this again. A password is not kept when the form comes back.') : undefined;
}

/** The errors of a prepared form, for its summary. */
export function errorItemsOf(form: {
  readonly nonFieldErrors: readonly string[];
  readonly boundFields: readonly BoundField[];
}): ErrorItem[] {
  return [
    ...form.nonFieldErrors.map((text) => ({ text })),
    ...form.boundFields.flatMap(({ id, label, errors }) => errors.map((error) => ({ text: `${label}: ${error}`, id }))),
  ];
}

/** Renders errors as an alert for screen readers. */
export function summaryHtml(errors: readonly ErrorItem[]): string {
  const items = errors.map(({ text, id }) =>
    tag('li', {}, id ? tag('a', { href: `#${id}` }, escapeHtml(text)) : escapeHtml(text)),
  );
  return items.length > 0 ? tag('div', { role: 'alert', class: 'error-summary' }, tag('ul', {}, items.join(''))) : '';
}
