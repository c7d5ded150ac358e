// Finds the names in a form that would be ignored: Django's own, and typos.
import { isReadBy, lettersOf, ownClassesOf, ownMemberNames } from '../../../core';
import { hookNameOf } from '../../../fields';
import { ImproperlyConfigured, isMisspelling, suggestion } from '../../../query';

/** What to write instead of each attribute, method and argument of Django's forms that we do not have. */
const FORM_CURES = curesOf({
  'exclude baseFields declaredFields': 'List the fields in `fields`.',
  'fieldOrder orderFields': 'List `fields` in that order.',
  'fieldClasses formfieldCallback': 'Give each item of `fields` its `type`.',
  localizedFields: "Remove it. A field with `widget: 'text'` is typed in the language of the request.",
  'labelSuffix errorCssClass requiredCssClass errorClass boundFieldClass': 'Use CSS, or lay out `form.field` yourself.',
  'templateName templateNameDiv templateNameP templateNameTable templateNameUl templateNameLabel':
    'Lay out `form.field` in the template of the page.',
  'defaultRenderer renderer': 'Lay out `form.field` in the template of the page.',
  'autoId addPrefix': 'Pass `prefix` to the constructor.',
  useRequiredAttribute: 'Put `novalidate` on the `<form>`.',
  emptyPermitted: 'Use a formset, whose spare rows may be blank.',
  'fullClean validateUnique validateConstraints postClean': 'Override `clean()`.',
  getInitialForField: 'Pass `initial` to the constructor.',
  saveM2m: 'Override `save()`, which stores the relations too.',
});

/** These are arguments of the constructor, and not settings of the class. */
const MEMBER_CURES = new Map([...FORM_CURES, ...curesOf({ 'prefix inlines': 'Set it on the view.' })]);
const STATIC_CURES = new Map([...MEMBER_CURES, ...curesOf({ meta: 'Write its settings as fields of the class.' })]);
const OPTION_CURES = new Map([...FORM_CURES, ...curesOf({ files: 'The files are in `data`.' })]);

const SETTINGS = [
  'dataClass',
  'model',
  'fields',
  'labels',
  'helpTexts',
  'widgets',
  'errorMessages',
  'validationGroups',
];

/** What to write instead of each argument of Django's fields that has another name here. */
const ITEM_CURES = curesOf({
  initial: 'Use "default".',
  maxValue: 'Use "max".',
  minValue: 'Use "min".',
  maxDigits: 'Use "precision".',
  decimalPlaces: 'Use "scale".',
  strip: 'Use "trim".',
  regex: 'Use "pattern".',
  queryset: 'Give `choices` a function that narrows the rows.',
  labelFromInstance: 'Use "choiceLabel".',
  stepSize: 'Use `attrs: { step }`, and a validator.',
});

interface Named {
  readonly name: string;
}

/** Throws for a member or an option of `form` that would never be read. */
export function checkFormNames(
  form: { readonly view: object | undefined },
  options: object,
  fields: readonly Named[],
  owner: string,
): void {
  const refuse = (name: string, cure: string | undefined): void => {
    if (cure && !name.startsWith('_') && ![form, form.view ?? form].some((reader) => isReadBy(reader, name)))
      throw new ImproperlyConfigured(`${owner}.${name} would be ignored.`, { cure, code: 'ignored-name' });
  };
  for (const name of ownMemberNames(form)) refuse(name, MEMBER_CURES.get(lettersOf(name)) ?? respell(name));
  for (const name of Object.keys(options)) refuse(name, OPTION_CURES.get(lettersOf(name)) ?? respell(name));
  for (const name of ownClassesOf(form).flatMap(Object.keys))
    refuse(name, SETTINGS.includes(name) ? 'Remove `static`.' : STATIC_CURES.get(lettersOf(name)));
  checkHookNames(form, fields, owner);
}

/** The cure for a setting that an item of `fields` does not have. */
export function cureForItem(name: string, settings: readonly string[]): string | undefined {
  return ITEM_CURES.get(lettersOf(name)) ?? suggestion(name, settings);
}

/** Throws if a field's `clean` hook has a typo or its Django name (`clean_title`), because it would never run. */
function checkHookNames(form: object, fields: readonly Named[], owner: string): void {
  const hooks = fields.map(({ name }) => hookNameOf('clean', name));
  const others = Object.getOwnPropertyNames(Object.getPrototypeOf(form)).filter((name) => !hooks.includes(name));
  for (const [index, hook] of hooks.entries()) {
    const python = `clean_${String(fields[index]?.name)}`;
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

/** The cure for one of our settings in Python's spelling. */
function respell(name: string): string | undefined {
  const right = SETTINGS.find((setting) => setting !== name && lettersOf(setting) === lettersOf(name));
  return right && `Use "${right}".`;
}

function curesOf(byNames: Readonly<Record<string, string>>): Map<string, string> {
  return new Map(
    Object.entries(byNames).flatMap(([names, cure]) =>
      names.split(' ').map((name) => [lettersOf(name), cure] as const),
    ),
  );
}
