// Which fields of a row may be seen and edited. Forms, inlines, the list and files all ask here.
import type { Field, FormFields, FormItem, Model, Relation } from '../../main';
import type { AdminModel } from './admin-model';

export function asItem(entry: FormFields[number]): FormItem {
  return typeof entry === 'string' ? { name: entry } : entry;
}

/** The fields that the app has listed for `row`, or for a new row. */
export function listedItemsOf({ admin }: AdminModel, row: unknown): FormItem[] | undefined {
  return admin.getFieldsets(row)?.flatMap(({ fields }) => fields.map(asItem));
}

/** The stored fields of a new row that need no `saveModel`, and so can be shown and set anywhere. */
export function plainItemsOf(model: AdminModel): FormItem[] {
  const listed = listedItemsOf(model, undefined);
  if (!listed) return model.usualFields.map(({ name }) => ({ name }));
  return listed.filter((item) => model.display.model.member(item.name) && !isWriteOnly(model, item));
}

/** Whether the app keeps the user from editing `name` in `row`, or in a new row. */
export function isLocked(model: AdminModel, name: string, row: unknown): boolean {
  const isSame = (other: { readonly name: string }): boolean => isSameColumn(model.display.model, name, other.name);
  if (model.admin.getReadonlyFields(row).some((entry) => isSame(typeof entry === 'string' ? { name: entry } : entry)))
    return true;
  const item = listedItemsOf(model, row)?.find(isSame);
  // `listEditable` may name a field that `fields` lacks. An app's own `getFieldsets` leaves one out to withhold it.
  return item ? item.disabled === true : model.overrides('getFieldsets');
}

/** Whether no form can set `member`: it is generated, an annotation, or the key of a stored row. */
export function isFixed(model: AdminModel, member: Field | Relation, row: unknown): boolean {
  const stored = model.admin.objects(model.registration.model).model;
  if (member.kind === 'field' && (member.generated === true || !stored.member(member.name))) return true;
  const columns = member.kind === 'field' ? [member.name] : (member.heldIn ?? []);
  return (
    row !== undefined && columns.length > 0 && columns.every((name) => stored.key.some((field) => field.name === name))
  );
}

/** A secret that a form lists can be set, but is never shown. */
export function isWriteOnly({ display }: AdminModel, { name, widget }: FormItem): boolean {
  return widget === 'password' || (display.model.member(name) !== undefined && display.field(name).isSecret);
}

/** Bytes are no use in a text input, unless a new row cannot do without them. */
export function isBlob(member: Field | Relation, row: unknown): boolean {
  return (
    member.kind === 'field' &&
    member.type === 'binary' &&
    (row !== undefined || member.nullable || member.hasDefault === true)
  );
}

/** A relation is the same as the one column that holds it. */
function isSameColumn(model: Model, one: string, other: string): boolean {
  const columnOf = (name: string): string | undefined => {
    const member = model.member(name);
    return member?.kind === 'relation' && member.heldIn?.length === 1 ? member.heldIn[0] : name;
  };
  return columnOf(one) === columnOf(other);
}
