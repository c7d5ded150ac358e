/** Returns a row for each node and its descendants, with tree branches drawn before the first cell. */
export function treeRows<Node>(
  nodes: readonly Node[],
  cellsOf: (node: Node) => string[],
  below: (node: Node) => readonly Node[],
  indent = '',
): string[][] {
  return nodes.flatMap((node, index) => {
    const [branch, trunk] = index === nodes.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    const [first = '', ...rest] = cellsOf(node);
    return [[indent + branch + first, ...rest], ...treeRows(below(node), cellsOf, below, indent + trunk)];
  });
}

/** Formats `rows` as aligned lines. The last cell of a row does not affect column widths. */
export function inColumns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.slice(0, -1).entries()) widths[index] = Math.max(widths[index] ?? 0, cell.length);
  }
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
