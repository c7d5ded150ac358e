import { compiled, literal } from '../../../query';
import type { Select } from '../select';
import type { Raw, Row, RowColumn } from './row-type';

/** A column, and where in a raw row it is. */
export interface Placed {
  readonly column: RowColumn;
  readonly place: number;
}

/** Has `select` read `column` of the table called `alias`. */
export function place(select: Select, alias: string, column: RowColumn): Placed {
  const { sql } = select.sql.field(alias, column.field);
  return { column, place: select.placeOf(column.asText ? select.sql.dialect.text(sql) : sql) };
}

type Fill = (row: Row, raw: Raw) => void;

/** Gives a row the values of `columns`. */
export function fillerOf(columns: readonly Placed[]): Fill {
  const fillEach: Fill = (row, raw) => {
    for (const { column, place } of columns) {
      const value = column.decode(raw[place]);
      if (column.store) column.store(row, value);
      else row[column.field.name] = value;
    }
  };
  if (columns.some(({ column }) => column.store)) return fillEach;
  const decoders = Object.fromEntries(columns.map(({ column }, index) => [`decode${String(index)}`, column.decode]));
  const lines = columns.map(
    ({ column, place }, index) => `row[${literal(column.field.name)}] = decode${String(index)}(raw[${String(place)}]);`,
  );
  return (compiled(`(row, raw) => { ${lines.join(' ')} }`, decoders) as Fill | undefined) ?? fillEach;
}
