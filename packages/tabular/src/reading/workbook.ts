import { posix } from 'node:path';
import { gettext } from '../../../query';
import { fromXmlText } from '../spreadsheet';
import { Archive, type XmlReader } from './archive';
import { MAX_COLUMNS, type Cell, type Line } from './cell';
import { GENERAL, numberFormat, type NumberFormat } from './number-format';
import { FileProblem } from './problem';

const DAYS_FROM_1900_TO_1904 = 1462;
const MAX_STRINGS = 10_000_000;

/** A vertically merged range, in which only the first cell holds the value. */
export interface Merge {
  readonly column: number;
  readonly row: number;
}

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** `onMerge` is called after the last line, because a sheet lists its merged ranges at the end. */
  lines(onMerge?: (merge: Merge) => void): AsyncIterable<readonly Line[]>;
}

/** The workbook-level data that the cells of a sheet refer to. */
interface Shared {
  readonly strings: readonly string[];
  /** The number format of each style. */
  readonly formats: readonly NumberFormat[];
  readonly firstSerial: number;
}

export async function sheetsOf(bytes: Buffer, maxUnpackedBytes: number): Promise<Sheet[]> {
  const archive = await Archive.open(bytes, maxUnpackedBytes);
  const book = (await relationsOf(archive, '')).find(({ type }) => type === 'officeDocument')?.path ?? '';
  if (!archive.has(book) || !/workbook[^/]*\.xml$/i.test(book)) {
    throw new FileProblem(
      archive.has('content.xml')
        ? gettext('The file is an OpenDocument file, not an XLSX workbook. Save it as XLSX or CSV.')
        : gettext('The file is an archive or a document, not an XLSX workbook. Save it as XLSX or CSV.'),
    );
  }
  const relations = await relationsOf(archive, book);
  const pathOf = (kind: string): string => relations.find(({ type }) => type === kind)?.path ?? '';
  const tags = await tagsIn(archive, book, /^(sheet|workbookPr)$/);
  const shared = {
    strings: await stringsIn(archive, pathOf('sharedStrings')),
    formats: await formatsIn(archive, pathOf('styles')),
    firstSerial: tags.some(({ date1904 }) => date1904 === '1' || date1904 === 'true') ? DAYS_FROM_1900_TO_1904 : 0,
  };
  return tags.flatMap(({ name, state = 'visible', ...others }) => {
    const id = Object.entries(others).find(([attribute]) => attribute.endsWith(':id'))?.[1];
    const { path = '', type } = relations.find((relation) => relation.id === id) ?? {};
    if (name === undefined || type !== 'worksheet') return [];
    return {
      name,
      isHidden: state !== 'visible',
      lines: (onMerge) => linesIn(archive, path, new SheetReader(shared, onMerge)),
    };
  });
}

async function* linesIn(archive: Archive, path: string, reader: SheetReader): AsyncGenerator<Line[]> {
  for await (const { lines } of archive.chunks(path, reader)) yield lines.splice(0);
}

/** Collects the text of a string, without its phonetic hints. */
class TextReader implements XmlReader {
  protected collected: string | undefined;
  #isWanted = false;
  #isNote = false;

  open(name: string, _attributes: Readonly<Record<string, string | undefined>>): void {
    if (name === 'rPh') this.#isNote = true;
    this.#isWanted = (name === 't' || name === 'v') && !this.#isNote;
    if (name === 't') this.collected ??= '';
  }

  text(text: string): void {
    if (this.#isWanted) this.collected = (this.collected ?? '') + text;
  }

  close(name: string): void {
    if (name === 'rPh') this.#isNote = false;
    this.#isWanted = false;
  }
}

class StringsReader extends TextReader {
  readonly strings: string[] = [];

  override close(name: string): void {
    super.close(name);
    if (name !== 'si') return;
    if (this.strings.push(fromXmlText(this.collected ?? '')) > MAX_STRINGS) throw new Error('It has too many texts.');
    this.collected = undefined;
  }
}

class SheetReader extends TextReader {
  readonly lines: Line[] = [];
  #line: { number: number; cells: (Cell | undefined)[] } = { number: 0, cells: [] };
  #cell: Readonly<Record<string, string | undefined>> = {};
  #column = -1;
  #hasFormula = false;

  constructor(
    private readonly shared: Shared,
    private readonly onMerge?: (merge: Merge) => void,
  ) {
    super();
  }

  override open(name: string, attributes: Readonly<Record<string, string | undefined>>): void {
    super.open(name, attributes);
    if (name === 'mergeCell') this.#merge(attributes.ref ?? '');
    if (name === 'f') this.#hasFormula = true;
    if (name === 'row')
      [this.#line, this.#column] = [{ number: Number(attributes.r) || this.#line.number + 1, cells: [] }, -1];
    if (name !== 'c') return;
    this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
    [this.#cell, this.collected, this.#hasFormula] = [attributes, undefined, false];
  }

  override close(name: string): void {
    super.close(name);
    if (name === 'row') this.lines.push(this.#line);
    const cell = name === 'c' ? this.#value() : '';
    if (cell === '') return;
    if (!(this.#column >= 0 && this.#column < MAX_COLUMNS)) throw new Error('A cell is outside its sheet.');
    this.#line.cells[this.#column] = cell;
  }

  #merge(range: string): void {
    const [row, last] = range.match(/\d+/g) ?? [];
    if (last !== undefined && last !== row) this.onMerge?.({ column: columnOf(range), row: Number(row) });
  }

  #value(): Cell {
    const { t: type = 'n', s: style } = this.#cell;
    const { collected: text, shared } = this;
    if (text === undefined)
      return this.#hasFormula && type !== 'str' ? { kind: 'error', text: gettext('a formula with no result') } : '';
    if (type === 's')
      return shared.strings[Number(text)] ?? { kind: 'error', text: gettext('a text that the workbook has lost') };
    if (type === 'b') return text === '0' ? 'false' : 'true';
    if (type === 'e') return { kind: 'error', text: gettext('the error {code}', { code: text }) };
    if (type !== 'n') return fromXmlText(text);
    return (shared.formats[Number(style ?? 0)] ?? GENERAL)(text, shared.firstSerial);
  }
}

async function stringsIn(archive: Archive, path: string): Promise<string[]> {
  const reader = new StringsReader();
  await archive.read(path, reader);
  return reader.strings;
}

async function formatsIn(archive: Archive, path: string): Promise<NumberFormat[]> {
  const tags = await tagsIn(archive, path, /^(numFmt|cellXfs|xf|dxfs)$/);
  const start = tags.findIndex(({ tag }) => tag === 'cellXfs');
  const own = new Map(
    tags
      .slice(0, start)
      .flatMap(({ numFmtId = '', formatCode }) => (formatCode ? [[numFmtId, numberFormat(numFmtId, formatCode)]] : [])),
  );
  return tags
    .slice(start)
    .filter(({ tag }) => tag === 'xf')
    .map(({ numFmtId = '0' }) => own.get(numFmtId) ?? numberFormat(numFmtId));
}

/** Returns the relationships of the part at `path`. */
async function relationsOf(archive: Archive, path: string): Promise<{ id?: string; type?: string; path: string }[]> {
  const folder = posix.dirname(path);
  const tags = await tagsIn(archive, posix.join(folder, '_rels', `${posix.basename(path)}.rels`), /^Relationship$/);
  return tags.map(({ Id, Type, Target = '' }) => ({
    id: Id,
    type: Type?.split('/').at(-1),
    path: Target.startsWith('/') ? Target.slice(1) : posix.join(folder, Target),
  }));
}

/** Returns the attributes of each tag whose name matches `wanted`, with that name as `tag`. */
async function tagsIn(archive: Archive, path: string, wanted: RegExp): Promise<Record<string, string | undefined>[]> {
  const tags: Record<string, string | undefined>[] = [];
  await archive.read(path, {
    open(tag, attributes) {
      if (wanted.test(tag) && tags.push({ ...attributes, tag }) > 200_000)
        throw new Error('It has too many styles or sheets.');
    },
  });
  return tags;
}

/** Returns the zero-based column of a cell reference: 1 for `B7`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0; reference.charCodeAt(index) >= 65; index++)
    column = column * 26 + reference.charCodeAt(index) - 64;
  return column - 1;
}
