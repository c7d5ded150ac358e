// Describes what an import does to a row, for the preview.
import { writeMember } from '../../../query';
import { cellText } from '../cell-text';
import { isBlank, textOfCell } from '../reading/cell';
import type { ImportColumn } from './import-columns';
import type { ImportChange } from './report';
import type { ImportRow } from './row-reader';

/** A change, and the stored values that the file's own cells replace. A preview holds as long as those stay. */
export interface DescribedChange extends ImportChange {
  readonly replaced: readonly (readonly [column: string, from: string | null])[];
}

/** `read` has the values as they were before the hooks. */
export function describeChange(
  columns: readonly ImportColumn[],
  { number, cells, object, values }: ImportRow,
  read: object,
): DescribedChange {
  const changed = columns.filter(({ member }) => member.name in values);
  const [before, after] = [{}, {}];
  for (const { member } of changed) {
    writeMember(before, member, Reflect.get(read, member.name));
    writeMember(after, member, Reflect.get(values, member.name));
  }
  const fromOf = (column: ImportColumn): string | null => (object === undefined ? null : cellText(column.read(object)));
  return {
    replaced: changed.filter(({ member }) => member.name in read).map((column) => [column.name, fromOf(column)]),
    row: number,
    action: object === undefined ? 'create' : 'update',
    key: columns.flatMap(({ isKey, name }) => (isKey ? textOfCell(cells[name]) : [])).join(', '),
    values: changed.map((column) => {
      const to = cellText(column.read(after));
      const isDefault = to !== '' && isBlank(cells[column.name]) && !column.isClaimed;
      const isGenerated = to !== cellText(column.read(before)) || (isDefault && to !== cellText(column.rules.default));
      return {
        column: column.name,
        from: fromOf(column),
        to,
        ...(isGenerated && { provisional: true }),
      };
    }),
  };
}
