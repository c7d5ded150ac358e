/** A cell that has a type of its own, in a workbook or in JSON. A `moment` is what a clock shows: `YYYY-MM-DDThh:mm:ss.sss`. */
export type TypedCell =
  | { readonly kind: 'number' | 'moment' | 'error'; readonly text: string }
  | { readonly kind: 'json'; readonly text: string; readonly value: unknown };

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

/** Text as it is compared and stored: without spaces around it, with one kind of space and of line end, and with whole accented letters. */
export function tidy(text: string): string {
  return /^[!-~]([ -~]*[!-~])?$/.test(text)
    ? text
    : text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ').trim().normalize('NFC');
}
