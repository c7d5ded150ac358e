// The rows under the header of a sheet or of a delimited file.
import { isBlank, isEmpty, textOfCell, type Line } from './cell';
import type { FileRow, Opening, Rows } from './file';
import { firstLines, type Headings } from './header';
import { counted, FileProblem, quoted, tooManyRows } from './problem';
import type { Merge, Sheet } from './workbook';

/** A spreadsheet may save every row that it has, with nothing in them. */
const MAX_EMPTY_ROWS = 1_048_576;

/** How many columns without a header are watched for content. */
const MAX_UNHEADED = 20;

/** `isRagged` tells whether a row with the wrong number of cells is a sign that they have shifted. */
export async function openGrid(
  grid: Pick<Sheet, 'lines'>,
  { headings, maxRows }: Opening,
  isRagged: boolean,
  note: (text: string) => unknown,
): Promise<Rows> {
  const first = await firstLines(grid.lines());
  const header = headerAmong(first, headings);
  if (header !== first[0]) note(`The header is in row ${counted(header.number)}. What stands above it is not read.`);
  const headers = Array.from(header.cells, textOfCell);
  const names = namesOf(headers, headings, header.number);
  const places = names.flatMap((name, index) => (name === undefined ? [] : [[name, index] as const]));
  const unheaded = headers.flatMap((text, index) => (isBlank(text) ? index : [])).slice(0, MAX_UNHEADED);
  const needed = names.findLastIndex(Boolean) + 1;
  // Empty cells past the header are harmless only where every row has them.
  const widths = first.slice(first.indexOf(header) + 1).map(({ cells }) => cells.length);
  const widest = Math.max(headers.length, Math.min(...widths));

  const isHeader = ({ cells }: Line): boolean =>
    places.length > 1 && places.every(([, index]) => textOfCell(cells[index]) === headers[index]);
  const rowOf = ({ number, cells }: Line): FileRow => {
    const hasMore = cells.length > headers.length && !isBlank(cells.at(-1));
    const isShifted =
      isRagged && (cells.length < needed || cells.length > widest || !cells.slice(headers.length).every(isBlank));
    if (!isShifted && (hasMore || unheaded.some((index) => !isBlank(cells[index]))))
      note('A column that has no header is not read.');
    const row: FileRow = { number, cells: {}, fault: isShifted ? shiftOf(cells.length, headers.length) : undefined };
    for (const [name, index] of places) row.cells[name] = cells[index] ?? '';
    return row;
  };
  const refuseMerge = ({ row, column }: Merge): void => {
    if (row > header.number && names[column] !== undefined)
      throw new FileProblem('This cell is merged with the one below. Unmerge them, and give each row its value.', {
        row,
        column: names[column],
      });
  };
  return {
    ignoredColumns: new Set(headers.filter((text, index) => !names[index] && !isBlank(text))),
    async *rows() {
      let count = 0;
      for await (const lines of grid.lines(refuseMerge)) {
        for (const line of lines) {
          if (line.number > maxRows + MAX_EMPTY_ROWS) throw tooManyRows(maxRows);
          if (line.number <= header.number || isEmpty(line)) continue;
          if (++count > maxRows) throw tooManyRows(maxRows);
          if (isHeader(line)) note('A row that repeats the header is not read.');
          else yield rowOf(line);
        }
      }
    },
  };
}

/** What is above the header is taken for a title, unless it is a table of its own. */
function headerAmong(lines: readonly Line[], headings: Headings): Line {
  const { line: header } = headings.bestOf(lines);
  if (!header) throw lines.length > 0 ? headings.noHeader() : new FileProblem('The file is empty.');
  const { line: earlier } = headings.bestOf(lines.slice(0, Math.max(0, lines.indexOf(header) - 1)));
  if (!earlier || !headings.isWhole(earlier) || isBlank(earlier.cells[1])) return header;
  throw new FileProblem(
    `This row is a second header, after that in row ${counted(earlier.number)}. Keep one table in a file.`,
    { row: header.number },
  );
}

/** The column that each header names. */
function namesOf(headers: readonly string[], headings: Headings, row: number): (string | undefined)[] {
  const names = headers.map((text) => headings.columnOf(text));
  const twice = names.find((name, index) => name !== undefined && names.indexOf(name) < index);
  if (twice)
    throw new FileProblem(`The file has two columns for ${quoted(twice)}. Remove one.`, { row, column: twice });
  headings.requireNeeded(headers, row);
  return names;
}

function shiftOf(cells: number, headers: number): string {
  const cause = cells < headers ? 'It may be cut short.' : 'A cell that holds the separator must be in quotes.';
  return `This row has ${counted(cells)} ${cells === 1 ? 'cell' : 'cells'}, and the header ${counted(headers)}. ${cause}`;
}
