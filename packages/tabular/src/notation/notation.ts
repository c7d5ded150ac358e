import { readJsonText } from '../../../core';
import { parseNumber, type DateOrder, type DecimalMark, type FieldSpec } from '../../../fields';
import { formatDecimal, gettext, joinWithAnd, ValidationError } from '../../../query';
import { itemsIn } from '../cell-text';
import { textOfCell, normalizeText, type Cell } from '../reading/cell';
import type { ReadingOptions } from '../reading/options';
import { OptionProblem, quoted } from '../reading/problem';
import { parseCellDate } from './dates';

const NUMERIC = /^(integer|bigint|float|decimal)$/;
const YES = /^(1[.,]0+|wahr|vrai|verdadero|verdadeiro|vero|waar|sant?|sann|ja|oui|s[ií]|sim)$/i;
const NO = /^(0[.,]0+|falsch|faux|falso|onwaar|falskt?|usann|nein|nee|ne[ij]|non|não)$/i;

/** A spreadsheet displays a number with this many digits as 1.23457E+11, and saves it that way in CSV. */
const ROUNDED_DIGITS = 12;
const ROUNDED_TEXT = /^\d([.,]\d{1,5})?E\+(1[1-9]|[2-9]\d)$/;

/** A spreadsheet keeps 15 significant digits. */
const FIRST_INEXACT = 1e15;

/** The settings and findings that all columns of a file share. */
export interface FileNotation extends ReadingOptions {
  readonly hasDecimalPoints: boolean;
  /** The decimal marks seen in unambiguous values. */
  readonly marks: Set<DecimalMark>;
}

/**
 * Detects how one column writes its numbers and dates, and parses its cells. `see` is first called with every cell, and
 * learns from the unambiguous ones. `read` then converts each cell to the input that an API field accepts.
 */
export class Notation {
  readonly #marks = new Set<DecimalMark>();
  readonly #orders = new Map<DateOrder, string>();
  readonly #isNumeric: boolean;

  constructor(
    private readonly spec: FieldSpec,
    private readonly file: FileNotation,
  ) {
    this.#isNumeric = NUMERIC.test(spec.type);
  }

  see(cell: Cell | undefined): void {
    const { type } = this.spec;
    const written = typeof cell === 'string' || (cell?.kind === 'json' && typeof cell.value === 'string');
    if (written && this.#isNumeric) {
      const [mark, other] = Object.keys(parseNumber(textOfCell(cell).trim())) as DecimalMark[];
      if (mark && !other) for (const marks of [this.#marks, this.file.marks]) marks.add(mark);
    } else if (written && (type === 'date' || type === 'instant')) {
      const { dmy, mdy } = parseCellDate(textOfCell(cell).trim());
      if (!dmy !== !mdy) this.#orders.set(dmy ? 'dmy' : 'mdy', textOfCell(cell));
    }
  }

  /** `cell` must not be blank. Throws a `FileProblem` if the value is ambiguous and the file does not resolve it. */
  read(cell: Cell): unknown {
    const { type, choices, trim = true } = this.spec;
    const kind = typeof cell === 'string' ? undefined : cell.kind;
    const text = normalizeText(textOfCell(cell));
    if (kind === 'error') throw new ValidationError(gettext('The cell holds {content}.', { content: text }));
    if (typeof cell === 'object' && cell.kind === 'json' && (typeof cell.value !== 'string' || type === 'json'))
      return type === 'json' ? exactJson(cell.value) : cell.value;
    if (this.#isNumeric) return this.#number(text, kind === 'number');
    if (type === 'date' || type === 'instant' || type === 'time') return this.#moment(serialFrom1900(cell) ?? text);
    if (type === 'boolean') return YES.test(text) || (NO.test(text) ? false : text);
    if (type === 'list') return itemsIn(text);
    if (type === 'json' || type === 'object') return exactJson(readJsonText(text));
    const shown = shownText(cell, text);
    if (choices) return choiceFor(shown, choices);
    return trim || kind === 'number' || kind === 'moment' ? shown : textOfCell(cell);
  }

  /** Whether the column uses decimal commas, so that a point is a thousands separator. */
  get hasDecimalCommas(): boolean {
    const { decimalMark, marks } = this.file;
    const known = this.#marks.size > 0 ? this.#marks : marks;
    return this.#isNumeric && (decimalMark ? decimalMark === ',' : known.has(',') && !known.has('.'));
  }

  #number(text: string, isTyped: boolean): string {
    const { type } = this.spec;
    const number = isTyped ? (type === 'float' ? text : plainNumber(text)) : this.#writtenNumber(text);
    if (number === undefined || !/^-?[\d.]+(e[+-]?\d{1,3})?$/i.test(number))
      throw new ValidationError(gettext('Give a number, with no unit.'));
    if (type === 'float') return number;
    const plain = formatDecimal(number);
    const isRounded = isTyped
      ? Math.abs(Number(plain)) >= FIRST_INEXACT
      : /e/i.test(number) && /^-?\d+0$/.test(plain) && plain.length >= ROUNDED_DIGITS;
    if (isRounded && type !== 'decimal') throw roundedError();
    return plain;
  }

  #writtenNumber(text: string): string | undefined {
    const candidates = parseNumber(text);
    const { '.': point, ',': comma } = candidates;
    const { decimalMark, marks, hasDecimalPoints } = this.file;
    if (decimalMark) return candidates[decimalMark as DecimalMark];
    if (point === undefined || comma === undefined || point === comma) return point ?? comma;
    const [known] = [this.#marks, marks].filter(({ size }) => size > 0);
    if (known?.size === 1) return known.has('.') ? point : comma;
    const isInteger = /^(integer|bigint)$/.test(this.spec.type);
    const wholes = isInteger ? [point, comma].filter((reading) => !formatDecimal(reading).includes('.')) : [];
    if (!known && hasDecimalPoints && text.includes('.') && wholes.length < 2) return point;
    if (wholes.length === 1) return wholes[0];
    throw new OptionProblem(
      gettext('{value} could be {first} or {second}. Set the option decimalMark to "." or ",".', {
        value: quoted(text),
        first: formatDecimal(point),
        second: formatDecimal(comma),
      }),
    );
  }

  #moment(text: string): string {
    const { type } = this.spec;
    const { firstYear, dateOrder } = this.file;
    const candidates = parseCellDate(text, Number(firstYear ?? 2000), dateOrder === 'ymd');
    const { dmy, mdy, time, hasShortYear } = candidates;
    if (type === 'time') return time !== undefined && !(dmy ?? mdy) ? time : text;
    if (!(dmy ?? mdy)) return text;
    const day = dmy === mdy ? dmy : candidates[this.#order(text)];
    if (hasShortYear && firstYear === undefined)
      throw new OptionProblem(
        gettext(
          '{value} does not tell its century. Set the option firstYear: with 1950, years are from 1950 to 2049. If the year is first, also set dateOrder to ymd.',
          { value: quoted(text) },
        ),
      );
    if (day === undefined)
      throw new ValidationError(
        this.#order(text) === 'dmy' ? gettext('Give the day first.') : gettext('Give the month first.'),
      );
    if (type === 'instant') return `${day}T${time ?? '00:00'}`;
    if (time === undefined || /^00:00:00(\.0+)?($|[Z+-])/.test(time)) return day;
    throw new ValidationError(gettext('Give a date without a time.'));
  }

  #order(text: string): DateOrder {
    const [only, other] = this.#orders.keys();
    if (this.file.dateOrder === 'ymd') throw new ValidationError(gettext('Give the year first.'));
    const order = (this.file.dateOrder as DateOrder | undefined) ?? (other ? undefined : only);
    if (order) return order;
    const examples = joinWithAnd([...this.#orders.values()].map(quoted));
    throw new OptionProblem(
      other
        ? gettext('The dates are in two orders, as in {examples}. Set the option dateOrder to dmy or mdy.', {
            examples,
          })
        : gettext(
            'Every date could be day-first or month-first, as {value} can. Set the option dateOrder to dmy or mdy.',
            { value: quoted(text) },
          ),
    );
  }
}

function roundedError(): ValidationError {
  return new ValidationError(gettext('A spreadsheet has rounded this number. Format its column as text.'));
}

/** Returns the text that a spreadsheet displays in a cell, for a text column. */
function shownText(cell: Cell, text: string): string {
  if (typeof cell === 'string' && ROUNDED_TEXT.test(text)) throw roundedError();
  if (typeof cell === 'string') return text;
  if (cell.kind !== 'number') return cell.kind === 'moment' ? text.replace(/T00:00:00\.000$|\.000$/, '') : text;
  if (Math.abs(Number(text)) >= FIRST_INEXACT) throw roundedError();
  return cell.shown ?? plainNumber(text);
}

function serialFrom1900(cell: Cell): string | undefined {
  const isSerial = typeof cell === 'object' && cell.kind === 'number' && /^\d{5}(\.|$)/.test(cell.text);
  return isSerial ? String(Number(cell.text) + (cell.firstSerial ?? 0)) : undefined;
}

/** Rejects long integers, such as external IDs, which parsing has rounded. Numbers from 1e21 up count as floats. */
function exactJson(value: unknown): unknown {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 1e21)
    throw new ValidationError(gettext('This JSON has a number that is too long to be kept exactly. Put it in quotes.'));
  if (typeof value === 'object' && value !== null) Object.values(value).forEach(exactJson);
  return value;
}

/** Removes floating-point noise, as a spreadsheet does when it displays a number. */
function plainNumber(text: string): string {
  const number = Number(text);
  return Number.isFinite(number)
    ? formatDecimal(Number.isSafeInteger(number) ? String(number) : number.toPrecision(15))
    : text;
}

function choiceFor(text: string, choices: readonly (string | number)[]): string | number {
  if (choices.includes(text)) return text;
  const fold = (choice: string | number): string => String(choice).normalize('NFKC').toLowerCase();
  const [only, other] = choices.filter((choice) => fold(choice) === fold(text));
  return other === undefined ? (only ?? text) : text;
}
