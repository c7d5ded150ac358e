/** Does what `[value].flat()` does, several times faster. */
export function asArray<Item>(value: Item | readonly Item[]): Item[] {
  if (!Array.isArray(value)) return [value as Item];
  // An array may have holes, which are left out.
  return (value as readonly Item[]).filter((_item, index) => index in value);
}

export function chunk<Item>(items: readonly Item[], size: number): Item[][] {
  const chunks: Item[][] = [];
  for (let start = 0; start < items.length; start += size) chunks.push(items.slice(start, start + size));
  return chunks;
}

/** Splits `items` into chunks. A chunk ends with the item that brings the sum of any `sizeOf` to its `max`. */
export function chunkWithin<Item>(
  items: readonly Item[],
  ...limits: readonly (readonly [max: number, sizeOf: (item: Item) => number])[]
): Item[][] {
  if (items.length === 1) return [[...items]];
  const chunks: Item[][] = [];
  let left: number[] = [0];
  for (const item of items) {
    if (left.some((room) => room <= 0)) {
      chunks.push([]);
      left = limits.map(([max]) => max);
    }
    chunks.at(-1)?.push(item);
    left = limits.map(([, sizeOf], index) => (left[index] ?? 0) - sizeOf(item));
  }
  return chunks;
}

/** Groups the items that have the same `nameOf`, in the order of their first appearance. */
export function groupBy<Item>(items: Iterable<Item>, nameOf: (item: Item) => unknown): [Item, ...Item[]][] {
  const groups = new Map<unknown, [Item, ...Item[]]>();
  for (const item of items) {
    const name = nameOf(item);
    if (!groups.get(name)?.push(item)) groups.set(name, [item]);
  }
  return [...groups.values()];
}

/** The `items` that are not among `others`. Two are the same if they have the same `identityOf`. */
export function without<Item>(
  items: readonly Item[],
  others: readonly Item[],
  identityOf: (item: Item) => unknown,
): Item[] {
  if (others.length === 0) return [...items];
  const known = new Set(others.map(identityOf));
  return items.filter((item) => !known.has(identityOf(item)));
}

/** Splits `items` into lists that are as long as `lists`. */
export function regroup<Item>(items: readonly Item[], lists: readonly (readonly unknown[])[]): Item[][] {
  let start = 0;
  return lists.map(({ length }) => items.slice(start, (start += length)));
}
