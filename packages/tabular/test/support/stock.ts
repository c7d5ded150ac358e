// A stock list in memory, and workbooks with exact control over their XML.
import { buffer } from 'node:stream/consumers';
import { Choices, memory } from 'express-cbv';
import { ZipFile } from 'yazl';
import { errorsOf, serveTables } from './tables';

export class Item {
  id!: number;
  @Choices({ 1: 'Low', 2: 'Very high' }) priority?: number;
}

export const fields = {
  ...{ name: 'text', code: 'text', qty: 'integer', price: 'decimal', netPrice: 'decimal', rate: 'decimal' },
  ...{ weight: 'float', status: 'text', priority: 'integer' },
} as const;

export const columns = [
  { name: 'name', required: true },
  ...['code', 'qty'].map((name) => ({ name, required: false })),
  { name: 'price', required: false, scale: 2 },
  ...['netPrice', { name: 'rate', scale: 4 }, 'weight', 'priority'],
  { name: 'status', choices: ['on_hold', 'backOrder', 'A+', { value: 'x', label: 'Sold out' }] },
];

/** Imports `file`. `stored` has the values of `column`, joined with bars. */
export async function importStock(file: string | Buffer | Promise<Buffer>, column = 'name', query = '', more = {}) {
  const rows: any[] = [];
  const app = serveTables(memory([{ model: Item, rows, fields }]), { model: Item, columns }, more);
  const reply = await app.upload(await file, query);
  return {
    stored: rows.map((row) => row[column] ?? '').join('|'),
    notes: reply.body.notes.join('\n') as string,
    errors: errorsOf(reply).join('\n'),
  };
}

/** `xml` is the inside of an inline string's cell. */
type Cell = string | number | null | { value?: string | number; format?: string; formula?: string; xml?: string };
type Row = Cell[] | { cells: Cell[]; bold?: boolean; hidden?: boolean };

export function sheet(rows: Row[], merges: string[] = []) {
  const escape = (text: unknown) => String(text).replace(/[&<"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const [formats, styles] = [[] as string[], ['<xf numFmtId="0" fontId="0"/>']];
  const cellXml = (cell: Cell, reference: string, bold: boolean) => {
    if (cell === null) return '';
    const { value, format, formula, xml }: Exclude<Cell, string | number | null> =
      typeof cell === 'object' ? cell : { value: cell };
    const isCustom = format !== undefined && !format.startsWith('id ');
    const id = isCustom
      ? 163 + formats.push(`<numFmt numFmtId="${164 + formats.length}" formatCode="${escape(format)}"/>`)
      : 0;
    const style = styles.push(`<xf numFmtId="${id || (format?.slice(3) ?? 0)}" fontId="${Number(bold)}"/>`) - 1;
    const start = `<c r="${reference}" s="${style}"`;
    if (typeof value === 'number') return `${start}>${formula ? `<f>${formula}</f>` : ''}<v>${value}</v></c>`;
    return `${start} t="inlineStr">${xml ?? `<is><t>${escape(value)}</t></is>`}</c>`;
  };
  const lines = rows.map((row, index) => {
    const { cells, bold = false, hidden = false } = Array.isArray(row) ? { cells: row } : row;
    const content = cells.map((cell, column) => cellXml(cell, `${'ABCDEFGH'[column]}${index + 1}`, bold));
    return `<row r="${index + 1}" hidden="${hidden}">${content.join('')}</row>`;
  });
  const link = (type: string, target: string) => `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`;
  const parts = {
    '_rels/.rels': `<r>${link('officeDocument', '/xl/workbook.xml')}</r>`,
    'xl/_rels/workbook.xml.rels': `<r>${link('worksheet', 's.xml')}${link('styles', 'y.xml')}</r>`,
    'xl/workbook.xml': '<workbook><sheet name="A" r:id="worksheet"/></workbook>',
    'xl/y.xml': `<s>${formats.join('')}<fonts><font/><font><b/></font></fonts><cellXfs>${styles.join('')}</cellXfs></s>`,
    'xl/s.xml': `<w>${lines.join('')}${merges.map((range) => `<mergeCell ref="${range}"/>`).join('')}</w>`,
  };
  const file = new ZipFile();
  for (const [path, text] of Object.entries(parts)) file.addBuffer(Buffer.from(text), path);
  file.end();
  return buffer(file.outputStream);
}
