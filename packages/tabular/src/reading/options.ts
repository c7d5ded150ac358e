import { encodingExists } from 'iconv-lite';
import { gettext } from '../../../query';
import { FileProblem } from './problem';

const MAX_LIST_LENGTH = 1000;

/** Options that say how to read an ambiguous file. */
export interface ReadingOptions {
  readonly encoding?: string | undefined;
  readonly dateOrder?: string | undefined;
  readonly decimalMark?: string | undefined;
  readonly firstYear?: string | number | undefined;
  readonly sheet?: string | undefined;
  /** The rows to leave out, such as `1-3, 9`. */
  readonly skipRows?: string | number | undefined;
  /** The rows to import even if they look like totals, headings or notes: numbers as in `skipRows`, or `all`. */
  readonly keepRows?: string | number | undefined;
}

const RULES: Record<keyof ReadingOptions, [isValid: (text: string) => boolean, message: () => string]> = {
  encoding: [
    (name) => encodingExists(name) && !/^(base64|hex|binary|_)/i.test(name),
    () => gettext('The option encoding must be the name of one, such as windows-1250.'),
  ],
  dateOrder: [(order) => /^(dmy|mdy|ymd)$/.test(order), () => gettext('The option dateOrder must be dmy, mdy or ymd.')],
  decimalMark: [(mark) => mark === '.' || mark === ',', () => gettext('The option decimalMark must be "." or ",".')],
  firstYear: [(year) => /^[1-9]\d{3}$/.test(year), () => gettext('The option firstYear must be a year, such as 1950.')],
  sheet: [() => true, () => gettext('The option sheet must be the name of a sheet.')],
  skipRows: [isRowList, () => gettext('The option skipRows must list rows, such as 1-3, 9.')],
  keepRows: [
    (rows) => rows === 'all' || isRowList(rows),
    () => gettext('The option keepRows must list rows, such as 1-3, 9, or be all.'),
  ],
};

export const OPTION_NAMES = Object.keys(RULES) as readonly (keyof ReadingOptions)[];

/** Takes each option from the first of `sources` that sets it, and validates it. */
export function readingOptions(...sources: readonly object[]): Record<keyof ReadingOptions, string | undefined> {
  const entries = OPTION_NAMES.map((name) => {
    const given = sources.map((source) => Reflect.get(source, name) as unknown).find(Boolean);
    const text = typeof given === 'string' || typeof given === 'number' ? String(given) : undefined;
    const [isValid, message] = RULES[name];
    if (given && (text === undefined || !isValid(text))) throw new FileProblem(message());
    return [name, text];
  });
  return Object.fromEntries(entries) as Record<keyof ReadingOptions, string | undefined>;
}

/** Returns a test of whether a row is in `list`, a value of `skipRows` or `keepRows`. */
export function rowFilter(list: string | number | undefined): (row: number) => boolean {
  if (list === 'all') return () => true;
  const ranges = list === undefined ? [] : String(list).split(',');
  const bounds = ranges.map((range) => range.split('-').map(Number));
  return (row) => bounds.some(([first = 0, last = first]) => row >= first && row <= last);
}

function isRowList(list: string): boolean {
  return list.length <= MAX_LIST_LENGTH && list.split(',').every((range) => /^\d+( *- *\d+)?$/.test(range.trim()));
}
