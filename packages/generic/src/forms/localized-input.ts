// Shows and reads the numbers and dates of a form as the request's language writes them.
import { LRUCache } from 'lru-cache';
import { choicesOfSpec, parseDate, parseNumber, type DateOrder, type DecimalMark } from '../../../fields';
import { decimalMarkOf, getLanguage, gettext } from '../../../query';
import type { FormField } from './form-field';

interface LocaleFormat {
  readonly decimalMark: DecimalMark;
  /** Undefined if the locale writes the year first, or has another calendar. */
  readonly dateOrder: DateOrder | undefined;
  readonly dateSeparator: string;
}

/** How the values of one field are written. */
interface FieldFormat extends LocaleFormat {
  readonly kind: 'whole' | 'fraction' | 'date' | 'instant';
  /** A browser localizes a `native` input by itself, and sends machine format. A `custom` widget may be of either kind. */
  readonly input: 'text' | 'native' | 'custom';
}

const KINDS: Partial<Record<string, FieldFormat['kind']>> = {
  integer: 'whole',
  bigint: 'whole',
  float: 'fraction',
  decimal: 'fraction',
  date: 'date',
  instant: 'instant',
};

const localeFormats = new LRUCache<string, LocaleFormat>({ max: 100, memoMethod: localeFormatOf });

/** Converts the machine format of `field` to what its input shows. Digits are not grouped. */
export function toLocalText(field: FormField, texts: string[]): string[] {
  const format = formatOf(field);
  if (format?.input !== 'text') return texts;
  return texts.map((text) => (isNumeric(format) ? text.replace('.', format.decimalMark) : showDate(text, format)));
}

/** Converts what was typed to machine format. Text that cannot be read is left for validation to refuse. */
export function toMachineText(field: FormField, texts: string[]): string[] {
  const format = formatOf(field);
  if (!format) return texts;
  return texts.map((text) => (isNumeric(format) ? readNumber(text, format) : readDate(text, format)) ?? text);
}

/** Returns an error message if one of `texts` may mean something else than `toMachineText` makes of it. */
export function ambiguityIn(field: FormField, texts: readonly string[], initial: unknown): string | undefined {
  const format = formatOf(field);
  if (!format) return undefined;
  const before = field.formatValue(initial);
  return texts
    .map((text) => (isNumeric(format) ? numberAmbiguity(text, format) : dateAmbiguity(text, format, before)))
    .find(Boolean);
}

function formatOf({ spec, item, relation }: FormField): FieldFormat | undefined {
  const language = getLanguage();
  // English without a region is the default, and does not say whether the day or the month comes first.
  if (language === 'en' || relation || choicesOfSpec(spec)) return undefined;
  const kind = KINDS[(spec.child ?? spec).type];
  const widget = item.attrs?.type ?? item.widget ?? (/^(bigint|list)$/.test(spec.type) ? 'text' : 'number');
  if (!kind || widget === 'hidden' || Intl.NumberFormat.supportedLocalesOf(language).length === 0) return undefined;
  const isText = typeof widget === 'string' && /^(text|textarea|search|tel)$/.test(widget);
  const input = typeof widget === 'function' ? 'custom' : isText ? 'text' : 'native';
  return { ...localeFormats.memo(language), kind, input };
}

function localeFormatOf(language: string): LocaleFormat {
  const dates = new Intl.DateTimeFormat(language, { timeZone: 'UTC' });
  const parts = dates.formatToParts(0);
  const order = parts.map(({ type }) => (type === 'literal' ? '' : type[0])).join('');
  const isGregorian = dates.resolvedOptions().calendar === 'gregory';
  return {
    decimalMark: decimalMarkOf(language),
    dateOrder: isGregorian && (order === 'dmy' || order === 'mdy') ? order : undefined,
    dateSeparator: /[-./]/.exec(dates.format(0))?.[0] ?? '/',
  };
}

function isNumeric({ kind }: FieldFormat): boolean {
  return kind === 'whole' || kind === 'fraction';
}

function readNumber(text: string, { decimalMark, input }: FieldFormat): string | undefined {
  return input === 'native' && Number.isFinite(Number(text)) ? text : parseNumber(text.trim())[decimalMark];
}

/** Only one mark before three digits, as in 1.234, can be either a decimal mark or a thousands separator. */
function numberAmbiguity(text: string, { decimalMark, kind, input }: FieldFormat): string | undefined {
  const { '.': point, ',': comma } = parseNumber(text.trim());
  if (point === undefined || comma === undefined || point === comma) return undefined;
  const [fraction, whole] = point.includes('.') ? [point, comma] : [comma, point];
  const hasDecimalMark = fraction === (decimalMark === '.' ? point : comma);
  const isMachineFormat = input === 'native' && fraction === point;
  const isClear = kind === 'fraction' ? hasDecimalMark || isMachineFormat : !hasDecimalMark && input === 'text';
  if (isClear) return undefined;
  return kind === 'whole'
    ? gettext('This number can be read in two ways. Type it with digits only.')
    : gettext('This number can be read in two ways. Type {whole} or {fraction}.', {
        whole,
        fraction: fraction.replace('.', decimalMark),
      });
}

function showDate(text: string, { dateOrder, dateSeparator }: FieldFormat): string {
  const [, year, month, day, time] = /^(\d{4})-(\d\d)-(\d\d)(?:T(.+))?$/.exec(text) ?? [];
  if (!year || !dateOrder) return text;
  const date = (dateOrder === 'dmy' ? [day, month, year] : [month, day, year]).join(dateSeparator);
  return time ? `${date} ${time}` : date;
}

function readDate(text: string, { kind, dateOrder }: Pick<FieldFormat, 'kind' | 'dateOrder'>): string | undefined {
  const candidates = parseDate(text.trim());
  const { dmy, mdy, time, hasShortYear } = candidates;
  const day = dateOrder ? candidates[dateOrder] : dmy === mdy ? dmy : undefined;
  if (day === undefined || hasShortYear || (time !== undefined) !== (kind === 'instant')) return undefined;
  return time ? `${day}T${time}` : day;
}

/** The initial date with its day and month swapped may come from a page that was shown in another language. */
function dateAmbiguity(text: string, format: FieldFormat, before: readonly string[]): string | undefined {
  const [dmy, mdy] = (['dmy', 'mdy'] as const).map((dateOrder) => readDate(text, { ...format, dateOrder }));
  const other = (format.dateOrder === 'dmy' ? mdy : dmy)?.slice(0, 10);
  const isSwapped = other !== undefined && dmy !== mdy && before.some((initial) => initial.startsWith(other));
  return isSwapped ? gettext('This date can be read in two ways. Type it as YYYY-MM-DD.') : undefined;
}
