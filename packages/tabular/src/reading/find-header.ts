// Finds the header among the first lines of a grid. It may stand below a title or a form, and take two rows.
import { gettext } from '../../../query';
import { isBlank, textOfCell, type Line, type Merge } from './cell';
import type { Headings } from './header';
import { FileProblem, OptionProblem } from './problem';

/** A unit below a header, such as `(kg)` or `[EUR]`. `(5)` is a negative number. */
const UNIT = /^\s*[([]\D{1,20}[)\]]\s*$/;

/** Wider rows are not tried as a header of two rows. */
const MAX_JOINED_WIDTH = 500;

export interface Header {
  readonly row: number;
  readonly lastRow: number;
  /** The header of each column. */
  readonly texts: readonly string[];
}

export function findHeader(lines: readonly Line[], merges: readonly Merge[], headings: Headings): Header {
  const tableLines = lines.filter((line) => !isFormLine(line, headings));
  const formLines = lines.filter((line) => !tableLines.includes(line));
  const line = headings.bestOf(tableLines).line ?? headings.bestOf(formLines).line;
  const single = line && { row: line.number, lastRow: line.number, texts: Array.from(line.cells, textOfCell) };
  // Where no row names a column alone, two rows may: "Unit" above "price".
  const pairs = lines.flatMap((upper, index) => {
    const lower = lines[index + 1];
    const isNear = !line || upper === line || lower === line;
    return lower?.number === upper.number + 1 && isNear ? (joinRows(upper, lower, merges, headings) ?? []) : [];
  });
  const [header] = [...(single ? [single] : []), ...pairs].sort(
    (a, b) => headings.countIn(b.texts) - headings.countIn(a.texts) || b.lastRow - a.lastRow,
  );
  if (!header) throw lines.length > 0 ? headings.noHeader() : new FileProblem(gettext('The file is empty.'));
  rejectEarlierTable(tableLines.filter(({ number }) => number < header.row).slice(0, -1), header, headings);
  return header;
}

/** Whether `line` has a label with its value, such as `Name:` and `Ann`. */
function isFormLine({ cells }: Line, headings: Headings): boolean {
  const texts = Object.values(cells).flatMap((cell) => textOfCell(cell).trim() || []);
  const isLabel = (text: string): boolean => text.endsWith(':');
  const [first = '', value] = texts;
  return isLabel(first) && (value === undefined || (!isLabel(value) && !headings.columnOf(value)));
}

/** Returns the header that two rows make together, unless the lower one could be data. */
function joinRows(upper: Line, lower: Line, merges: readonly Merge[], headings: Headings): Header | undefined {
  const width = Math.max(upper.cells.length, lower.cells.length);
  if (width > MAX_JOINED_WIDTH) return undefined;
  const texts: string[] = [];
  let [group, namesColumn] = ['', false];
  for (let index = 0; index < width; index++) {
    const [above, below] = [textOfCell(upper.cells[index]).trim(), textOfCell(lower.cells[index]).trim()];
    // A header that spans several columns is only in the first of them.
    group = above || group;
    const own = below === '' ? undefined : [`${group} ${below}`, below].find((text) => headings.columnOf(text));
    const isData = below !== '' && !UNIT.test(below) && own !== `${group} ${below}`;
    if (isData && headings.columnOf(above)) return undefined;
    namesColumn ||= own !== undefined;
    texts.push(own ?? (headings.columnOf(above) ? above : `${above} ${below}`.trim()));
  }
  const hasOnlyUnits = Object.values(lower.cells).every((cell) => isBlank(cell) || UNIT.test(textOfCell(cell)));
  const isMerged = merges.some(({ row, lastRow }) => row === upper.number && lastRow === lower.number);
  const isHeader = namesColumn || isMerged || (hasOnlyUnits && isBlank(lower.cells[0]));
  return isHeader && headings.countIn(texts) > 0 ? { row: upper.number, lastRow: lower.number, texts } : undefined;
}

/** What stands above the header is a title or a form, unless it could be another table. */
function rejectEarlierTable(above: readonly Line[], header: Header, headings: Headings): void {
  const { line } = headings.bestOf(above);
  if (!line || !headings.hasRequiredColumns(line) || isBlank(line.cells[1])) return;
  const lacksKey = (texts: readonly string[]): boolean => headings.keysMissingFrom(texts).length > 0;
  if (lacksKey(line.cells.map(textOfCell)) && !lacksKey(header.texts)) return;
  throw secondHeader(line.number, header.row);
}

export function secondHeader(first: number, second: number): OptionProblem {
  return new OptionProblem(
    gettext(
      'This row is a second header, after that in row {row}. Keep one table in a file, or set the option skipRows to {rows}.',
      { row: String(first), rows: `1-${String(second - 1)}` },
    ),
    { row: second },
  );
}
