import { encodingExists } from 'iconv-lite';
import { gettext } from '../../../query';
import { FileProblem } from './problem';

/** Options that say how to read an ambiguous file. */
export interface ReadingOptions {
  readonly encoding?: string | undefined;
  readonly dateOrder?: string | undefined;
  readonly decimalMark?: string | undefined;
  readonly firstYear?: string | number | undefined;
  readonly sheet?: string | undefined;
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
