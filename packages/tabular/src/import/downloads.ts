// The files that the import page offers.
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { NotFound, Reply } from '../../../core';
import { dispositionOf } from '../export/disposition';
import { CSVFormat } from '../formats/delimited';
import type { Format, Table, TableRecord } from '../formats/format';
import { tableColumn } from '../formats/tables';
import { XLSXFormat } from '../formats/xlsx';
import { isInstalled } from '../libraries';
import { WHOLE_LINE, type RefusedRows } from './refused-rows';

/** The query parameter that asks for an empty file. */
export const TEMPLATE = '_template';

/** A file that the page carries in a link, so that the server stores nothing. */
export interface Download {
  readonly name: string;
  readonly url: string;
}

/** A row whose cells have shifted gets its whole line as an extra cell, so that it is refused until it is mended. */
class RefusedCSV extends CSVFormat {
  constructor(protected override readonly delimiter: string) {
    super();
  }

  protected override rows(records: readonly TableRecord[], table: Table): string {
    const longer = { ...table, columns: [...table.columns, tableColumn([WHOLE_LINE], undefined)] };
    return records.map((record) => super.rows([record], record[WHOLE_LINE] === undefined ? table : longer)).join('');
  }
}

/** XLSX is offered if the library that writes it is installed. */
export function templateFormats(): Format[] {
  return isInstalled('yazl') ? [new CSVFormat(), new XLSXFormat()] : [new CSVFormat()];
}

/** Responds with a file that has only the `headers`. */
export async function templateReply(wanted: unknown, title: string, headers: readonly string[]): Promise<Reply> {
  const format = templateFormats().find((one) => one.format === wanted);
  if (!format) throw new NotFound();
  const disposition = dispositionOf('attachment', `${title}.${format.format}`);
  return new Reply(await bytesOf(format, title, headers, []), {
    headers: { 'Content-Type': format.mediaType, 'Content-Disposition': disposition },
  });
}

/** Writes the rows in the kind of file that they came in. */
export async function refusedRowsFile(rows: RefusedRows, title: string, wasWorkbook: boolean): Promise<Download> {
  const records = rows.records();
  const download = (extension: string, mediaType: string, bytes: Buffer): Download => ({
    name: `${title}-refused.${extension}`,
    url: `data:${mediaType};base64,${bytes.toString('base64')}`,
  });
  if (rows.areJson) return download('json', 'application/json', Buffer.from(JSON.stringify(records, undefined, 2)));
  const format =
    wasWorkbook && isInstalled('yazl') ? new XLSXFormat() : new RefusedCSV(rows.haveDecimalCommas ? ';' : ',');
  const headers = [...new Set(records.flatMap(Object.keys))].filter((header) => header !== WHOLE_LINE);
  return download(format.format, format.mediaType, await bytesOf(format, title, headers, records));
}

function bytesOf(format: Format, title: string, headers: readonly string[], records: TableRecord[]): Promise<Buffer> {
  const columns = headers.map((header) => tableColumn([header], undefined));
  return buffer(Readable.from(format.write({ title, columns, timeZone: 'UTC' }, [records])));
}
