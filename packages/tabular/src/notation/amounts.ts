// Separates a number from the signs that money and percentages are written with.
import { Memo } from '../../../query';

/** `¢` is left out, since it is a hundredth. */
const SIGN = String.raw`[A-Z]{0,3}(?![¢￠])\p{Sc}|[A-Z]{3}|[Kk]r\.?|S?Fr\.?|zł|Kč|Ft|lei|Rs\.?|Rp|[Ee]uros?`;
const LEADING = new RegExp(String.raw`^([-+(]?) *(${SIGN}) *`, 'u');
const TRAILING = new RegExp(String.raw` *(${SIGN}) *([-)]?)$`, 'u');
const PLAIN = /^-?[\d.,]+$/;
const MAX_LENGTH = 80;

const CURRENCY_CODES = new Set(Intl.supportedValuesOf('currency'));
const signs = new Memo<string>(CURRENCY_CODES.size);

/** A number as an accountant writes it. */
export interface Amount {
  /** The digits, with their separators and a leading minus. */
  readonly number: string;
  readonly currency?: string | undefined;
  readonly isPercentage?: boolean;
  /** Set if it was written `(5)` or `5-`. */
  readonly isAccountingNegative?: boolean;
  /** Set if it was only a dash, which accounting formats show for zero. */
  readonly isDash?: boolean;
}

export function parseAmount(written: string): Amount {
  if (written.length > MAX_LENGTH || PLAIN.test(written)) return { number: written };
  const [bare, currency] = withoutCurrency(written.normalize('NFKC').replace(/[−–—]/g, '-').trim());
  if (/^--?$/.test(bare)) return { number: '0', currency, isDash: true };
  const isPercentage = currency === undefined && /% *\)?$/.test(bare);
  // `12,-` and `12.-` are twelve with no cents.
  const text = (isPercentage ? bare.replace(/ *% *(\)?)$/, '$1') : bare).replace(/(?<=\d)([.,])--?$/, '$100');
  const negated = /^\( *([^()]*?) *\)$/.exec(text)?.[1] ?? /^(.*\d) ?-$/.exec(text)?.[1];
  const number = negated === undefined ? text.replace(/^- +/, '-') : `-${negated}`;
  return { number, currency, isPercentage, isAccountingNegative: negated !== undefined };
}

/** Whether two signs or codes can mean one currency, as `EUR` and `€` do. */
export function isSameCurrency(first: string, second: string): boolean {
  const signOf = (currency: string): string | undefined =>
    CURRENCY_CODES.has(currency) ? signs.of(currency, () => lookUpSign(currency)) : undefined;
  return first === second || signOf(first) === second || signOf(second) === first;
}

function lookUpSign(currency: string): string {
  const format = new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay: 'narrowSymbol' });
  return format.formatToParts(0)[0]?.value ?? currency;
}

function withoutCurrency(text: string): [rest: string, currency?: string] {
  const [leading, before = '', first] = LEADING.exec(text) ?? [];
  if (leading && isCurrency(first)) return [before + text.slice(leading.length), first];
  const [trailing, last, after = ''] = TRAILING.exec(text) ?? [];
  return trailing && isCurrency(last) ? [text.slice(0, -trailing.length) + after, last] : [text];
}

function isCurrency(sign = ''): boolean {
  return !/^[A-Z]{3}$/.test(sign) || CURRENCY_CODES.has(sign);
}
