// Only pg writes every kind of parameter rightly. Drizzle turns off some serializers of postgres.js, for example.
import { isDate } from '../../query';

const MINUTE = 60_000;

/** Converts a list or an instant to the text that PostgreSQL reads it from. */
export function toPortableParameter(value: unknown): unknown {
  if (Array.isArray(value)) return `{${value.map(itemText).join()}}`;
  return isDate(value) ? localTimeText(value) : value;
}

function itemText(item: unknown): string {
  if (item === null) return 'NULL';
  const text = item instanceof Uint8Array ? `\\x${Buffer.from(item).toString('hex')}` : toPortableParameter(item);
  return `"${String(text).replace(/["\\]/g, '\\$&')}"`;
}

/** A column without a time zone ignores the offset, so it gets the time of this process, as from pg. */
function localTimeText(instant: Date): string {
  const offset = -Math.round(instant.getTimezoneOffset());
  const local = new Date(instant.getTime() + offset * MINUTE).toISOString().replace(/^\+0*|Z$/g, '');
  return `${local}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset) * MINUTE).toISOString().slice(11, 16)}`;
}
