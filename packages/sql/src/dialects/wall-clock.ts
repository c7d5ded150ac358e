// A column without a time zone holds what the driver wrote, which by default is the local time of the process. The
// database may not know that zone by name, so its UTC offsets are listed in the SQL.

const MINUTE = 60_000;
const WEEK = 7 * 24 * 60 * MINUTE;
const FIRST = Date.UTC(1900, 0);
const LAST = Date.UTC(2100, 0);

let transitions: { until: string; offset: number }[] | undefined;

/** Returns SQL for the UTC offset, in minutes, of the local time in `column`. */
export function localOffset(column: string): string {
  transitions ??= findTransitions();
  const lastOffset = String(offsetAt(LAST));
  if (transitions.length === 0) return lastOffset;
  const cases = transitions.map(({ until, offset }) => `WHEN ${column} < '${until}' THEN ${String(offset)}`);
  return `CASE ${cases.join(' ')} ELSE ${lastOffset} END`;
}

function findTransitions(): { until: string; offset: number }[] {
  const found = [];
  for (let week = FIRST; week < LAST; week += WEEK) {
    const offset = offsetAt(week);
    let [before, after] = [week, week + WEEK];
    if (offsetAt(after) === offset) continue;
    while (after - before > MINUTE) {
      const middle = before + Math.floor((after - before) / 2 / MINUTE) * MINUTE;
      if (offsetAt(middle) === offset) before = middle;
      else after = middle;
    }
    found.push({ until: formatWallClock(after).replace('T', ' '), offset });
  }
  return found;
}

/** `wallClock` is a local time, in milliseconds, encoded as if it were UTC. */
function offsetAt(wallClock: number): number {
  return Math.round((wallClock - new Date(formatWallClock(wallClock)).getTime()) / MINUTE);
}

function formatWallClock(wallClock: number): string {
  return new Date(wallClock).toISOString().slice(0, 19);
}
