// The columns and the formats of exports and imports.
import { ImproperlyConfigured } from '../../main';
import { CSVFormat, JSONFormat, XLSXFormat, type Columns, type Format } from '../../tabular';
import type { AdminModel } from './admin-model';

let formats: readonly Format[] | undefined;

/** XLSX is offered if the library that writes it is installed. */
export function exportFormats(): readonly Format[] {
  try {
    return (formats ??= [new CSVFormat(), new XLSXFormat(), new JSONFormat()]);
  } catch (error) {
    if (!(error instanceof ImproperlyConfigured)) throw error;
    return (formats = [new CSVFormat(), new JSONFormat()]);
  }
}

/** The key, and the stored fields that the pages of a row show. An import sets only those that the form edits. */
export function fileColumnsOf(model: AdminModel): Columns {
  const { admin, display } = model;
  if (admin.fileColumns) return admin.fileColumns;
  const listed = admin
    .getFieldsets()
    ?.flatMap(({ fields }) => fields.map((entry) => (typeof entry === 'string' ? { name: entry } : entry)));
  const shown =
    listed?.filter(({ name }) => display.model.member(name) && !display.field(name).isSecret) ?? model.usualFields;
  const fixed = [
    ...admin.getReadonlyFields().map((entry) => (typeof entry === 'string' ? entry : entry.name)),
    ...(listed ?? [])
      .filter((item) => 'disabled' in item || ('type' in item && item.type === 'file'))
      .map(({ name }) => name),
  ];
  const keys = keyNamesOf(model);
  return [...new Set([...keys, ...shown.map(({ name }) => name)])].map((name) =>
    fixed.includes(name) && !keys.includes(name) ? { name, readOnly: true } : name,
  );
}

/** The columns of the primary key. A relation stands in for a column that is also its foreign key. */
export function keyNamesOf({ display }: AdminModel): string[] {
  const holderOf = (column: string): string | undefined =>
    display.fieldNames.find((name) => {
      const { member } = display.field(name);
      return member.kind === 'relation' && member.heldIn?.includes(column);
    });
  return [
    ...new Set(
      display.model.key.map(({ name }) => (display.fieldNames.includes(name) ? name : (holderOf(name) ?? name))),
    ),
  ];
}
