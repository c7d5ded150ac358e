// A key as one segment of a URL. A composite key is its values in key order, joined by commas.
import { isDate } from './model';

/**
 * No route matches an empty segment, and clients resolve `.` and `..` even if they are percent-encoded. So these get
 * a prefix. So does a value that looks like the result, which keeps the two apart.
 */
const PREFIX = '~key~';
const NEEDS_PREFIX = /^(~key~)*\.{0,2}$/;

/** A `%` or a `,` in a value is escaped here, since Express decodes the segment before a view sees it. */
export function formatKey(key: readonly unknown[]): string {
  if (key.length === 1) return textOf(key[0]);
  return key.map((value) => textOf(value).replaceAll('%', '%25').replaceAll(',', '%2C')).join();
}

export function parseKey(text: string): string[] {
  return text.split(',').map((value) => value.replace(/%(25|2C)/gi, (escape) => decodeURIComponent(escape)));
}

/** A value, or the values of a composite key, encoded for a path. The commas between them stay as they are. */
export function encodeKey(key: unknown): string {
  if (Array.isArray(key) && key.length > 1) return formatKey(key).split(',').map(encodeURIComponent).join();
  const text = formatKey([key].flat());
  return encodeURIComponent(NEEDS_PREFIX.test(text) ? PREFIX + text : text);
}

/** Removes the prefix that `encodeKey` adds, from a segment that has been percent-decoded. */
export function withoutKeyPrefix(segment: string): string {
  return segment.startsWith(PREFIX) && NEEDS_PREFIX.test(segment) ? segment.slice(PREFIX.length) : segment;
}

/** As an API shows the value, so that a row has one URL. */
function textOf(value: unknown): string {
  if (ArrayBuffer.isView(value)) return Buffer.from(value as Uint8Array).toString('base64');
  return isDate(value) ? value.toISOString().replace('.000Z', 'Z') : String(value);
}
