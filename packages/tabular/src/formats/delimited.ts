import { escapeFormula } from '../cell-text';
import { Format, type Table, type TableColumn, type TableRecord } from './format';

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;

/** Quoting these keeps a cell intact, whichever delimiter a spreadsheet splits on. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

/** Writes UTF-8 with CRLF line endings and a byte-order mark, which Excel needs to detect the encoding. */
export class CSVFormat extends Format {
  readonly format: string = 'csv';
  readonly mediaType: string = 'text/csv';
  /** The character between cells. */
  protected readonly delimiter: string = ',';

  protected override header({ columns }: Table): string {
    return `\uFEFF${this.#line(columns.map(({ label }) => escapeFormula(label)))}`;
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

/** Like CSV, with tabs between the cells. */
export class TSVFormat extends CSVFormat {
  override readonly format = 'tsv';
  override readonly mediaType = 'text/tab-separated-values';
  protected override readonly delimiter = '\t';
}

function cellOf(column: TableColumn, record: TableRecord): string {
  const text = column.textIn(record);
  return column.type !== 'text' && NUMBER.test(text) ? text : escapeFormula(text);
}
