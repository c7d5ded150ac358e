import { parseDate, type DateCandidates } from '../../../fields';
import { fromSerial } from '../spreadsheet';

/** A smaller number is more likely a year or a count than the serial number of a date before 1927. */
const FIRST_LIKELY_SERIAL = 10_000;

/** As `parseDate`, but also reads the serial number that a spreadsheet has for a date. */
export function parseCellDate(written: string, firstYear?: number, isYearFirst?: boolean): DateCandidates {
  const text = written.length > 80 ? '' : written.normalize('NFKC');
  const serial = /^\d{5}([.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : 0;
  const localTime = serial >= FIRST_LIKELY_SERIAL ? fromSerial(serial) : undefined;
  return localTime ? parseDate(localTime) : parseDate(written, firstYear, isYearFirst);
}
