// Decides which fields the form of a row has, which of them are read-only, and how each is entered.
import {
  Count,
  ImproperlyConfigured,
  inline,
  ModelDisplay,
  type Field,
  type FormFields,
  type FormItem,
  type Inline,
  type Model,
  type Relation,
} from '../../main';
import type { AdminModel } from './admin-model';
import { columnOf, listColumnsOf, type Column } from './columns';
import { choicesAmong } from './filters';
import type { Fieldset } from './options';

/** A many-to-many relation that the app has not listed is left out where the row has more links than this. */
const MAX_USUAL_LINKS = 100;

/** A field that is edited, or a value that is only shown. */
export type FormEntry =
  { readonly item: FormItem; readonly column?: undefined } | { readonly column: Column; readonly item?: undefined };

export interface Section extends Omit<Fieldset, 'fields'> {
  readonly entries: readonly FormEntry[];
}

/** The groups of the form for `row`, or for a new row. If `isReadOnly`, nothing is edited. */
export async function sectionsOf(model: AdminModel, row: unknown, isReadOnly = false): Promise<Section[]> {
  const { admin, display } = model;
  const readOnly = admin.getReadonlyFields(row).map((entry) => columnOf(model, entry, 'readonlyFields'));
  const listed = admin.getFieldsets(row);
  const usual = listed ? [] : await usualNames(model, row);
  const sections = [];
  for (const { fields, ...fieldset } of listed ?? [
    { fields: [...new Set([...usual, ...readOnly.map(({ name }) => name)])] },
  ]) {
    const entries: FormEntry[] = [];
    for (const entry of fields) {
      const { name, label }: FormItem = typeof entry === 'string' ? { name: entry } : entry;
      const member = display.model.member(name);
      const column = readOnly.find((own) => own.name === name || sharesColumns(member, display.model.member(own.name)));
      const isFixed =
        member &&
        (isGenerated(model, member) ||
          (row !== undefined && isInKey(display.model, member)) ||
          (!listed && isBlob(member, row)));
      if (!isReadOnly && !column && !isFixed) entries.push({ item: await itemOf(model, display.model, entry) });
      else if (row !== undefined && (column ?? (member && !isWriteOnly(model, entry))))
        entries.push({ column: column?.name === name ? column : columnOf(model, { name, label }, 'fields') });
    }
    sections.push({ ...fieldset, entries });
  }
  return sections.filter(({ entries }) => entries.length > 0);
}

export function itemsIn(sections: readonly Section[]): FormItem[] {
  return sections.flatMap(({ entries }) => entries.flatMap(({ item }) => item ?? []));
}

/** The fields of `listEditable`, with the settings that the form gives them. */
export async function editableItemsOf(model: AdminModel): Promise<FormItem[]> {
  const listed = model.admin.getFieldsets()?.flatMap(({ fields }) => fields) ?? [];
  const readOnly = model.admin.getReadonlyFields().map((entry) => (typeof entry === 'string' ? entry : entry.name));
  const items = [];
  for (const name of model.admin.listEditable.filter((own) => !readOnly.includes(own)))
    items.push(
      await itemOf(
        model,
        model.display.model,
        listed.find((entry) => typeof entry !== 'string' && entry.name === name) ?? name,
      ),
    );
  return items;
}

/** Throws if a setting of the forms names a field that the model does not have. */
export function checkFormSettings(model: AdminModel): void {
  const { admin } = model;
  const readOnly = admin.getReadonlyFields().map((entry) => columnOf(model, entry, 'readonlyFields').name);
  for (const entry of admin.form ? [] : (admin.getFieldsets()?.flatMap(({ fields }) => fields) ?? []))
    if (typeof entry === 'string' && !readOnly.includes(entry)) model.field(entry, 'fields');
  for (const { name } of admin.inlines) model.field(name, 'inlines');
  for (const name of admin.ignoreConflicts) model.field(name, 'ignoreConflicts');
}

/** Throws if a setting of the list names a column that it does not have. */
export function checkListSettings(model: AdminModel): void {
  const { listEditable, listDisplayLinks = [] } = model.admin;
  const names = listColumnsOf(model).map(({ name }) => name);
  const stray = model.overrides('getListDisplay')
    ? undefined
    : [...listEditable, ...listDisplayLinks].find((name) => !names.includes(name));
  if (stray === undefined) return;
  const setting = listEditable.includes(stray) ? 'listEditable' : 'listDisplayLinks';
  throw new ImproperlyConfigured(`${model.origin(setting)} names "${stray}", which is not in \`listDisplay\`.`, {
    code: 'unknown-field',
  });
}

/** The inlines whose rows the user may change. Those that list no fields get the usual ones. */
export async function inlinesOf(model: AdminModel): Promise<Inline[]> {
  const inlines = [];
  for (const { name, options } of model.admin.inlines) {
    const { member } = model.field(name, 'inlines');
    const children = member.kind === 'relation' ? model.related(member.target) : undefined;
    if (children && !(await children.can('change'))) continue;
    const fields: FormItem[] = [];
    if (member.kind === 'relation')
      for (const entry of options.fields ?? (options.formClass ? [] : usualInlineNames(model, member)))
        fields.push({ ...(await itemOf(model, member.target, entry)), ...widgetIn(options, entry) });
    const [canAdd, canDelete] = children ? [await children.can('add'), await children.can('delete')] : [true, true];
    const limits = { ...(!canAdd && { minNum: 0, maxNum: 0 }), ...(!canDelete && { canDelete }) };
    inlines.push(inline(name, { extra: 1, ...options, ...(fields.length > 0 && { fields }), ...limits }));
  }
  return inlines;
}

/** A relation gets an autocomplete, which searches as the list of its own admin does. */
export async function itemOf(model: AdminModel, owner: Model, entry: FormFields[number]): Promise<FormItem> {
  const item = typeof entry === 'string' ? { name: entry } : entry;
  const member = owner.member(item.name);
  if (typeof entry === 'string' && !member && !(model.admin.form && owner === model.display.model))
    new ModelDisplay(model.view, owner).field(entry, model.origin('fields'));
  if (member?.kind !== 'relation') return item;
  const related = model.related(member.target);
  const searchFields = related && (await related.can('view')) ? related.admin.searchFields : undefined;
  return {
    widget: 'autocomplete',
    ...(searchFields?.length && { searchFields }),
    ...(related?.overrides('getQueryset') && { choices: (rows) => choicesAmong(model, rows) }),
    ...item,
  };
}

async function usualNames(model: AdminModel, row: unknown): Promise<string[]> {
  const { display, admin, rows } = model;
  const names = model.usualFields.map(({ name }) => name);
  for (const name of display.model.memberNames()) {
    const member = display.model.member(name);
    if (member?.kind !== 'relation' || !member.many || !member.shared || admin.exclude.includes(name)) continue;
    const { links = 0 } = row === undefined ? {} : await rows.filter({ pk: row }).aggregate({ links: Count(name) });
    if (links <= MAX_USUAL_LINKS) names.push(name);
  }
  return names;
}

function usualInlineNames(model: AdminModel, { target, backReference = '' }: Relation): string[] {
  const toParent = target.member(backReference);
  const setByParent = [backReference, ...(toParent?.kind === 'relation' ? (toParent.heldIn ?? []) : [])];
  const display = new ModelDisplay(model.view, target);
  const children = model.related(target);
  const readOnly =
    children?.admin.getReadonlyFields().map((entry) => (typeof entry === 'string' ? entry : entry.name)) ?? [];
  return (children?.usualFields ?? display.fieldNames.map((name) => display.field(name)))
    .filter(({ name }) => target.member(name) && !setByParent.includes(name) && !readOnly.includes(name))
    .filter(({ member }) => member.kind === 'relation' || (!member.generated && !isBlob(member, undefined)))
    .map(({ name }) => name);
}

function widgetIn({ widgets = {} }: Inline['options'], entry: FormFields[number]): Partial<FormItem> {
  return typeof entry === 'string' && Object.hasOwn(widgets, entry) ? { widget: widgets[entry] } : {};
}

/** An annotation counts as generated. */
function isGenerated({ admin, registration }: AdminModel, member: Field | Relation): boolean {
  return (
    member.kind === 'field' &&
    (member.generated === true || !admin.objects(registration.model).model.member(member.name))
  );
}

function isInKey({ key }: Model, member: Field | Relation): boolean {
  const names = member.kind === 'field' ? [member.name] : (member.heldIn ?? []);
  return names.length > 0 && names.every((name) => key.some((field) => field.name === name));
}

/** Bytes are no use in a text input, unless a new row cannot do without them. */
function isBlob(member: Field | Relation, row: unknown): boolean {
  return (
    member.kind === 'field' &&
    member.type === 'binary' &&
    (row !== undefined || member.nullable || member.hasDefault === true)
  );
}

/** A secret that a form lists can be set, but its page must not show it. */
function isWriteOnly(model: AdminModel, entry: FormFields[number]): boolean {
  const { name, widget }: FormItem = typeof entry === 'string' ? { name: entry } : entry;
  return widget === 'password' || model.display.field(name).isSecret;
}

/** Whether `member` is a relation that is stored in the column `other`. */
function sharesColumns(member: Field | Relation | undefined, other: Field | Relation | undefined): boolean {
  return member?.kind === 'relation' && member.heldIn?.length === 1 && member.heldIn[0] === other?.name;
}
