import { escapeHtml, tag, type Attributes } from '../../../core';
import { boundsOf, type FieldSpec } from '../../../fields';
import type { FormField } from './form-field';
import type { WidgetControl, SelectOption, Widget } from './form-item';

const INPUT_TYPES: Partial<Record<FieldSpec['type'], string>> = {
  integer: 'number',
  float: 'number',
  decimal: 'number',
  date: 'date',
  time: 'time',
  instant: 'datetime-local',
  file: 'file',
  json: 'textarea',
  list: 'textarea',
};

/** A browser clears an input whose value it cannot parse, so such a value is shown in a text input. */
const READABLE: Record<string, RegExp> = {
  number: /^-?(\d+|\d*\.\d+)(e[+-]?\d+)?$/i,
  date: /^\d{4}-\d\d-\d\d$/,
  time: /^\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/,
  'datetime-local': /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/,
};

/** A column that allows longer text gets a textarea. */
const MAX_LINE_LENGTH = 255;

export function widgetOf(
  field: FormField,
  values: readonly string[],
  options: readonly SelectOption[] | undefined,
  hasErrors: boolean,
): Widget {
  const { item, spec, member } = field;
  if (item.widget !== undefined) return item.widget;
  if (field.isSecret) return 'password';
  if (field.isCheckbox) return 'checkbox';
  if (spec.child?.type === 'file') return 'file';
  if (options) return 'select';
  if (field.relation && !field.relation.many) return 'text';

  const [value = ''] = values;
  if (spec.type === 'text') {
    const { maxLength = 0, format } = boundsOf(spec);
    const isLong = member ? (spec.maxLength ?? (spec.maxBytes ? Infinity : 0)) > MAX_LINE_LENGTH : maxLength > 100;
    return value.includes('\n') ? 'textarea' : (format ?? (isLong ? 'textarea' : 'text'));
  }
  const type = INPUT_TYPES[spec.type] ?? 'text';
  const isUnreadable =
    value !== '' && READABLE[type] && (!READABLE[type].test(value) || (hasErrors && type !== 'number'));
  return isUnreadable ? 'text' : type;
}

/** Returns the attributes that let the browser validate the input before it is submitted. */
export function constraintsOf({ spec, isSecret }: FormField, widget: Widget): Attributes {
  const { type, scale, accept, pattern } = spec;
  const { min, max, minLength: minlength, maxLength: maxlength } = boundsOf(spec);
  if (widget === 'file') return { accept: (spec.child?.accept ?? accept)?.join(), multiple: type === 'list' };
  if (widget === 'time' || widget === 'datetime-local') return { step: 'any' };
  if (widget === 'number') {
    const step =
      type === 'integer'
        ? undefined
        : type === 'decimal' && scale !== undefined
          ? (10 ** -scale).toFixed(scale)
          : 'any';
    return { step, min, max };
  }
  if (type === 'bigint') return { inputmode: 'numeric' };
  const isTyped = type === 'text' && typeof widget === 'string' && !/^(select|radio|hidden)$/.test(widget);
  return isTyped ? { minlength, maxlength, pattern: widget === 'textarea' || isSecret ? undefined : pattern } : {};
}

export function renderWidget(widget: Widget, control: WidgetControl, isList: boolean): string {
  if (typeof widget === 'function') return widget(control);
  const { attrs, values, options = [] } = control;
  switch (widget) {
    case 'textarea':
      // HTML parsers drop the first newline in a textarea. This one protects a leading newline in the value.
      return tag('textarea', { rows: 4, ...attrs }, `\n${escapeHtml(values.join('\n'))}`);
    case 'checkbox':
      return tag('input', { type: 'checkbox', ...attrs, checked: values.length > 0 });
    case 'select': {
      const all = isList ? options : [{ value: '', label: '—' }, ...options];
      const html = all.map(({ value, label }) =>
        tag('option', { value, selected: values.includes(value) }, escapeHtml(label)),
      );
      return tag('select', { ...attrs, multiple: isList }, html.join(''));
    }
    case 'radio':
    case 'checkboxes': {
      const shared = { type: isList ? 'checkbox' : 'radio', name: attrs.name, required: !isList && attrs.required };
      return options
        .map(({ value, label }) =>
          tag(
            'label',
            {},
            `${tag('input', { ...shared, value, checked: values.includes(value) })} ${escapeHtml(label)}`,
          ),
        )
        .join('');
    }
    default:
      return tag('input', { type: widget, ...attrs, value: values[0] });
  }
}
