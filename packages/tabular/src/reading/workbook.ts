import { posix } from 'node:path';
import { fromXmlText, wallOf } from '../spreadsheet';
import { Archive, type XmlReader } from './archive';
import type { Cell, Line } from './cell';
import { FileProblem } from './problem';

/** The built-in formats that show a date or a time, those of East Asia included. */
const DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;
const DAYS_FROM_1900_TO_1904 = 1462;
const MOST_COLUMNS = 16_384;
const MOST_STRINGS = 10_000_000;

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  lines(): AsyncIterable<readonly Line[]>;
}

/** What the cells of a sheet refer to. */
interface Shared {
  readonly strings: readonly string[];
  /** For each style, whether it shows its number as a date. */
  readonly isDate: readonly boolean[];
  readonly firstSerial: number;
}

export async function sheetsOf(bytes: Buffer, maxUnpackedBytes: number): Promise<Sheet[]> {
  const archive = await Archive.open(bytes, maxUnpackedBytes);
  const book = (await relationsOf(archive, '')).find(({ type }) => type === 'officeDocument')?.path ?? '';
  if (!archive.has(book) || !/workbook[^/]*\.xml$/i.test(book)) {
    const kind = archive.has('content.xml') ? 'an OpenDocument file' : 'an archive or a document';
    throw new FileProblem(`The file is ${kind}, not an XLSX workbook. Save it as XLSX or CSV.`);
  }
  const relations = await relationsOf(archive, book);
  const pathOf = (kind: string): string => relations.find(({ type }) => type === kind)?.path ?? '';
  const tags = await tagsIn(archive, book, /^(sheet|workbookPr)$/);
  const shared = {
    strings: await stringsIn(archive, pathOf('sharedStrings')),
    isDate: await dateStylesIn(archive, pathOf('styles')),
    firstSerial: tags.some(({ date1904 }) => date1904 === '1' || date1904 === 'true') ? DAYS_FROM_1900_TO_1904 : 0,
  };
  return tags.flatMap(({ name, state = 'visible', ...others }) => {
    const id = Object.entries(others).find(([attribute]) => attribute.endsWith(':id'))?.[1];
    const { path = '', type } = relations.find((relation) => relation.id === id) ?? {};
    if (name === undefined || type !== 'worksheet') return [];
    return { name, isHidden: state !== 'visible', lines: () => linesIn(archive, path, shared) };
  });
}

async function* linesIn(archive: Archive, path: string, shared: Shared): AsyncGenerator<Line[]> {
  const reader = new SheetReader(shared);
  for await (const _piece of archive.pieces(path, reader)) yield reader.lines.splice(0);
}

/** Gathers the text of a string, without the notes on its pronunciation. */
class TextReader implements XmlReader {
  protected gathered: string | undefined;
  #isWanted = false;
  #isNote = false;

  open(name: string, _attributes: Readonly<Record<string, string | undefined>>): void {
    if (name === 'rPh') this.#isNote = true;
    this.#isWanted = (name === 't' || name === 'v') && !this.#isNote;
    if (name === 't') this.gathered ??= '';
  }

  text(text: string): void {
    if (this.#isWanted) this.gathered = (this.gathered ?? '') + text;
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
    if (this.strings.push(fromXmlText(this.gathered ?? '')) > MOST_STRINGS) throw new Error('It has too many texts.');
    this.gathered = undefined;
  }
}

class SheetReader extends TextReader {
  readonly lines: Line[] = [];
  #line: { number: number; cells: (Cell | undefined)[] } = { number: 0, cells: [] };
  #cell: Readonly<Record<string, string | undefined>> = {};
  #column = -1;
  #hasFormula = false;

  constructor(private readonly shared: Shared) {
    super();
  }

  override open(name: string, attributes: Readonly<Record<string, string | undefined>>): void {
    super.open(name, attributes);
    if (name === 'f') this.#hasFormula = true;
    if (name === 'row')
      [this.#line, this.#column] = [{ number: Number(attributes.r) || this.#line.number + 1, cells: [] }, -1];
    if (name !== 'c') return;
    this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
    [this.#cell, this.gathered, this.#hasFormula] = [attributes, undefined, false];
  }

  override close(name: string): void {
    super.close(name);
    if (name === 'row') this.lines.push(this.#line);
    const cell = name === 'c' ? this.#value() : '';
    if (cell === '') return;
    if (!(this.#column >= 0 && this.#column < MOST_COLUMNS)) throw new Error('A cell is outside its sheet.');
    this.#line.cells[this.#column] = cell;
  }

  #value(): Cell {
    const { t: type = 'n', s: style } = this.#cell;
    const { gathered: text, shared } = this;
    if (text === undefined)
      return this.#hasFormula && type !== 'str' ? { kind: 'error', text: 'a formula with no result' } : '';
    if (type === 's')
      return shared.strings[Number(text)] ?? { kind: 'error', text: 'a text that the workbook has lost' };
    if (type === 'b') return text === '0' ? 'false' : 'true';
    if (type === 'e') return { kind: 'error', text: `the error ${text}` };
    if (type !== 'n') return fromXmlText(text);
    const serial = Number(text) + (Number(text) < 1 ? 0 : shared.firstSerial);
    const wall = shared.isDate[Number(style ?? 0)] ? wallOf(serial) : undefined;
    return wall ? { kind: 'moment', text: wall } : { kind: 'number', text };
  }
}

async function stringsIn(archive: Archive, path: string): Promise<string[]> {
  const reader = new StringsReader();
  await archive.read(path, reader);
  return reader.strings;
}

async function dateStylesIn(archive: Archive, path: string): Promise<boolean[]> {
  const tags = await tagsIn(archive, path, /^(numFmt|cellXfs|xf|dxfs)$/);
  const start = tags.findIndex(({ tag }) => tag === 'cellXfs');
  const codes = new Map(
    tags.slice(0, start).flatMap(({ numFmtId, formatCode }) => (formatCode ? [[numFmtId, formatCode]] : [])),
  );
  return tags
    .slice(start)
    .filter(({ tag }) => tag === 'xf')
    .map(({ numFmtId = '0' }) => {
      const code = codes.get(numFmtId)?.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
      return code === undefined ? DATE_FORMATS.test(numFmtId) : /[ymdhs]/i.test(code);
    });
}

/** The parts that the part at `path` refers to. */
async function relationsOf(archive: Archive, path: string): Promise<{ id?: string; type?: string; path: string }[]> {
  const folder = posix.dirname(path);
  const tags = await tagsIn(archive, posix.join(folder, '_rels', `${posix.basename(path)}.rels`), /^Relationship$/);
  return tags.map(({ Id, Type, Target = '' }) => ({
    id: Id,
    type: Type?.split('/').at(-1),
    path: Target.startsWith('/') ? Target.slice(1) : posix.join(folder, Target),
  }));
}

/** The attributes of each tag whose name is `wanted`, with that name as `tag`. */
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

/** `B7` is in column 1. */
function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0; reference.charCodeAt(index) >= 65; index++)
    column = column * 26 + reference.charCodeAt(index) - 64;
  return column - 1;
}
