import { tzOffset } from '@date-fns/tz';
import { ImproperlyConfigured, Memo, type ZoneOffset } from '../../query';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const WEEK = 7 * DAY;

export function checkTimeZone(zone: unknown, where: string): void {
  if (typeof zone === 'string' && !Number.isNaN(tzOffset(zone, new Date(0)))) return;
  throw new ImproperlyConfigured(`${where} must name a time zone, such as Europe/Oslo or UTC.`);
}

/** Formats `instant` as local time in `zone`: `YYYY-MM-DDThh:mm:ss.sss`. */
export function wallClock(instant: Date, zone: string): string {
  return new Date(instant.getTime() + offsetAt(instant.getTime(), zone)).toISOString().slice(0, -1);
}

/** Returns the date of `instant` in `zone`. */
export function dayIn(instant: Date, zone: string): string {
  return wallClock(instant, zone).slice(0, 10);
}

/** Returns the instants at which the local time in `zone` is `wall`: none in a DST gap, and two in an overlap. */
export function instantsAt(wall: string, zone: string): Date[] {
  const asUtc = Date.parse(`${wall}Z`);
  const offsets = new Set([offsetAt(asUtc - DAY, zone), offsetAt(asUtc + DAY, zone)]);
  return [...offsets]
    .filter((offset) => offsetAt(asUtc - offset, zone) === offset)
    .map((offset) => new Date(asUtc - offset));
}

/** Returns the first instant of `day` in `zone`. That is not midnight if DST skips midnight. */
export function startOfDay(day: string, zone: string): Date {
  const midnight = Date.parse(day);
  return instantsAt(`${day}T00:00`, zone)[0] ?? new Date(midnight - offsetAt(midnight - DAY, zone));
}

export function addDays(day: string, count: number): string {
  return new Date(Date.parse(day) + count * DAY).toISOString().slice(0, 10);
}

const knownOffsets = new Memo<ZoneOffset[]>(50);

/** The offsets of `zone` from 1900 to 2100, in order. The first and the last also hold beyond those years. */
export function offsetsOf(zone: string): ZoneOffset[] {
  return knownOffsets.of(zone, () => {
    const offsetFrom = (time: number): ZoneOffset => ({
      from: new Date(time),
      seconds: Math.round(offsetAt(time, zone) / 1000),
    });
    const offsets = [offsetFrom(Date.UTC(1900, 0))];
    for (let week = Date.UTC(1900, 0); week < Date.UTC(2100, 0); week += WEEK) {
      const isChanged = (time: number): boolean => offsetFrom(time).seconds !== offsets.at(-1)?.seconds;
      if (isChanged(week + WEEK)) offsets.push(offsetFrom(firstSecond(week, week + WEEK, isChanged)));
    }
    return offsets;
  });
}

/** The first whole second after `before` at which `holds` is true, as it is at `after`. */
function firstSecond(before: number, after: number, holds: (time: number) => boolean): number {
  const middle = before + Math.floor((after - before) / 2000) * 1000;
  if (middle === before) return after;
  return holds(middle) ? firstSecond(before, middle, holds) : firstSecond(middle, after, holds);
}

function offsetAt(milliseconds: number, zone: string): number {
  return zone === 'UTC' ? 0 : Math.round(tzOffset(zone, new Date(milliseconds)) * MINUTE);
}
