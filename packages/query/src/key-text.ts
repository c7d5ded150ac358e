// A composite key as one segment of a URL: its values in key order, joined by commas.
import { isDate } from './model';

/** A `%` or a `,` in a value is escaped here, since Express decodes the segment before a view sees it. */
export function formatKey(key: readonly unknown[]): string {
  const textOf = (value: unknown): string => (isDate(value) ? value.toISOString() : String(value));
  return key.map((value) => textOf(value).replaceAll('%', '%25').replaceAll(',', '%2C')).join();
}

export function parseKey(text: string): string[] {
  return text.split(',').map((value) => value.replace(/%(25|2C)/gi, (escape) => decodeURIComponent(escape)));
}

/** A value, or the values of a composite key, encoded for a path. The commas between them stay as they are. */
export function encodeKey(key: unknown): string {
  if (!Array.isArray(key)) return encodeURIComponent(String(key));
  return formatKey(key).split(',').map(encodeURIComponent).join();
}
