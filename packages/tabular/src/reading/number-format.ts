// Interprets the number in a cell according to the cell's format.
import { fromSerial } from '../spreadsheet';
import type { Cell } from './cell';

/** The IDs of the built-in date and time formats, including the East Asian ones. */
const DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;
const BUILT_IN: Partial<Record<string, string>> = { 9: '0%', 10: '0.00%', 46: '[h]:mm:ss' };
const MAX_CODE_LENGTH = 255;

/** `firstSerial` is the workbook's epoch, as a serial number in the 1900 date system. */
export type NumberFormat = (text: string, firstSerial: number) => Cell;

export const GENERAL: NumberFormat = (text, firstSerial) => ({ kind: 'number', text, firstSerial });

export function numberFormat(id: string, written = BUILT_IN[id]): NumberFormat {
  const whole = written?.slice(0, MAX_CODE_LENGTH);
  const code = whole?.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
  if (whole && /^\[hh?\]/i.test(whole)) return duration;
  if (code === undefined ? DATE_FORMATS.test(id) : /[ymdhs]/i.test(code)) return moment;
  if (code && /^00+$/.test(code))
    return (text) => ({
      kind: 'number',
      text,
      shown: /^\d+$/.test(text) ? text.padStart(code.length, '0') : undefined,
    });
  if (code?.endsWith('%'))
    return (text) => ({ kind: 'number', text, shown: `${String(Number((Number(text) * 100).toPrecision(15)))}%` });
  return GENERAL;
}

function moment(text: string, firstSerial: number): Cell {
  const wall = fromSerial(Number(text) + (Number(text) < 1 ? 0 : firstSerial));
  return wall ? { kind: 'moment', text: wall } : { kind: 'number', text };
}

function duration(text: string): Cell {
  const seconds = Math.round(Number(text) * 86_400);
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return seconds >= 0
    ? parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':')
    : { kind: 'number', text };
}
