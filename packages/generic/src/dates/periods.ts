// Days are `YYYY-MM-DD` strings, which sort chronologically.
import { NotFound } from '../../../core';
import { addDays } from '../../../fields';
import { gettext, ImproperlyConfigured, toValue } from '../../../query';

export type PeriodName = 'year' | 'month' | 'week' | 'day';

/** A calendar unit, such as a month or a week. */
export interface Period {
  /** Returns the first day of the period that contains `day`. */
  start(day: string): string;
  /** Returns the first day of the next period. */
  next(day: string): string;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

export const YEAR: Period = {
  start: (day) => `${day.slice(0, 4)}-01-01`,
  next: (day) => addDays(`${day.slice(0, 4)}-12-31`, 1),
};
export const MONTH: Period = {
  start: (day) => `${day.slice(0, 7)}-01`,
  next: (day) => MONTH.start(addDays(MONTH.start(day), 31)),
};
export const DAY: Period = { start: (day) => day, next: (day) => addDays(day, 1) };

/** `%U` weeks begin on Sunday, and `%W` and `%V` weeks on Monday. */
export function weeks(format: string): Period {
  const start = (day: string): string => addDays(day, -((new Date(day).getUTCDay() + (format === '%U' ? 0 : 6)) % 7));
  return { start, next: (day) => addDays(start(day), 7) };
}

export function noSuchDate(): NotFound {
  return new NotFound(gettext('There is no such date.'));
}

/** Builds a day from the parts of a URL. Throws 404 if it is invalid. */
export function dayFrom(year: string, month = '1', day = '1', monthFormat?: string): string {
  const text = `${year}-${String(monthNumber(month, monthFormat)).padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (toValue('date', text) === undefined) throw noSuchDate();
  return text;
}

/** Returns the first day of a numbered week. Throws 404 if it is invalid. */
export function weekFrom(year: string, week: string, format: string): string {
  if (!['%U', '%W', '%V'].includes(format)) throw new ImproperlyConfigured('`weekFormat` is one of %U, %W and %V.');
  const period = weeks(format);
  const number = /^\d\d?$/.test(week) ? Number(week) : NaN;
  if (!(number <= 53) || (format === '%V' && number === 0)) throw noSuchDate();
  // An ISO year's first week has 4 January in it. The others count from the first whole week.
  const first = period.start(dayFrom(year, '1', format === '%V' ? '4' : '7'));
  const start = addDays(first, (number - 1) * 7);
  if (format === '%V' && !addDays(start, 3).startsWith(year)) throw noSuchDate();
  return number === 0 ? period.start(dayFrom(year)) : start;
}

function monthNumber(month: string, format: string | undefined): number {
  const numbers = {
    '%m': /^\d\d?$/.test(month) ? Number(month) : 0,
    '%b': MONTHS.findIndex((name) => name.slice(0, 3) === month.toLowerCase()) + 1,
    '%B': MONTHS.indexOf(month.toLowerCase()) + 1,
  };
  if (format === undefined) return Math.max(...Object.values(numbers));
  if (format in numbers) return numbers[format as keyof typeof numbers];
  throw new ImproperlyConfigured('`monthFormat` is one of %m, %b and %B.');
}
