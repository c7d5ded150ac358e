// Chooses the control for a field. Most inputs change or drop a value that does not fit them, so it depends on the value.
import type { Attributes } from '../../../core';
import { boundsOf, type FieldSpec } from '../../../fields';
import { toValue } from '../../../query';
import type { FieldState } from './bound-field';
import type { FormField } from './form-field';
import type { Widget } from './form-item';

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

const NUMBER = /^-?(\d+|\d*\.\d+)(e[+-]?\d+)?$/i;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/;
/** A browser drops zero seconds and trailing zeros from a date and time. */
const TRAILING_ZEROS = /:\d\d:00$|\.\d*0$/;
export const COLOR = /^#[\da-f]{6}$/i;

const isNumber = (text: string): boolean => NUMBER.test(text) && Number.isFinite(Number(text));
const isDay = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text) && toValue('date', text) !== undefined;

/** For each type of input, whether a browser keeps `text` in it. */
const KEEPS: Record<string, (text: string) => boolean> = {
  number: isNumber,
  date: isDay,
  month: (text) => isDay(`${text}-01`),
  week: (text) => /^(?!0000)\d{4}-W(0[1-9]|[1-4]\d|5[0-2])$/.test(text),
  time: (text) => TIME.test(text),
  'datetime-local': (text) =>
    isDay(text.slice(0, 10)) && text[10] === 'T' && TIME.test(text.slice(11)) && !TRAILING_ZEROS.test(text),
  color: (text) => COLOR.test(text),
};

/** A browser trims these inputs, and will not send the form while one has a value of another kind. */
const ACCEPTS: Record<string, (text: string) => boolean> = {
  email: (text) => /^[\w.!#$%&'*+/=?^`{|}~-]+@[a-z\d]([a-z\d.-]*[a-z\d])?$/i.test(text),
  url: (text) => text === text.trim() && URL.canParse(text),
};

/** A column that allows longer text gets a textarea. */
const MAX_LINE_LENGTH = 255;

/** Returns the widget that the app has asked for, or else the usual one, unless that would lose the value. */
export function chooseWidget(field: FormField, state: FieldState): Widget {
  const { widget = usualWidget(field, state) } = field.item;
  if (typeof widget === 'function' || widget === 'hidden' || widget === 'textarea') return widget;
  const { values, options } = state;
  if (widget === 'autocomplete') return field.searchedRelation ? widget : usualWidget(field, state);
  if (/^(select|radio|checkboxes)$/.test(widget)) return options ? widget : plainWidget(field, state);
  if (widget === 'checkbox' && field.spec.type === 'list') return options ? 'checkboxes' : plainWidget(field, state);
  if (widget === 'checkbox') return field.isCheckbox || isTick(field, values) ? widget : plainWidget(field, state);
  // A slider and a colour picker cannot be empty.
  const staysEmpty = values.length === 0 && (state.staysEmpty || (field.member !== undefined && !state.required));
  if (widget === 'range' && (staysEmpty || !values.every((text) => isOnScale(field, text))))
    return values.every(isNumber) ? 'number' : plainWidget(field, state, 'text');
  if (widget === 'color' && staysEmpty) return 'text';
  return values.every((text) => fits(widget, text, state)) ? widget : plainWidget(field, state, 'text');
}

/** Returns the attributes that let the browser validate the input before it is submitted. */
export function constraintsOf({ spec, isSecret }: FormField, widget: Widget, state: FieldState): Attributes {
  const { type, scale, accept, pattern } = spec;
  const { min, max, minLength: minlength, maxLength: maxlength } = boundsOf(spec);
  // A stored value may break a rule and stay, so the browser must not insist on that rule.
  const unless = <Rule>(breaks: (text: string) => boolean, rule: Rule): Rule | undefined =>
    state.errors.length === 0 && state.values.some(breaks) ? undefined : rule;
  if (widget === 'file') return { accept: (spec.child?.accept ?? accept)?.join(), multiple: type === 'list' };
  if (widget === 'time' || widget === 'datetime-local') return { step: 'any' };
  if (widget === 'number') {
    const step = type === 'decimal' && scale !== undefined ? (10 ** -scale).toFixed(scale) : 'any';
    return {
      step: type === 'integer' ? undefined : step,
      min: unless((text) => Number(text) < Number(min), min),
      max: unless((text) => Number(text) > Number(max), max),
    };
  }
  if (type === 'bigint') return { inputmode: 'numeric' };
  const isTyped = type === 'text' && typeof widget === 'string' && !/^(select|radio|hidden)$/.test(widget);
  const hasPattern = pattern !== undefined && widget !== 'textarea' && !isSecret;
  const breaksPattern = (text: string): boolean => !new RegExp(`^(?:${String(pattern)})$`, 'u').test(text);
  return isTyped ? { minlength, maxlength, pattern: hasPattern ? unless(breaksPattern, pattern) : undefined } : {};
}

function usualWidget(field: FormField, { options, values, errors }: FieldState): string {
  const { spec, member } = field;
  if (field.isSecret) return 'password';
  if (field.isCheckbox) return 'checkbox';
  if (field.takesFiles) return 'file';
  if (options) return 'select';
  if (field.relation && !field.relation.many) return 'text';
  if (spec.type === 'text') {
    const { maxLength = 0, format } = boundsOf(spec);
    const isLong = member ? (spec.maxLength ?? (spec.maxBytes ? Infinity : 0)) > MAX_LINE_LENGTH : maxLength > 100;
    // A `url` input refuses `example.com`, which `@IsUrl` accepts.
    const isStricter = format === 'url' && spec.format === undefined;
    return (isStricter ? undefined : format) ?? (isLong ? 'textarea' : 'text');
  }
  const type = INPUT_TYPES[spec.type] ?? 'text';
  // The cure for a refused date or time may be something that its input cannot hold, such as an offset.
  return errors.length > 0 && values.length > 0 && /date|time/.test(type) ? 'text' : type;
}

/** A control that holds any value. */
function plainWidget({ spec }: FormField, { values }: FieldState, ofList = 'textarea'): string {
  if (values.some((text) => text.includes('\n'))) return 'textarea';
  return spec.type === 'list' ? ofList : 'text';
}

function fits(type: string, text: string, { errors }: FieldState): boolean {
  const isAccepted = errors.length > 0 || (ACCEPTS[type]?.(text) ?? true);
  return isAccepted && !text.includes('\n') && (KEEPS[type]?.(text) ?? true);
}

/** A checkbox for a field that is not boolean sends its `value` attribute, or nothing. */
function isTick({ item }: FormField, [text]: readonly string[]): boolean {
  const own = item.attrs?.value;
  return text === undefined || own === undefined || String(own) === text;
}

/** A slider moves a value onto its scale. */
function isOnScale({ item }: FormField, text: string): boolean {
  const { min = 0, max = 100, step = 1 } = item.attrs ?? {};
  const number = Number(text);
  const steps = step === 'any' ? 0 : (number - Number(min)) / Number(step);
  const isInside = number >= Number(min) && number <= Number(max);
  return String(number) === text && isInside && Math.abs(steps - Math.round(steps)) < 1e-9;
}
