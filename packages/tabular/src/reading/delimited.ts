import { unguarded } from '../cell-text';
import { library } from '../libraries';
import { MAX_COLUMNS, type Line } from './cell';
import { firstLines, type Headings } from './header';
import { FileProblem } from './problem';

const DELIMITERS = [',', ';', '\t', '|'];
const PIECE_BYTES = 64 * 1024;
const MAX_ROW_LENGTH = 4 * 1024 * 1024;

/** A file of cells with a mark between them. */
export interface Delimited {
  readonly delimiter: string;
  lines(): AsyncIterable<readonly Line[]>;
}

/** The delimiter is the one that a `sep=` line names, else the one with which a row names the most columns. */
export async function openDelimited(text: string, headings: Headings): Promise<Delimited> {
  const [hint = '', named] = /^"?sep=(.)"?[,;\t ]*(?:\r\n?|\n)/i.exec(text) ?? [];
  const bytes = Buffer.from(text.slice(hint.length));
  let best = { delimiter: named ?? ',', score: 0 };
  for (const delimiter of named ? [] : DELIMITERS) {
    const sample = parse(bytes.subarray(0, PIECE_BYTES), delimiter, true);
    const { score } = headings.bestOf(await firstLines(untilError(sample)));
    if (score > best.score) best = { delimiter, score };
  }
  return { delimiter: best.delimiter, lines: () => linesOf(bytes, best.delimiter) };
}

/** A quote inside a bare cell, as in `5" disk`, is text. Only such a file is read leniently, since that hides a stray quote. */
async function* linesOf(bytes: Buffer, delimiter: string): AsyncGenerator<Line[]> {
  let row = 0;
  for (const isLenient of [false, true]) {
    try {
      for await (const lines of parse(bytes, delimiter, isLenient)) {
        yield lines.filter(({ number }) => number > row);
        row = Math.max(row, lines.at(-1)?.number ?? 0);
      }
      return;
    } catch (error) {
      if ((error as { code?: string }).code !== 'INVALID_OPENING_QUOTE' || isLenient) throw explained(error, row + 1);
    }
  }
}

async function* parse(bytes: Buffer, delimiter: string, isLenient: boolean): AsyncGenerator<Line[]> {
  let lines: Line[] = [];
  let number = 0;
  const parser = library('csv-parse').parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: isLenient,
    trim: true,
    // Empty cells have no size, so a row of nothing else would have no limit.
    ignore_last_delimiters: MAX_COLUMNS,
    max_record_size: MAX_ROW_LENGTH,
  });
  // The rows are taken as they are parsed, so that those before a fault are not lost with the stream.
  parser.push = (cells: string[] | null): boolean =>
    !cells || lines.push({ number: ++number, cells: cells.map(unguarded) }) > 0;
  parser.on('error', () => undefined);
  for (let start = 0; start < bytes.length + PIECE_BYTES; start += PIECE_BYTES) {
    const error = await new Promise<Error | null | undefined>((resolve) =>
      start < bytes.length ? parser.write(bytes.subarray(start, start + PIECE_BYTES), resolve) : parser.end(resolve),
    );
    yield lines;
    lines = [];
    if (error) throw error;
  }
}

async function* untilError(batches: AsyncIterable<Line[]>): AsyncGenerator<Line[]> {
  try {
    yield* batches;
  } catch {
    // A wrong delimiter, or the end of a sample, may well be one.
  }
}

function explained(error: unknown, row: number): unknown {
  const { code } = error as { code?: string };
  if (code === 'CSV_QUOTE_NOT_CLOSED')
    return new FileProblem('A quote opens in this row and is never closed. The file may be cut short.', { row });
  if (code === 'CSV_MAX_RECORD_SIZE')
    return new FileProblem('This row is over 4 MB long. A quote may not be closed.', { row });
  if (code?.startsWith('CSV_'))
    return new FileProblem('A cell of this row has text after its closing quote. Inside quotes, write a quote as "".', {
      row,
    });
  return error;
}
