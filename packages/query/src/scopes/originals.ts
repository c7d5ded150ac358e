const originals = new WeakMap<object, object>();

/** The row that `row` is a copy of. A scope is evaluated on that, since its own lookups see every row. */
export function originalOf<T>(row: T): T {
  return (originals.get(row as object) ?? row) as T;
}

export function noteCopy(copy: object, row: object): void {
  originals.set(copy, originalOf(row));
}
