/** As many as a spreadsheet has. */
export const MAX_COLUMNS = 16_384;

/** A cell that has a type of its own, in a workbook or in JSON. A `moment` is what a clock shows: `YYYY-MM-DDThh:mm:ss.sss`. */
export type TypedCell =
  | { readonly kind: 'moment' | 'error'; readonly text: string }
  | NumberCell
  | { readonly kind: 'json'; readonly text: string; readonly value: unknown };

interface NumberCell {
  readonly kind: 'number';
  readonly text: string;
  /** As its format shows it, where that means something else as text: `007`, `15%`. */
  readonly shown?: string | undefined;
  /** What to add to it if it is the serial of a day, in a workbook that counts from 1904. */
  readonly firstSerial?: number;
}

/** One cell of a file: text, or a value whose type the file states. */
export type Cell = string | TypedCell;

/** One row of a grid. A workbook leaves out its empty cells. */
export interface Line {
  /** As a spreadsheet shows it. */
  readonly number: number;
  readonly cells: readonly (Cell | undefined)[];
}

export function textOfCell(cell: Cell | undefined): string {
  return typeof cell === 'string' ? cell : (cell?.text ?? '');
}

export function isBlank(cell: Cell | undefined): boolean {
  return textOfCell(cell).trim() === '';
}

/** It does not walk the gaps between the cells of a workbook, which can be thousands. */
export function isEmpty({ cells }: Line): boolean {
  return isBlank(cells[0]) && Object.values(cells).every(isBlank);
}

/** Text as it is compared and stored: without spaces around it, with one kind of space and of line end, and with whole accented letters. */
export function tidy(text: string): string {
  return /^[!-~]([ -~]*[!-~])?$/.test(text)
    ? text
    : text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ').trim().normalize('NFC');
}
