// The columns and the formats of exports and imports.
import { ImproperlyConfigured, type QuerySet } from '../../main';
import { CSVFormat, JSONFormat, XLSXFormat, type ColumnOptions, type Columns, type Format } from '../../tabular';
import type { AdminModel } from './admin-model';
import { isLocked, plainItemsOf } from './field-rules';
import { choicesAmong } from './filters';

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

/** The key, and the stored fields of the form. An import sets only what the form could set. */
export function fileColumnsOf(model: AdminModel): Columns {
  if (model.admin.fileColumns) return model.admin.fileColumns;
  const [keys, items] = [keyNamesOf(model), plainItemsOf(model)];
  return [...new Set([...keys, ...items.map(({ name }) => name)])].map((name): ColumnOptions => {
    const { choices, type, required, min, max, minLength, maxLength, pattern, validators } =
      items.find((item) => item.name === name) ?? {};
    if (!keys.includes(name) && (type === 'file' || isLocked(model, name, undefined))) return { name, readOnly: true };
    const rules = Object.entries({ required, min, max, minLength, maxLength, pattern, validators }).filter(
      ([, rule]) => rule !== undefined,
    );
    const allowed =
      model.display.model.member(name)?.kind === 'relation'
        ? (choices ?? ((rows: QuerySet<unknown>) => choicesAmong(model, rows)))
        : choices;
    return {
      name,
      ...Object.fromEntries(rules),
      ...(allowed && { choices: allowed }),
    };
  });
}

/** The columns of the primary key. A relation stands in for a column that is also its foreign key. */
export function keyNamesOf({ display, hasKey }: AdminModel): string[] {
  const holderOf = (column: string): string | undefined =>
    display.fieldNames.find((name) => {
      const { member } = display.field(name);
      return member.kind === 'relation' && member.heldIn?.includes(column);
    });
  const names = hasKey ? display.model.key.map(({ name }) => name) : [];
  return [...new Set(names.map((name) => (display.fieldNames.includes(name) ? name : (holderOf(name) ?? name))))];
}
