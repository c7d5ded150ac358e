// Parses dates and times as people write them.

export type DateOrder = 'dmy' | 'mdy';

/** A date parsed in each possible order, its time as `hh:mm:ss` with any offset, and whether its year has 2 digits. */
export interface DateCandidates extends Partial<Record<DateOrder, string>> {
  readonly time?: string;
  readonly hasShortYear?: boolean;
}

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'nb', 'da'];
const TIME =
  /(?:^|[T ,]+(?:at )?)(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT)?([+-]\d\d:?(?:\d\d)?)?$/i;

let months: Map<string, number> | undefined;

/** A two-digit year is placed in the 100 years that start at `firstYear`. */
export function parseDate(written: string, firstYear = 2000, isYearFirst = false): DateCandidates {
  if (/^\d{4}-\d\d-\d\d$/.test(written)) return { dmy: written, mdy: written };
  const text = written.length > 80 ? '' : written.normalize('NFKC');
  const clock = TIME.exec(text);
  const parts = partsOf(text.slice(0, clock?.index).trim(), isYearFirst);
  const dayOf = ([year = '', month = '', day = '']: readonly string[]): string | undefined => {
    const whole = year.length === 2 ? String(firstYear + ((Number(year) - (firstYear % 100) + 100) % 100)) : year;
    const isDay = Number(month) >= 1 && Number(month) <= 12 && Number(day) >= 1 && Number(day) <= 31;
    return isDay ? `${whole}-${month.padStart(2, '0')}-${day.padStart(2, '0')}` : undefined;
  };
  return {
    dmy: dayOf(parts.dmy),
    mdy: dayOf(parts.mdy),
    time: clock ? timeOf(clock) : undefined,
    hasShortYear: parts.dmy[0]?.length === 2,
  };
}

/** Returns `[year, month, day]` for each date order. */
function partsOf(text: string, isYearFirst: boolean): Record<DateOrder, string[]> {
  const yearFirst = /^(\d{4})(?:[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)[.日일]?|(\d\d)(\d\d))$/
    .exec(text)
    ?.slice(1)
    .filter(Boolean);
  const [, a = '', b = '', year = ''] = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)\.?$/.exec(text) ?? [];
  const short = isYearFirst && year.length === 2 ? [a.padStart(2, '0'), b, year] : undefined;
  const unambiguous = yearFirst ?? (year ? short : namedParts(text));
  return unambiguous ? { dmy: unambiguous, mdy: unambiguous } : { dmy: [year, b, a], mdy: [year, a, b] };
}

/** Parses `31 Jan 2024`, `January 31st, 2024`, `Wed, 31-Jan-24` and `31. Januar 2024`. */
function namedParts(text: string): string[] {
  const bare = text
    .toLowerCase()
    .replace(/^\p{L}+\.?, /u, '')
    .replace(/(?<=\d)(st|nd|rd|th|er)\b| (of|de)(?= )/g, '');
  const words = bare.match(/\d+|\p{L}+/gu) ?? [];
  const month = words.map((word) => (months ??= listMonths()).get(word)).find(Boolean);
  const [first = '', second = ''] = words.filter((word) => /^\d/.test(word));
  const [year, day] = first.length === 4 ? [first, second] : [second, first];
  return words.length === 3 && month && /^(\d\d){1,2}$/.test(year) ? [year, String(month), day] : [];
}

function timeOf([
  ,
  hour = '',
  minute = '',
  second = '00',
  fraction = '',
  meridiem,
  utc,
  offset,
]: RegExpExecArray): string {
  const hours = meridiem && Number(hour) <= 12 ? (Number(hour) % 12) + (/p/i.test(meridiem) ? 12 : 0) : Number(hour);
  return `${String(hours).padStart(2, '0')}:${minute}:${second}${fraction.replace(',', '.')}${offset ?? (utc ? 'Z' : '')}`;
}

function listMonths(): Map<string, number> {
  const names = new Map([
    ['sept', 9],
    ['mrz', 3],
  ]);
  for (const language of LANGUAGES.toReversed()) {
    for (const month of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
      for (let index = 0; index < 12; index++)
        names.set(format.format(Date.UTC(2000, index)).toLowerCase().replace('.', ''), index + 1);
    }
  }
  return names;
}
