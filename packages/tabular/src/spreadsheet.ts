// What writing and reading a workbook agree on.

const DAY = 86_400_000;

/** Day 0. Excel counts a 29 February 1900 that never was, so its serials and others' agree only from March of that year. */
const EPOCH = Date.UTC(1899, 11, 30);
const FIRST_SURE_SERIAL = 61;
const LAST_SERIAL = 2_958_465;

// eslint-disable-next-line no-control-regex -- XML cannot hold them.
const NOT_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}|_(?=x[\da-fA-F]{4})/gu;

/** The serial of a date or of a time on a clock, `YYYY-MM-DDThh:mm:ss.sss`, if a spreadsheet has one for it. */
export function serialOf(wall: string): number | undefined {
  const serial = (Date.parse(wall.length > 10 ? `${wall}Z` : wall) - EPOCH) / DAY;
  return serial >= FIRST_SURE_SERIAL && serial < LAST_SERIAL + 1 ? serial : undefined;
}

/** What a clock shows at `serial`. Below 1 it is only a time. */
export function wallOf(serial: number): string | undefined {
  if (!(serial >= 0 && serial < LAST_SERIAL + 1)) return undefined;
  const days = serial >= 1 && serial < FIRST_SURE_SERIAL - 1 ? serial + 1 : serial;
  const wall = new Date(EPOCH + Math.round(days * DAY)).toISOString().slice(0, -1);
  return serial < 1 ? wall.slice(11) : wall;
}

/** Text for XML. A character that it cannot hold is written as workbooks do: `_x000B_`. */
export function xmlText(text: string): string {
  const hex = (mark: string): string => mark.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text
    .replace(NOT_XML, (mark) => `_x${hex(mark)}_`)
    .replace(/[&<>"\r]/g, (mark) => `&#${String(mark.charCodeAt(0))};`);
}

export function fromXmlText(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
