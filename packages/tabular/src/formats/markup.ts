import { escapeHtml, tag } from '../../../core';
import { isRecord } from '../../../query';
import { cellText } from '../cell-text';
import { xmlText } from '../spreadsheet';
import { Format, type Table, type TableRecord } from './format';

/** Writes `<rows>` with a `<row>` for each record, and an element for each value. A null has `null="true"`. */
export class XMLFormat extends Format {
  readonly format = 'xml';
  readonly mediaType = 'application/xml';

  protected override header(): string {
    return '<?xml version="1.0" encoding="UTF-8"?>\n<rows>\n';
  }

  protected rows(records: readonly TableRecord[]): string {
    return records.map((record) => `${element('row', record)}\n`).join('');
  }

  protected override footer(): string {
    return '</rows>\n';
  }
}

/** Writes an HTML page with one table, for viewing in a browser. */
export class HTMLFormat extends Format {
  readonly format = 'html';
  readonly mediaType = 'text/html';

  protected override header({ title, columns }: Table): string {
    const headers = columns.map(({ label }) => tag('th', { scope: 'col' }, escapeHtml(label))).join('');
    const name = escapeHtml(title);
    return `<!doctype html>\n<meta charset="utf-8">\n<title>${name}</title>\n<table>\n<caption>${name}</caption>\n<thead><tr>${headers}</tr></thead>\n<tbody>\n`;
  }

  protected rows(records: readonly TableRecord[], { columns }: Table): string {
    const cells = (record: TableRecord): string =>
      columns.map((column) => `<td>${escapeHtml(column.textIn(record))}</td>`).join('');
    return records.map((record) => `<tr>${cells(record)}</tr>\n`).join('');
  }

  protected override footer(): string {
    return '</tbody>\n</table>\n';
  }
}

/** A name that is not a valid XML element name is written as `<field name="…">`. */
function element(name: string, value: unknown): string {
  const [start, end] = /^[a-z_][\w.-]*$/i.test(name) ? [name, name] : [`field name="${xmlText(name)}"`, 'field'];
  if (value === null || value === undefined) return `<${start} null="true"/>`;
  const parts = Array.isArray(value)
    ? value.map((item) => element('item', item))
    : isRecord(value)
      ? Object.entries(value).map(([key, inner]) => element(key, inner))
      : [xmlText(cellText(value))];
  return `<${start}>${parts.join('')}</${end}>`;
}
