// Finds the rows that add up other rows. A label alone proves nothing: "Total Recall" is a film.
import { MAX_WIDTH, widthOf, type RowShape } from './row-shape';

/** "Total" and "sum" in the ten languages whose dates and booleans are read. Each could also be a name. */
const PLAIN_WORD = 'total(?:s|e|i|t|es)?|totaa?l|totaux|totais|sum(?:me|ma|a)?|som(?:me|ma|a)?|gesamt|ergebnis';

/** These name nothing but a total. */
const SURE_WORD = [
  '(?:sub|sous|grand?|eind|hoved)[ -]?tota(?:a?l|ls|le)|total(?:e)? (?:g[eé]n[eé]rale?|geral|complessivo)',
  '(?:zwischen|gesamt|end|teil)(?:summe|ergebnis|betrag)|(?:del|total|slut|mellem)sum(?:ma)?|insgesamt|i alt',
].join('|');

const WORD = `(?:${SURE_WORD}|${PLAIN_WORD})`;
const LABEL = new RegExp(`^${WORD}(?![\\p{L}\\d])|[ :–-]${WORD}:?$`, 'iu');
const WHOLE_LABEL = new RegExp(`^${WORD} ?(?::|\\([^()]*\\):?)?$`, 'iu');
const PLAIN_LABEL = new RegExp(`^(?:${PLAIN_WORD})$`, 'iu');
const MAX_LABEL_LENGTH = 80;

/** How many of the latest section starts a subtotal may count from. */
const MAX_STARTS = 20;

/** `unsure` refuses the row. `kept` imports it with a note. */
export type Verdict = 'total' | 'unsure' | 'kept';

/** The sums of each column under each decimal mark, and how many rows they cover. */
interface Sums {
  readonly values: Float64Array;
  count: number;
}

/** `strong` cannot be a coincidence. `single` is a match with one row only. */
type Match = 'strong' | 'weak' | 'single' | undefined;

export class TotalFinder {
  /** The text of each subtotal's label, apart from the word for "total", in lower case. */
  readonly sectionNames = new Set<string>();
  readonly #verdicts = new Map<number, Verdict>();
  readonly #sums: Sums = { values: new Float64Array(2 * MAX_WIDTH), count: 0 };
  readonly #starts: Sums[] = [];
  /** The rows that are labelled as a total, but do not add up the rows above. */
  readonly #mismatches: { row: number; count: number; isPlain: boolean }[] = [];
  #leading?: RowShape;
  #previous?: RowShape;
  #heading = '';

  see(row: RowShape): void {
    const isLone = widthOf(row) === 1 && row.texts.length === 1;
    if (isLone) this.#heading = row.texts[0]?.[1].toLowerCase() ?? '';
    if (isLone || row.source.isAfterGap) this.#startSection();
    const verdict = row.amounts.length > 0 ? this.#judge(row) : undefined;
    if (verdict) this.#verdicts.set(row.number, verdict);
    if (verdict === 'total' || verdict === 'unsure') this.#startSection();
    else if (!isLone) this.#add(row);
  }

  /** Call it after the last row. */
  verdicts(): Map<number, Verdict> {
    const hasTotals = [...this.#verdicts.values()].includes('total');
    for (const { row, count, isPlain } of this.#mismatches) {
      const isLast = count === this.#sums.count - 1;
      this.#verdicts.set(row, isPlain && !hasTotals && (!isLast || count === 0) ? 'kept' : 'unsure');
    }
    if (this.#leading && this.#addsUpAllOthers(this.#leading)) this.#verdicts.set(this.#leading.number, 'total');
    return this.#verdicts;
  }

  #judge(row: RowShape): Verdict | undefined {
    const label = row.texts.find(([, text]) => isTotalLabel(text))?.[1];
    const { hasColumnSum } = row.source.line;
    if (label === undefined && !hasColumnSum && row.texts.length > 0) return undefined;
    const above = this.#previous?.texts ?? [];
    // A subtotal may repeat the name of its group, or a unit.
    const own = row.texts.filter(([at, text]) => text !== label && !above.some(([i, t]) => i === at && t === text));
    if (hasColumnSum) return own.length > (label === undefined ? 1 : 0) && this.#isFull(row) ? 'unsure' : 'total';
    if (label === undefined) return above.length > 0 ? this.#judgeUnlabelled(row) : undefined;
    const match = this.#match(row);
    if (own.length === 0)
      return WHOLE_LABEL.test(label) ? this.#judgeWord(row, label, match) : this.#judgePhrase(label, match);
    if (match === undefined || match === 'single') return undefined;
    return match === 'weak' && this.#isFull(row) ? 'kept' : 'unsure';
  }

  #judgeUnlabelled(row: RowShape): Verdict | undefined {
    const match = this.#match(row);
    return match === 'strong' ? 'total' : match === 'weak' ? 'unsure' : undefined;
  }

  /** The label is only the word: "Total". */
  #judgeWord(row: RowShape, label: string, match: Match): Verdict | undefined {
    const { count } = this.#sums;
    const countsRows = count > 1 && row.amounts.length === 1 && row.amounts[0]?.[1][0] === count && !this.#isFull(row);
    if (match ?? countsRows) return 'total';
    if (count === 0) this.#leading = row;
    this.#mismatches.push({ row: row.number, count, isPlain: PLAIN_LABEL.test(label) });
    return undefined;
  }

  /** The label has more words: "Total hardware", but also "Total Recall". */
  #judgePhrase(label: string, match: Match): Verdict | undefined {
    const name = label
      .replace(LABEL, '')
      .replace(/^[ :–-]+(?:(?:for|of|für|de) )?|[ :–-]+$/gi, '')
      .toLowerCase();
    const above = [this.#heading, ...(this.#previous?.texts ?? []).map(([, text]) => text.toLowerCase())];
    const namesSection = above.some((text) => text.replace(/:$/, '') === name);
    if (match === undefined) return namesSection ? 'unsure' : undefined;
    if (!namesSection && match !== 'strong') return match === 'weak' ? 'unsure' : undefined;
    this.sectionNames.add(name);
    return 'total';
  }

  /** Whether `row` has as many cells as the row of data before it. */
  #isFull(row: RowShape): boolean {
    return !this.#previous || widthOf(row) >= widthOf(this.#previous);
  }

  /** Compares the amounts of `row` with the sums since the top, and since the start of each section. */
  #match(row: RowShape): Match {
    const { values, count } = this.#sums;
    const matches = [undefined, ...this.#starts].map((start) =>
      matchOf(row, count - (start?.count ?? 0), (at) => (values[at] ?? 0) - (start?.values[at] ?? 0)),
    );
    return (['strong', 'weak', 'single'] as const).find((match) => matches.includes(match));
  }

  #addsUpAllOthers(row: RowShape): boolean {
    const { values, count } = this.#sums;
    return count > 2 && matchOf(row, count - 1, (at) => (values[at] ?? 0) / 2) !== undefined;
  }

  #add(row: RowShape): void {
    const { values } = this.#sums;
    for (const [index, [point, comma]] of row.amounts) {
      values[2 * index] = (values[2 * index] ?? 0) + (point || 0);
      values[2 * index + 1] = (values[2 * index + 1] ?? 0) + (comma || 0);
    }
    this.#sums.count++;
    this.#previous = row;
  }

  #startSection(): void {
    const { values, count } = this.#sums;
    if (count === (this.#starts.at(-1)?.count ?? 0)) return;
    if (this.#starts.push({ values: values.slice(), count }) > MAX_STARTS) this.#starts.shift();
  }
}

export function isTotalLabel(text: string): boolean {
  return text.length <= MAX_LABEL_LENGTH && LABEL.test(text);
}

export function isWholeTotalLabel(text: string): boolean {
  return text.length <= MAX_LABEL_LENGTH && WHOLE_LABEL.test(text);
}

/** Tells how well the amounts of `row` match the sums of `count` rows. */
function matchOf({ amounts }: RowShape, count: number, sumAt: (place: number) => number): Match {
  const matching = amounts.flatMap(([index, readings]) => {
    const amount = readings.find((reading, mark) => isClose(reading, sumAt(2 * index + mark), count));
    return amount ?? [];
  });
  if (count === 0 || matching.length === 0) return undefined;
  if (count === 1) return matching.length === amounts.length ? 'single' : undefined;
  const hasManyDigits = matching.some((amount) => String(amount).replace(/^[-0.]+|\.|0+$/g, '').length > 2);
  return matching.length > 1 || hasManyDigits ? 'strong' : 'weak';
}

/** A CSV file has each amount rounded to cents, while its total was worked out from the exact ones. */
function isClose(amount: number, sum: number, count: number): boolean {
  return amount !== 0 && Math.abs(amount - sum) <= Math.min(0.01 * Math.sqrt(count), Math.abs(amount) / 500);
}
