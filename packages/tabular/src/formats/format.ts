import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import type { Chunks, Renderer, View } from '../../../core';
import { tableOfData } from './tables';

/** One row, as JSON would hold it. */
export type TableRecord = Readonly<Record<string, unknown>>;

/** One column, as a format reads it from each record. */
export interface TableColumn {
  readonly name: string;
  readonly label: string;
  /** The type of its field, such as `decimal` or `date`, where that is known. */
  readonly type?: string | undefined;
  readonly scale?: number | undefined;
  valueIn(record: TableRecord): unknown;
  /** The value as one text: empty for null, and with commas between the items of a list. */
  textIn(record: TableRecord): string;
}

/** What a format knows of a whole file. */
export interface Table {
  readonly title: string;
  readonly columns: readonly TableColumn[];
  /** The zone of the view. */
  readonly timeZone: string;
}

/**
 * A way to write rows: header → rows → footer. It keeps no state. It serves an `ExportView`, and is a renderer for any
 * API view.
 *
 * @example
 * class MarkdownFormat extends Format {
 *   readonly format = 'md';
 *   readonly mediaType = 'text/markdown';
 *   protected rows(records: readonly TableRecord[], { columns }: Table) {
 *     return records.map((record) => `- ${columns.map((column) => column.textIn(record)).join(', ')}\n`).join('');
 *   }
 * }
 */
export abstract class Format implements Renderer {
  /** What `?format=` calls it, and the ending of its files. */
  abstract readonly format: string;
  abstract readonly mediaType: string;
  /** The most rows that a file can hold. */
  readonly maxRows: number = Infinity;
  /** An error is no table, and is answered as JSON. */
  readonly rendersErrors: boolean = false;

  /** The file, a piece at a time. A batch is read when the piece before it has been taken. */
  write(table: Table, batches: AsyncIterable<readonly TableRecord[]> | Iterable<readonly TableRecord[]>): Chunks {
    return this.#pieces(table, batches);
  }

  /** The data of an API view: the rows of a list or of its page, or one row. */
  render(data: unknown, view: View): Promise<Uint8Array> {
    const [table, records] = tableOfData(data, view);
    return buffer(Readable.from(this.write(table, [records])));
  }

  /** What comes before the rows. By default, nothing. */
  protected header(_table: Table): string {
    return '';
  }

  /** One batch of rows, after `start` others. It is never empty. */
  protected abstract rows(records: readonly TableRecord[], table: Table, start: number): string;

  /** What comes after all `count` rows. By default, nothing. */
  protected footer(_table: Table, _count: number): string {
    return '';
  }

  async *#pieces(table: Table, batches: Parameters<Format['write']>[1]): AsyncGenerator<string> {
    let count = 0;
    yield this.header(table);
    for await (const records of batches) {
      if (records.length > 0) yield this.rows(records, table, count);
      count += records.length;
    }
    yield this.footer(table, count);
  }
}
