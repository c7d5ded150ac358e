// What DRF's fields take, and ours would ignore. Any other option is the app's own, such as one that `getFields` reads.
import { isAmongNames, lettersOf } from '../../../core';
import { FIELD_OPTIONS, type FieldOptions } from '../../../fields';
import { ImproperlyConfigured, isRecord } from '../../../query';
import type { DeclaredField } from './bind';
import type { ComputedOptions, NestedOptions, RelatedOptions } from './declared';

const OPTIONS = Object.keys({
  ...FIELD_OPTIONS,
  source: true,
  readOnly: true,
  writeOnly: true,
  slugField: true,
  viewName: true,
  lookupUrlKwarg: true,
  many: true,
  editable: true,
  onRemove: true,
  include: true,
  rows: true,
  maxDepth: true,
  create: true,
  canRead: true,
  canWrite: true,
} satisfies Record<keyof (FieldOptions & RelatedOptions & NestedOptions & ComputedOptions), true>);

/** Names with one cure. With the value `usual`, they ask for what happens anyway. */
const PORTED: readonly (readonly [names: string, cure: string, usual?: unknown])[] = [
  ['minValue', 'Use "min".'],
  ['maxValue', 'Use "max".'],
  ['maxDigits', 'Use "precision".'],
  ['decimalPlaces', 'Use "scale".'],
  ['trimWhitespace', 'Use "trim".', true],
  ['regex', 'Use "pattern", which the whole text must match.'],
  ['allowEmpty', 'Use `minLength: 1`.', true],
  ['queryset', 'Use `choices: (rows) => rows.filter(…)`.'],
  ['lookupField', 'Use "slugField".', 'pk'],
  ['pkField childRelation modelField', 'Remove it: the type comes from the model.'],
  ['errorMessages', 'Throw a `ValidationError` from `validators`, or give a decorator its `message`.'],
  ['methodName', 'Pass the function to `computed(…)`.'],
  ['format encoder rounding useUrl', 'Show another form with `computed(…)`, or in `toRepresentation()`.'],
  ['coerceToString', 'Show a number with `computed(…)`.', true],
  ['localize normalizeOutput binary', 'Convert the value in `toInternalValue()` and `toRepresentation()`.', false],
  ['inputFormats decoder', 'Convert the input in `toInternalValue()`.'],
  ['defaultTimezone', 'Set `timeZone` on the view, or in `configure`.'],
  [
    'protocol allowUnicode allowEmptyFile path match recursive allowFiles allowFolders',
    'Check the value with `pattern` or `validators`.',
  ],
  ['partial', 'Remove it: nested rows are partial where their parent is.', false],
  ['context instance data', 'Remove it: a nested serializer gets that from its parent.'],
];

/** These only describe a field to people, so a serializer works without them. */
const DESCRIPTIVE = ['label', 'helpText', 'style', 'initial', 'htmlCutoff', 'htmlCutoffText'];

/** Rejects an option that states a rule, and would be ignored. */
export function checkOptions(className: string, { name, declaration }: DeclaredField): void {
  if (!isRecord(declaration) || !isRecord(declaration.options)) return;
  const where = `${className}.${name}`;
  if (declaration.kind === 'computed' && typeof declaration.compute !== 'function') {
    throw new ImproperlyConfigured(`${where} has no function to compute its value.`, {
      cure: 'Pass one: `computed((row) => …)`.',
    });
  }
  const isAlwaysShown = declaration.kind === 'computed' || declaration.kind === 'link';
  if (isAlwaysShown && Reflect.get(declaration.options, 'writeOnly'))
    throw ignored(where, 'writeOnly', 'Leave the field out, or declare it with `field(…)`.');
  checkEach(where, declaration.options, !isAlwaysShown);
}

/** For `check`: the options that only describe the field. */
export function unusedOptions(className: string, { name, declaration }: DeclaredField): ImproperlyConfigured[] {
  return Object.keys(declaration?.options ?? {})
    .filter((option) => DESCRIPTIVE.some((known) => lettersOf(known) === lettersOf(option)))
    .map((option) => ignored(`${className}.${name}`, option, 'Remove it, or describe the field in `openapi`.'));
}

/** With `isStrict`, any name that is not in camelCase is refused, since it may be meant to hide the value. */
function checkEach(where: string, options: Record<string, unknown>, isStrict: boolean): void {
  for (const [option, value] of Object.entries(options)) {
    if (OPTIONS.includes(option)) continue;
    const isPython = isStrict && (option.includes('_') || option.endsWith('only'));
    const cure = cureOf(option, value) ?? (isPython ? 'Options are in camelCase, such as writeOnly.' : undefined);
    if (cure !== undefined) throw ignored(where, option, cure);
  }
  const { child } = options;
  if (!isRecord(child)) return;
  if ('kind' in child) throw ignored(where, 'child', "Pass the options themselves: `child: { type: 'integer' }`.");
  checkEach(`${where}.child`, child, false);
}

function cureOf(option: string, value: unknown): string | undefined {
  const letters = lettersOf(option);
  const ours = OPTIONS.find((name) => lettersOf(name) === letters);
  if (ours) return `Use "${ours}".`;
  const [, cure, usual] = PORTED.find(([names]) => isAmongNames(option, names)) ?? [];
  return value === usual || value === undefined || value === null ? undefined : cure;
}

function ignored(where: string, option: string, cure: string): ImproperlyConfigured {
  return new ImproperlyConfigured(`${where} is given "${option}", which would be ignored.`, {
    cure,
    code: 'ignored-name',
  });
}
