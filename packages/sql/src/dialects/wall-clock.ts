// A column with no zone holds whatever the driver wrote, which by default is the local time of the process.
// Databases may not know that zone by name, so its offsets are spelt out.

const MINUTE = 60_000;
const WEEK = 7 * 24 * 60 * MINUTE;
const FIRST = Date.UTC(1900, 0);
const LAST = Date.UTC(2100, 0);

let changes: { until: string; offset: number }[] | undefined;

/** SQL for the minutes by which the local time in `column` is ahead of UTC. */
export function localOffset(column: string): string {
  changes ??= findChanges();
  const lastOffset = String(offsetAt(LAST));
  if (changes.length === 0) return lastOffset;
  const cases = changes.map(({ until, offset }) => `WHEN ${column} < '${until}' THEN ${String(offset)}`);
  return `CASE ${cases.join(' ')} ELSE ${lastOffset} END`;
}

function findChanges(): { until: string; offset: number }[] {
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
    found.push({ until: spell(after).replace('T', ' '), offset });
  }
  return found;
}

/** `wallClock` is a local time, counted as if it were in UTC. */
function offsetAt(wallClock: number): number {
  return Math.round((wallClock - new Date(spell(wallClock)).getTime()) / MINUTE);
}

function spell(wallClock: number): string {
  return new Date(wallClock).toISOString().slice(0, 19);
}
