import { parseNumber, type DecimalMark, type FieldSpec } from '../../../fields';
import { formatDecimal, gettext, ValidationError } from '../../../query';
import type { NumberCell } from '../reading/cell';
import { FormattedNumber } from '../reading/number-format';
import { OptionProblem, quoted } from '../reading/problem';
import { parseAmount, type Amount } from './amounts';
import type { FileNotation } from './file-notation';

/** A spreadsheet displays a number with this many digits as 1.23457E+11, and saves it that way in CSV. */
const ROUNDED_DIGITS = 12;

/** A spreadsheet keeps 15 significant digits. */
const [MAX_DIGITS, FIRST_INEXACT] = [15, 1e15];

/** Nobody types this many digits, so a run of zeros or nines among them comes from floating-point arithmetic. */
const NOISY_DIGITS = 13;

/** Detects how one column writes its numbers, and parses them. */
export class NumberNotation {
  readonly #marks = new Set<DecimalMark>();
  readonly #isInteger: boolean;
  readonly #scale: number | undefined;
  #currency: string | undefined;

  constructor(
    private readonly column: string,
    private readonly spec: FieldSpec,
    private readonly file: FileNotation,
  ) {
    this.#isInteger = /^(integer|bigint)$/.test(spec.type);
    this.#scale = this.#isInteger ? 0 : spec.type === 'decimal' ? spec.scale : undefined;
  }

  see(text: string): void {
    const { number, currency } = parseAmount(text);
    const [mark, other] = Object.keys(parseNumber(number)) as DecimalMark[];
    if (mark && !other) for (const marks of [this.#marks, this.file.marks]) marks.add(mark);
    if (mark) this.#currency ??= currency;
  }

  /** Whether the column uses decimal commas, so that a point is a thousands separator. */
  get hasDecimalCommas(): boolean {
    const { decimalMark, marks } = this.file;
    const known = this.#marks.size > 0 ? this.#marks : marks;
    return decimalMark ? decimalMark === ',' : known.has(',') && !known.has('.');
  }

  readCell(cell: NumberCell): string {
    const { text } = cell;
    const { places, isPercentage } = cell instanceof FormattedNumber ? cell : {};
    if (isPercentage) this.#notePercentages();
    if (this.spec.type === 'float') return checked(text);
    const plain = this.withoutNoise(formatDecimal(checked(plainNumber(text))));
    if (Math.abs(Number(plain)) >= FIRST_INEXACT && this.#isInteger) throw roundedError();
    if (places === undefined || places !== this.#scale || placesOf(plain) <= places) return plain;
    const { column } = this;
    this.file.note(gettext('In the column {column}, numbers are rounded as the file shows them.', { column }));
    return rounded(plain, places);
  }

  readText(text: string): string {
    const amount = parseAmount(text);
    const number = checked(this.#withPoint(amount.number));
    this.#checkSigns(amount, text);
    if (this.spec.type === 'float' && !amount.isPercentage) return number;
    const plain = formatDecimal(amount.isPercentage ? `${formatDecimal(number)}e-2` : number);
    if (this.#isInteger && /e/i.test(number) && /^-?\d+0$/.test(plain) && plain.length >= ROUNDED_DIGITS)
      throw roundedError();
    return this.withoutNoise(plain);
  }

  /** Rounds `plain` to the column's scale, if what lies past that is floating-point noise. */
  withoutNoise(plain: string): string {
    const scale = this.#scale;
    if (scale === undefined || plain.length < NOISY_DIGITS) return plain;
    const [whole = '', fraction = ''] = plain.replace('-', '').split('.');
    const isLong = (whole + fraction).replace(/^0+/, '').length >= NOISY_DIGITS;
    const isNoise = isLong && /^(0{5}|9{5})/.test(fraction.slice(scale)) && whole.length + scale < MAX_DIGITS;
    return isNoise ? rounded(plain, scale) : plain;
  }

  #checkSigns({ currency, isPercentage, isAccountingNegative, isDash }: Amount, text: string): void {
    const { column, file } = this;
    if (currency !== undefined && currency !== (this.#currency ??= currency))
      throw new ValidationError(
        gettext('This column has amounts in {first} and in {second}. Use one currency.', {
          first: this.#currency,
          second: currency,
        }),
      );
    if (isPercentage && this.#isInteger)
      throw new ValidationError(gettext('Give a whole number, with no percent sign.'));
    if (isPercentage) this.#notePercentages();
    if (currency !== undefined)
      file.note(gettext('In the column {column}, the currency {currency} is left out.', { column, currency }));
    if (isDash) file.note(gettext('In the column {column}, a dash is read as 0.', { column }));
    if (isAccountingNegative) {
      const value = text.includes('(') ? '(5)' : '5-';
      file.note(gettext('In the column {column}, a number such as {value} is read as negative.', { column, value }));
    }
  }

  #notePercentages(): void {
    const { column } = this;
    this.file.note(gettext('In the column {column}, a percentage is read as a fraction: 15% is 0.15.', { column }));
  }

  #withPoint(text: string): string | undefined {
    const candidates = parseNumber(text);
    const { '.': point, ',': comma } = candidates;
    const { decimalMark, marks, hasDecimalPoints } = this.file;
    if (decimalMark) return candidates[decimalMark as DecimalMark];
    if (point === undefined || comma === undefined || point === comma) return point ?? comma;
    const [known] = [this.#marks, marks].filter(({ size }) => size > 0);
    if (known?.size === 1) return known.has('.') ? point : comma;
    const wholes = this.#isInteger ? [point, comma].filter((reading) => !formatDecimal(reading).includes('.')) : [];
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
}

/** Returns the text that a spreadsheet displays for a number. */
export function shownNumber({ text, shown }: NumberCell): string {
  if (Math.abs(Number(text)) >= FIRST_INEXACT) throw roundedError();
  return shown ?? plainNumber(text);
}

export function roundedError(): ValidationError {
  return new ValidationError(gettext('A spreadsheet has rounded this number. Format its column as text.'));
}

/** Keeps the digits that a spreadsheet keeps. */
export function plainNumber(text: string): string {
  const number = Number(text);
  return Number.isFinite(number)
    ? formatDecimal(Number.isSafeInteger(number) ? String(number) : number.toPrecision(MAX_DIGITS))
    : text;
}

function checked(number: string | undefined): string {
  if (number !== undefined && /^-?[\d.]+(e[+-]?\d{1,3})?$/i.test(number)) return number;
  throw new ValidationError(gettext('Give a number, with no unit.'));
}

function placesOf(plain: string): number {
  return plain.split('.')[1]?.length ?? 0;
}

/** Rounds half away from zero, as a spreadsheet does. It works on the digits, since 1.005 has no exact float. */
function rounded(plain: string, places: number): string {
  const [whole = '', fraction = ''] = plain.replace('-', '').split('.');
  const digits = BigInt(whole + fraction.slice(0, places)) + (fraction.charAt(places) >= '5' ? 1n : 0n);
  return formatDecimal(`${plain.startsWith('-') && digits > 0n ? '-' : ''}${String(digits)}e-${String(places)}`);
}
