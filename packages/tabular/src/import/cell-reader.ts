import { wallClock } from '../../../fields';
import { isNullish, isRecord, type Awaitable } from '../../../query';
import { cellText, itemsIn } from '../cell-text';
import type { FileNotation } from '../notation/file-notation';
import { Notation } from '../notation/notation';
import { isBlank, textOfCell, normalizeText, type Cell } from '../reading/cell';
import type { ImportColumn } from './import-columns';
import type { RowFinder } from './row-finder';

/** Reads the cells of one column. */
export class CellReader {
  readonly notation: Notation;
  /** For a relation, finds the related rows. */
  finder?: RowFinder;

  constructor(
    readonly column: ImportColumn,
    file: FileNotation,
    private readonly timeZone: string,
  ) {
    this.notation = new Notation(column.name, column.spec ?? column.rules, file, column.choices);
  }

  /**
   * Whether `cell` matches what an export of `row` contains. If so, the value is kept without validation or
   * normalization.
   */
  isUntouched(cell: Cell, row: unknown): boolean {
    const { spec, isMany } = this.column;
    const stored = this.column.read(row);
    const type = isMany ? undefined : spec?.type;
    if (typeof cell === 'object' && cell.kind === 'json') return JSON.stringify(cell.value) === JSON.stringify(stored);
    if (typeof cell === 'object' && cell.kind === 'moment' && type === 'instant')
      return typeof stored === 'string' && cell.text === wallClock(new Date(stored), this.timeZone);
    const shown = type === 'text' && typeof cell === 'object' ? cell.shown : undefined;
    const [text, storedText] = [shown ?? textOfCell(cell), cellText(stored, type)];
    if (typeof cell === 'string' && text.includes('.') && this.notation.hasDecimalCommas) return false;
    return text === storedText || (spec?.trim !== false && normalizeText(text) === normalizeText(storedText));
  }

  /** Converts `cell` to the input for its field's validation. `undefined` means the default, or no change. */
  rawOf(cell: Cell): unknown {
    const { rules, isMany } = this.column;
    const exact = this.#exactReference(cell);
    if (exact !== undefined && this.finder?.has(exact)) return exact;
    const json = typeof cell === 'object' && cell.kind === 'json' ? cell : undefined;
    if (!isBlank(cell) || isRecord(json?.value)) return isMany ? this.#itemsOf(cell) : this.notation.read(cell);
    if (json?.value === '' && rules.type === 'text' && rules.allowBlank) return '';
    if (isMany || (rules.type === 'list' && (Array.isArray(json?.value) || !rules.allowNull))) return [];
    if (rules.allowNull) return null;
    return rules.type === 'text' && rules.allowBlank ? '' : undefined;
  }

  /** Returns `cell` as a value that means the same in a file of its own, where the other rows give no hints. */
  portable(cell: Cell): string | number {
    try {
      const { spec, isMany } = this.column;
      const isPlain = isMany || isBlank(cell) || /^(json|object|list|boolean)$/.test(spec?.type ?? '');
      const text = isPlain ? textOfCell(cell) : cellText(this.notation.read(cell));
      if (!this.notation.isNumeric) return text;
      if (typeof cell === 'object' && cell.kind === 'number') return Number(text);
      // A fourth decimal tells `1.125` from a thousand.
      return text.replace(/\.\d{3}$/, '$&0').replace('.', this.notation.hasDecimalCommas ? ',' : '.');
    } catch {
      return textOfCell(cell);
    }
  }

  /** Returns the references to related rows in `cell`. An invalid cell is reported later, with its row. */
  referencesIn(cell: Cell | undefined): unknown[] {
    if (cell === undefined) return [];
    try {
      const raw = this.rawOf(cell);
      if (this.column.isMany) return (raw as unknown[] | undefined) ?? [];
      return [this.#exactReference(cell), raw].filter((reference) => !isNullish(reference));
    } catch {
      return [];
    }
  }

  /**
   * Returns the related rows that `raw` refers to. `beforeGivingUp` saves pending rows, which the file may refer to.
   */
  related(raw: unknown, beforeGivingUp: (() => Promise<void>) | undefined): Awaitable<unknown> {
    const { finder, column } = this;
    const references = column.isMany ? (raw as unknown[]) : [raw];
    const find = (): unknown =>
      column.isMany ? [...new Set(references.map((item) => finder?.get(item)))] : finder?.get(raw);
    if (!beforeGivingUp || references.every((item) => finder?.has(item))) return find();
    return beforeGivingUp()
      .then(() => finder?.load(references))
      .then(find);
  }

  /**
   * Returns the text of `cell` before it is normalized, or its number without the format, if that is another text. A
   * stored row that has exactly this text comes first.
   */
  exactText(cell: Cell): string | undefined {
    const { spec, isMany } = this.column;
    if (isMany || spec?.type !== 'text') return undefined;
    const text = textOfCell(cell);
    const shown = typeof cell === 'object' && cell.kind === 'number' ? cell.shown : undefined;
    // Leading zeros and literals make another code, but separators of thousands and trailing zeros do not.
    const isSameNumber =
      shown !== undefined && !/^0\d/.test(shown) && Number(shown.replaceAll(',', '')) === Number(text);
    return (isSameNumber ? text !== shown : text !== normalizeText(text)) ? text : undefined;
  }

  #exactReference(cell: Cell): string | undefined {
    return this.finder && this.exactText(cell);
  }

  #itemsOf(cell: Cell): unknown[] {
    const value = typeof cell === 'object' && cell.kind === 'json' ? cell.value : undefined;
    return Array.isArray(value) ? value : itemsIn(normalizeText(textOfCell(cell)));
  }
}
