// Date serials and XML escaping, shared by the workbook reader and writer.

const DAY = 86_400_000;

/** Day 0. Excel wrongly counts 29 February 1900, so its serials only match other programs' from March 1900. */
const EPOCH = Date.UTC(1899, 11, 30);
const FIRST_RELIABLE_SERIAL = 61;
const LAST_SERIAL = 2_958_465;

// eslint-disable-next-line no-control-regex -- XML cannot hold them.
const NOT_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}|_(?=x[\da-fA-F]{4})/gu;

/** Converts a date or a local time (`YYYY-MM-DDThh:mm:ss.sss`) to a serial number, or `undefined` if out of range. */
export function toSerial(localTime: string): number | undefined {
  const serial = (Date.parse(localTime.length > 10 ? `${localTime}Z` : localTime) - EPOCH) / DAY;
  return serial >= FIRST_RELIABLE_SERIAL && serial < LAST_SERIAL + 1 ? serial : undefined;
}

/** Converts a serial number to a local date and time. A serial below 1 is only a time. */
export function fromSerial(serial: number): string | undefined {
  if (!(serial >= 0 && serial < LAST_SERIAL + 1)) return undefined;
  const days = serial >= 1 && serial < FIRST_RELIABLE_SERIAL - 1 ? serial + 1 : serial;
  const localTime = new Date(EPOCH + Math.round(days * DAY)).toISOString().slice(0, -1);
  return serial < 1 ? localTime.slice(11) : localTime;
}

/** Escapes text for XML. Characters that XML forbids use the workbook escape, such as `_x000B_`. */
export function xmlText(text: string): string {
  const hex = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text
    .replace(NOT_XML, (character) => `_x${hex(character)}_`)
    .replace(/[&<>"\r]/g, (character) => `&#${String(character.charCodeAt(0))};`);
}

export function fromXmlText(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
