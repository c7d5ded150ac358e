import { gettext, ngettext } from '../../../query';
import { isBlank } from '../reading/cell';
import type { FileRow } from '../reading/file';
import { SOURCE, type GridRow } from '../reading/grid';
import { rowFilter, type ReadingOptions } from '../reading/options';
import { listRows } from '../reading/problem';
import { CaptionFinder } from './captions';
import { shapeOf, widthOf } from './row-shape';
import { TotalFinder } from './totals';

/** What the layout needs to know about a column of the import. */
export interface LayoutColumn {
  readonly name: string;
  /** Whether its numbers identify something, so that a total would not have one. */
  readonly isIdentifying: boolean;
  readonly isText: boolean;
  readonly isRequired: boolean;
}

type Remark = 'skipped' | 'total' | 'caption' | 'keptTotal' | 'keptCaption' | 'hidden';
type Kind = Exclude<Remark, 'skipped' | 'hidden'> | 'unsureTotal' | 'unsureCaption';

const NOTES: Record<Remark, (count: number, rows: { rows: string }) => string> = {
  skipped: (count, rows) => ngettext('Row {rows} is skipped.', 'Rows {rows} are skipped.', count, rows),
  total: (count, rows) =>
    ngettext(
      'Row {rows} is a total, and is left out. To import it, set the option keepRows.',
      'Rows {rows} are totals, and are left out. To import them, set the option keepRows.',
      count,
      rows,
    ),
  caption: (count, rows) =>
    ngettext(
      'Row {rows} is a heading or a note, and is left out. To import it, set the option keepRows.',
      'Rows {rows} are headings or notes, and are left out. To import them, set the option keepRows.',
      count,
      rows,
    ),
  keptTotal: (count, rows) =>
    ngettext(
      'Row {rows} looks like a total, but is read as data. To leave it out, set the option skipRows.',
      'Rows {rows} look like totals, but are read as data. To leave them out, set the option skipRows.',
      count,
      rows,
    ),
  keptCaption: (count, rows) =>
    ngettext(
      'Row {rows} has only one value, and is read as data. To leave it out, set the option skipRows.',
      'Rows {rows} have only one value, and are read as data. To leave them out, set the option skipRows.',
      count,
      rows,
    ),
  hidden: (count, rows) =>
    ngettext(
      'Row {rows} is hidden, and is read too. To leave it out, set the option skipRows.',
      'Rows {rows} are hidden, and are read too. To leave them out, set the option skipRows.',
      count,
      rows,
    ),
};

/**
 * Tells the rows of data from the totals, headings and footnotes around them. `see` is first called with every row,
 * and then `decide`. It works on the rows that `readRows` returns, so that hook sees them all.
 */
export class Layout {
  readonly #totals = new TotalFinder();
  readonly #captions: CaptionFinder;
  readonly #identifying: ReadonlySet<string>;
  readonly #isSkipped: (row: number) => boolean;
  readonly #isKept: (row: number) => boolean;
  readonly #kinds = new Map<number, Kind>();
  readonly #remarks = new Map<Remark, number[]>();

  constructor(columns: readonly LayoutColumn[], { skipRows, keepRows }: ReadingOptions) {
    [this.#isSkipped, this.#isKept] = [rowFilter(skipRows), rowFilter(keepRows)];
    this.#identifying = new Set(columns.flatMap(({ name, isIdentifying }) => (isIdentifying ? name : [])));
    this.#captions = new CaptionFinder((only) =>
      columns.every(({ name, isText, isRequired }) => (name === only ? isText : !isRequired)),
    );
  }

  see(row: GridRow): void {
    const source = row[SOURCE];
    if (!source) return;
    const shape = shapeOf(source, this.#identifying);
    // The hook has spread the row's one cell over several columns.
    if (widthOf(shape) === 1 && Object.values(row.cells).filter((cell) => !isBlank(cell)).length > 1) return;
    this.#totals.see(shape);
    this.#captions.see(shape);
  }

  decide(): void {
    const kinds = this.#kinds;
    for (const [row, decision] of this.#totals.decisions())
      kinds.set(row, decision === 'total' ? decision : `${decision}Total`);
    for (const [row, decision] of this.#captions.decisions(this.#totals.sectionNames))
      kinds.set(row, decision === 'caption' ? decision : `${decision}Caption`);
  }

  /** Whether the option `skipRows` names `row`. */
  isSkipped({ number }: FileRow): boolean {
    return this.#isSkipped(number);
  }

  /**
   * Returns `row` if it is data, and with a `fault` if that cannot be told. A row whose key is stored is always data.
   */
  admit(row: GridRow, isStored: () => boolean): FileRow | undefined {
    const { number, [SOURCE]: source } = row;
    const found = this.#isKept(number) ? undefined : this.#kinds.get(number);
    const kind = this.#isSkipped(number) ? 'skipped' : found && (source?.isMerged || !isStored()) ? found : undefined;
    if (kind === 'unsureTotal' || kind === 'unsureCaption') return { ...row, fault: doubtAbout(number, kind) };
    if (kind) this.#remark(kind, number);
    if (kind === 'skipped' || kind === 'total' || kind === 'caption') return undefined;
    if (source?.line.isHidden) this.#remark('hidden', number);
    return row;
  }

  /** Whether `admit` may have refused a row that an option would settle. */
  get hasDoubts(): boolean {
    return [...this.#kinds.values()].some((kind) => kind.startsWith('unsure'));
  }

  /** Says which rows `admit` has left out, and what it has assumed. */
  notes(): string[] {
    return [...this.#remarks].map(([remark, rows]) => NOTES[remark](rows.length, { rows: listRows(rows) }));
  }

  #remark(remark: Remark, row: number): void {
    const rows = this.#remarks.get(remark) ?? [];
    this.#remarks.set(remark, rows);
    rows.push(row);
  }
}

function doubtAbout(number: number, kind: Kind): string {
  const row = String(number);
  const finding =
    kind === 'unsureTotal' ? gettext('This row may be a total.') : gettext('This row may be a heading or a note.');
  return `${finding} ${gettext('Set the option skipRows to {row} to leave it out, or keepRows to {row} to import it.', { row })}`;
}
