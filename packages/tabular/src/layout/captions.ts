// Finds section headings and footnotes. They are rows with one cell, but so is a row whose other values are empty.
import { widthOf, type RowShape } from './row-shape';
import { isTotalLabel, isWholeTotalLabel } from './totals';

const DECORATED = /:$|^([-=#*~_—]{2,}|#) ?\S|^[-=*_—]{3,}$/;

const FOOTNOTE = new RegExp(
  [
    String.raw`^(?:[*†‡¹²³©]|\(?[\da-c]\) |\[\d\])`,
    '^(?:not[ea]s?|n\\.?b\\.?|sources?|quellen?|hinweise?|anmerkung(?:en)?|stand|remarques?|fuente|fonte|bron|opmerking|källa|kilde|obs|merk) ?[:.]',
    '^(?:generated|exported|printed|prepared|last updated|erstellt am|gedruckt am|généré|imprimé|generado|end of report)(?: |:|$)',
    String.raw`^(?:page|seite|página) \d|^\(?\d+ (?:rows?|records?|items?|zeilen|lignes|filas)\b`,
  ].join('|'),
  'iu',
);

/** `unsure` refuses the row. `kept` imports it with a note. */
export type Verdict = 'caption' | 'unsure' | 'kept';

/** A row that has one cell, which is text. */
interface LoneRow {
  readonly shape: RowShape;
  readonly text: string;
  /** How many cells the rows up to the next lone row have, apart from the first of each. */
  cellsBelow: number;
}

export class CaptionFinder {
  readonly #rows: LoneRow[] = [];
  readonly #withOtherCells: number[] = [];
  #fullRows = 0;
  #lastFullRow = 0;
  #startsWithLoneRow = false;
  #hasBoldData = false;
  #hasGapsInData = false;
  #isAfterData = false;

  /** `isRecord` tells whether a row that only has the named column could be imported. */
  constructor(private readonly isRecord: (column: string) => boolean) {}

  see(shape: RowShape): void {
    const [[, text] = []] = shape.texts;
    const { line, isAfterGap, isMerged } = shape.source;
    if (widthOf(shape) === 1 && text !== undefined && (isMerged || !/^\d+$/.test(text))) {
      this.#startsWithLoneRow ||= this.#fullRows === 0;
      this.#rows.push({ shape, text, cellsBelow: 0 });
      this.#isAfterData = false;
      return;
    }
    if (hasOnlyCaption(shape)) this.#withOtherCells.push(shape.number);
    const above = this.#rows.at(-1);
    if (above) above.cellsBelow += widthOf(shape) - 1;
    const isData = !line.hasColumnSum && !((line.isBold ?? isAfterGap) && shape.texts.some(([, t]) => isTotalLabel(t)));
    this.#hasBoldData ||= isData && line.isBold === true;
    this.#hasGapsInData ||= isData && isAfterGap && this.#isAfterData;
    this.#isAfterData = isData;
    this.#fullRows++;
    this.#lastFullRow = shape.number;
  }

  /** Call it after the last row. `sectionNames` are the names that subtotals have, in lower case. */
  verdicts(sectionNames: ReadonlySet<string>): Map<number, Verdict> {
    const inBody = this.#rows.filter(({ shape }) => shape.number < this.#lastFullRow);
    const hasSections =
      this.#startsWithLoneRow && inBody.length > 1 && inBody.every(({ cellsBelow }) => cellsBelow > 1);
    const verdicts = new Map<number, Verdict>(this.#withOtherCells.map((row) => [row, 'unsure']));
    let isInFooter = false;
    for (const row of this.#rows) {
      const isAtEnd = row.shape.number > this.#lastFullRow;
      const verdict = this.#judge(row, sectionNames, isAtEnd ? isInFooter : hasSections);
      isInFooter = isAtEnd && verdict === 'caption';
      if (verdict) verdicts.set(row.shape.number, verdict);
    }
    return verdicts;
  }

  /** `isAmongCaptions` is true if the other lone rows suggest that this is one too. */
  #judge({ shape, text }: LoneRow, sectionNames: ReadonlySet<string>, isAmongCaptions: boolean): Verdict | undefined {
    const { line, names, isAfterGap, isMerged } = shape.source;
    if (isMerged) return 'caption';
    if (this.#fullRows === 0) return undefined;
    const column = names[shape.texts[0]?.[0] ?? 0];
    const isAtEnd = shape.number > this.#lastFullRow;
    const isApart = isAfterGap && !this.#hasGapsInData;
    const isSure =
      column === undefined ||
      (line.isBold === true && !this.#hasBoldData) ||
      DECORATED.test(text) ||
      sectionNames.has(text.toLowerCase()) ||
      (isAtEnd && (FOOTNOTE.test(text) || (isSentence(text) && (isApart || isAmongCaptions))));
    if (isSure) return 'caption';
    const isLikely = isApart || isAmongCaptions || isWholeTotalLabel(text) || FOOTNOTE.test(text);
    if (isLikely) return this.isRecord(column) || (isAtEnd && !isApart) ? 'unsure' : 'caption';
    return this.#rows.length <= this.#fullRows ? 'kept' : undefined;
  }
}

/** Whether a row's one imported cell reads as a caption. Its other cells may only number the rows. */
function hasOnlyCaption({ amounts, texts, source: { names } }: RowShape): boolean {
  const isImported = ([index]: readonly [number, unknown]): boolean => names[index] !== undefined;
  const [first, second] = amounts.some(isImported) ? [] : texts.filter(isImported);
  return first !== undefined && !second && first[1].endsWith(':') && names.filter(Boolean).length > 1;
}

function isSentence(text: string): boolean {
  const words = text.slice(0, 200).split(' ').length;
  return words > 5 || (words > 2 && /[.!]$/.test(text));
}
