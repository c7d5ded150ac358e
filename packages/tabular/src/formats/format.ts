import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import type { Chunks, Renderer, View } from '../../../core';
import { tableOfData } from './tables';

/** One row, with JSON values. */
export type TableRecord = Readonly<Record<string, unknown>>;

/** One column, with methods that read its value from a record. */
export interface TableColumn {
  readonly name: string;
  readonly label: string;
  /** The type of its field, such as `decimal` or `date`, if known. */
  readonly type?: string | undefined;
  readonly scale?: number | undefined;
  valueIn(record: TableRecord): unknown;
  /** Returns the value as a string. Null is empty, and the items of a list are joined with commas. */
  textIn(record: TableRecord): string;
}

/** The information about the whole file that a format receives. */
export interface Table {
  readonly title: string;
  readonly columns: readonly TableColumn[];
  /** The time zone of the view. */
  readonly timeZone: string;
}

/**
 * The base class for file formats, which write a header, the rows and a footer. A format keeps no state. Use it in an
 * `ExportView`, or as a renderer in any API view.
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
  /** The value of `?format=`, and the file extension. */
  abstract readonly format: string;
  abstract readonly mediaType: string;
  /** The maximum number of rows that a file can hold. */
  readonly maxRows: number = Infinity;
  /** False by default, so errors are sent as JSON. */
  readonly rendersErrors: boolean = false;

  /** Streams the file in chunks. The next batch is read only after the previous chunk has been consumed. */
  write(table: Table, batches: AsyncIterable<readonly TableRecord[]> | Iterable<readonly TableRecord[]>): Chunks {
    return this.#chunks(table, batches);
  }

  /** Renders the data of an API view: a list, a page of a list, or one row. */
  render(data: unknown, view: View): Promise<Uint8Array> {
    const [table, records] = tableOfData(data, view);
    return buffer(Readable.from(this.write(table, [records])));
  }

  /** Returns the text before the rows. Empty by default. */
  protected header(_table: Table): string {
    return '';
  }

  /** Returns the text for one batch, which is never empty. `start` is the number of rows already written. */
  protected abstract rows(records: readonly TableRecord[], table: Table, start: number): string;

  /** Returns the text after all `count` rows. Empty by default. */
  protected footer(_table: Table, _count: number): string {
    return '';
  }

  async *#chunks(table: Table, batches: Parameters<Format['write']>[1]): AsyncGenerator<string> {
    let count = 0;
    yield this.header(table);
    for await (const records of batches) {
      if (records.length > 0) yield this.rows(records, table, count);
      count += records.length;
    }
    yield this.footer(table, count);
  }
}
