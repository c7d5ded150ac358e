import { compileFunction, literal } from '../../../query';
import type { Select } from '../select';
import type { Raw, Row, RowColumn } from './row-type';

/** A selected column and its index in a raw row. */
export interface SelectedColumn {
  readonly column: RowColumn;
  readonly position: number;
}

/** Adds `column` of the table `alias` to `select`. */
export function selectColumn(select: Select, alias: string, column: RowColumn): SelectedColumn {
  const { sql } = select.sql.field(alias, column.field);
  return { column, position: select.positionOf(column.asText ? select.sql.dialect.text(sql) : sql) };
}

type Fill = (row: Row, raw: Raw) => void;

/** Returns a function that decodes `columns` from a raw row and assigns them to a row. */
export function createFiller(columns: readonly SelectedColumn[]): Fill {
  const fillEach: Fill = (row, raw) => {
    for (const { column, position } of columns) {
      const value = column.decode(raw[position]);
      if (column.store) column.store(row, value);
      else row[column.field.name] = value;
    }
  };
  if (columns.some(({ column }) => column.store)) return fillEach;
  const decoders = Object.fromEntries(columns.map(({ column }, index) => [`decode${String(index)}`, column.decode]));
  const lines = columns.map(
    ({ column, position }, index) =>
      `row[${literal(column.field.name)}] = decode${String(index)}(raw[${String(position)}]);`,
  );
  return (compileFunction(`(row, raw) => { ${lines.join(' ')} }`, decoders) as Fill | undefined) ?? fillEach;
}
