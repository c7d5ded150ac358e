// Reads the rows below the header of a sheet or a delimited file.
import { gettext, ngettext } from '../../../query';
import { isBlank, isEmpty, textOfCell, type Line } from './cell';
import type { FileRow, OpenOptions, Rows } from './file';
import { firstLines, type Headings } from './header';
import { formatCount, FileProblem, quoted, tooManyRows } from './problem';
import type { Merge, Sheet } from './workbook';

/** A spreadsheet may save all of its rows, even the empty ones. */
const MAX_EMPTY_ROWS = 1_048_576;

/** How many columns without a header are checked for content. */
const MAX_UNHEADED = 20;

/** If `isRagged` is true, a row with the wrong number of cells is reported as shifted. */
export async function openGrid(
  grid: Pick<Sheet, 'lines'>,
  { headings, maxRows }: OpenOptions,
  isRagged: boolean,
  note: (text: string) => unknown,
): Promise<Rows> {
  const first = await firstLines(grid.lines());
  const header = headerAmong(first, headings);
  if (header !== first[0])
    note(gettext('The header is in row {row}. What stands above it is not read.', { row: formatCount(header.number) }));
  const headers = Array.from(header.cells, textOfCell);
  const names = namesOf(headers, headings, header.number);
  const positions = names.flatMap((name, index) => (name === undefined ? [] : [[name, index] as const]));
  const unheaded = headers.flatMap((text, index) => (isBlank(text) ? index : [])).slice(0, MAX_UNHEADED);
  const needed = names.findLastIndex(Boolean) + 1;
  // Empty cells past the last header are only harmless if every row has them.
  const widths = first.slice(first.indexOf(header) + 1).map(({ cells }) => cells.length);
  const widest = Math.max(headers.length, Math.min(...widths));

  const isHeader = ({ cells }: Line): boolean =>
    positions.length > 1 && positions.every(([, index]) => textOfCell(cells[index]) === headers[index]);
  const rowOf = ({ number, cells }: Line): FileRow => {
    const hasMore = cells.length > headers.length && !isBlank(cells.at(-1));
    const isShifted =
      isRagged && (cells.length < needed || cells.length > widest || !cells.slice(headers.length).every(isBlank));
    if (!isShifted && (hasMore || unheaded.some((index) => !isBlank(cells[index]))))
      note(gettext('A column that has no header is not read.'));
    const row: FileRow = {
      number,
      cells: {},
      fault: isShifted ? shiftedRowMessage(cells.length, headers.length) : undefined,
    };
    for (const [name, index] of positions) row.cells[name] = cells[index] ?? '';
    return row;
  };
  const rejectMerge = ({ row, column }: Merge): void => {
    if (row > header.number && names[column] !== undefined)
      throw new FileProblem(
        gettext('This cell is merged with the one below. Unmerge them, and give each row its value.'),
        {
          row,
          column: names[column],
        },
      );
  };
  return {
    ignoredColumns: new Set(headers.filter((text, index) => !names[index] && !isBlank(text))),
    async *rows() {
      let count = 0;
      for await (const lines of grid.lines(rejectMerge)) {
        for (const line of lines) {
          if (line.number > maxRows + MAX_EMPTY_ROWS) throw tooManyRows(maxRows);
          if (line.number <= header.number || isEmpty(line)) continue;
          if (++count > maxRows) throw tooManyRows(maxRows);
          if (isHeader(line)) note(gettext('A row that repeats the header is not read.'));
          else yield rowOf(line);
        }
      }
    },
  };
}

/** Rows above the header are treated as a title, unless they are another table. */
function headerAmong(lines: readonly Line[], headings: Headings): Line {
  const { line: header } = headings.bestOf(lines);
  if (!header) throw lines.length > 0 ? headings.noHeader() : new FileProblem(gettext('The file is empty.'));
  const { line: earlier } = headings.bestOf(lines.slice(0, Math.max(0, lines.indexOf(header) - 1)));
  if (!earlier || !headings.hasRequiredColumns(earlier) || isBlank(earlier.cells[1])) return header;
  throw new FileProblem(
    gettext('This row is a second header, after that in row {row}. Keep one table in a file.', {
      row: formatCount(earlier.number),
    }),
    { row: header.number },
  );
}

/** Returns the column name for each header. */
function namesOf(headers: readonly string[], headings: Headings, row: number): (string | undefined)[] {
  const names = headers.map((text) => headings.columnOf(text));
  const duplicate = names.find((name, index) => name !== undefined && names.indexOf(name) < index);
  if (duplicate)
    throw new FileProblem(gettext('The file has two columns for {name}. Remove one.', { name: quoted(duplicate) }), {
      row,
      column: duplicate,
    });
  headings.requireColumns(headers, row);
  return names;
}

function shiftedRowMessage(cells: number, headers: number): string {
  const cause =
    cells < headers ? gettext('It may be cut short.') : gettext('A cell that holds the separator must be in quotes.');
  const finding = ngettext(
    'This row has {count} cell, and the header {headers}.',
    'This row has {count} cells, and the header {headers}.',
    cells,
    { headers: formatCount(headers) },
  );
  return `${finding} ${cause}`;
}
