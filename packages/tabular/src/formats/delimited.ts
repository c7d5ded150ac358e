import { guarded } from '../cell-text';
import { Format, type Table, type TableColumn, type TableRecord } from './format';

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;

/** Whichever mark a spreadsheet splits at, such a cell stays whole. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** UTF-8 with a byte-order mark, by which Excel knows it, and with Windows line ends. */
export class CSVFormat extends Format {
  readonly format: string = 'csv';
  readonly mediaType: string = 'text/csv';
  /** The mark between cells. */
  protected readonly delimiter: string = ',';

  protected override header({ columns }: Table): string {
    return `\uFEFF${this.#line(columns.map(({ label }) => guarded(label)))}`;
  }

  protected rows(records: readonly TableRecord[], { columns }: Table): string {
    return records.map((record) => this.#line(columns.map((column) => cellOf(column, record)))).join('');
  }

  #line(cells: readonly string[]): string {
    const quoted = cells.map((cell) =>
      NEEDS_QUOTES.test(cell) || cell.includes(this.delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell,
    );
    return `${quoted.join(this.delimiter) || '""'}\r\n`;
  }
}

/** As CSV, with tabs between the cells. */
export class TSVFormat extends CSVFormat {
  override readonly format = 'tsv';
  override readonly mediaType = 'text/tab-separated-values';
  protected override readonly delimiter = '\t';
}

function cellOf(column: TableColumn, record: TableRecord): string {
  const text = column.textIn(record);
  return column.type !== 'text' && NUMBER.test(text) ? text : guarded(text);
}
