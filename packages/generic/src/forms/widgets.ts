// The HTML of each built-in widget.
import { escapeHtml, tag, type Attributes } from '../../../core';
import { gettext } from '../../../query';
import type { FormField } from './form-field';
import type { SelectOption, StoredFile, Widget, WidgetControl } from './form-item';

const EMPTY_LABEL = '—';

/** The end of the name of the checkbox that removes a stored file. */
export const CLEAR_SUFFIX = '-clear';

/** The end of the name of the search box of an autocomplete. */
export const SEARCH_SUFFIX = '-search';

/** A stored file, and the state of the checkbox that removes it. */
export interface ShownFile extends StoredFile {
  readonly canBeCleared: boolean;
  readonly isCleared: boolean;
}

/** If `staysEmpty`, a select with no value keeps its empty option, or the browser would choose the first. */
export function renderWidget(widget: Widget, control: WidgetControl, field: FormField, staysEmpty: boolean): string {
  if (typeof widget === 'function') return widget(control);
  const { attrs, values } = control;
  switch (widget) {
    case 'textarea':
      // HTML parsers drop the first newline in a textarea. This one protects a leading newline in the value.
      return tag('textarea', { rows: 4, ...attrs }, `\n${escapeHtml(values.join('\n'))}`);
    case 'checkbox': {
      const value = field.isCheckbox ? undefined : values[0];
      return tag('input', { type: 'checkbox', value, ...attrs, checked: values.length > 0 });
    }
    case 'select':
      return selectHtml(control, field, staysEmpty);
    case 'radio':
    case 'checkboxes':
      return groupHtml(control, field);
    default:
      return field.spec.type === 'list' && widget !== 'file'
        ? inputsOfList(widget, control)
        : tag('input', { type: widget, ...attrs, value: values[0] });
  }
}

export function storedFileHtml(file: ShownFile, { name, disabled }: Attributes): string {
  const text = escapeHtml(file.name);
  const checkbox = { type: 'checkbox', name: `${String(name)}${CLEAR_SUFFIX}`, checked: file.isCleared, disabled };
  const clear = file.canBeCleared
    ? ` ${tag('label', {}, `${tag('input', checkbox)} ${escapeHtml(gettext('Remove it'))}`)}`
    : '';
  const link = file.url ? tag('a', { href: file.url }, text) : text;
  return tag('div', { class: 'stored-file' }, `${escapeHtml(gettext('Now:'))} ${link}${clear}`);
}

/**
 * Without its script, it has the chosen rows and some others, and a search box. A form that is sent with a search comes
 * back with its matches. `url` asks the page for the script.
 */
export function autocompleteHtml(control: WidgetControl, field: FormField, url: string | undefined): string {
  // The browser must let the form be sent with a search in place of a choice.
  const { id, name, required: _required, ...shared } = control.attrs;
  const isList = field.spec.type === 'list';
  const chooser = isList
    ? tag('div', { class: 'choices' }, groupHtml({ ...control, attrs: { name, disabled: shared.disabled } }, field))
    : selectHtml({ ...control, attrs: { ...shared, id, name } }, field, true);
  const search = tag('input', {
    type: 'search',
    placeholder: gettext('Search, then press Enter'),
    'aria-label': gettext('Search for {name}', { name: field.label }),
    autocomplete: 'off',
    ...shared,
    id: isList ? id : undefined,
    name: `${String(name)}${SEARCH_SUFFIX}`,
  });
  const texts = {
    'data-placeholder': shared.placeholder ?? gettext('Type to search'),
    'data-none': gettext('No matches'),
    'data-more': gettext('Type to find more'),
    'data-failed': gettext('The search has failed.'),
  };
  const script = url === undefined ? '' : tag('script', { type: 'module', src: url }, '');
  return tag('div', { class: 'autocomplete', 'data-name': name, 'data-url': url, ...texts }, chooser + search + script);
}

function selectHtml({ attrs, values, options = [] }: WidgetControl, field: FormField, staysEmpty: boolean): string {
  const isList = field.spec.type === 'list';
  const hasEmpty = !isList && (field.item.emptyLabel !== null || (staysEmpty && values.length === 0));
  const html = inGroups(
    hasEmpty ? [emptyOptionOf(field), ...options] : options,
    ({ value, label }) => tag('option', { value, selected: values.includes(value) }, escapeHtml(label)),
    (label, content) => tag('optgroup', { label }, content),
  );
  return tag('select', { ...attrs, multiple: isList }, html);
}

/** Radios, or for a list, checkboxes. */
function groupHtml({ attrs, values, options = [] }: WidgetControl, field: FormField): string {
  const { spec, item } = field;
  const isList = spec.type === 'list';
  // The fieldset has the id and the description.
  const { id: _id, 'aria-describedby': _description, ...own } = attrs;
  const shared = { type: isList ? 'checkbox' : 'radio', ...own, required: !isList && attrs.required };
  // A radio cannot be unchecked, so one of them has to stand for no choice.
  const canBeCleared = !isList && !attrs.required && (spec.allowNull === true || spec.allowBlank === true);
  const isChecked = (value: string): boolean => (value === '' ? values.length === 0 : values.includes(value));
  return inGroups(
    canBeCleared && item.emptyLabel !== null ? [...options, emptyOptionOf(field)] : options,
    ({ value, label }) =>
      tag('label', {}, `${tag('input', { ...shared, value, checked: isChecked(value) })} ${escapeHtml(label)}`),
    (label, content) => tag('fieldset', {}, tag('legend', {}, escapeHtml(label)) + content),
  );
}

function emptyOptionOf({ item }: FormField): SelectOption {
  return { value: '', label: item.emptyLabel ?? EMPTY_LABEL };
}

/** Renders `options` in order. Those of one group stand together, where the first of them is. */
function inGroups(
  options: readonly SelectOption[],
  optionHtml: (option: SelectOption) => string,
  wrap: (label: string, content: string) => string,
): string {
  const byGroup = new Map<string | number, string>();
  for (const [index, option] of options.entries()) {
    const key = option.group ?? index;
    byGroup.set(key, (byGroup.get(key) ?? '') + optionHtml(option));
  }
  return Array.from(byGroup, ([key, html]) => (typeof key === 'string' ? wrap(key, html) : html)).join('');
}

/** One input for each item. Where people type, there is an empty one for a new item. */
function inputsOfList(type: string, { attrs, values }: WidgetControl): string {
  const hasSpare = type === 'hidden' || type === 'color' || type === 'range' ? values.length === 0 : true;
  const others = { id: undefined, required: undefined, 'aria-label': attrs['aria-label'] ?? attrs.name };
  return (hasSpare ? [...values, undefined] : values)
    .map((value, index) => tag('input', { type, ...attrs, ...(index > 0 && others), value }))
    .join('');
}
