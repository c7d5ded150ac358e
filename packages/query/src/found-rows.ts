import { isRecord } from './model';

const found = new WeakSet<object>();

/** Records that `rows` have been read or written. A write that needs only their keys does not look them up again. */
export function markFound(rows: readonly unknown[]): void {
  for (const row of rows) if (isRecord(row)) found.add(row);
}

export function isFound(row: unknown): boolean {
  return isRecord(row) && found.has(row);
}
