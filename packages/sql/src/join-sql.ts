/** SQLite counts each AND or OR in a chain as a level of nesting, and allows 1,000 levels. */
const MAX_CHAIN_LENGTH = 100;

export function joinSql(connector: 'and' | 'or', parts: readonly string[]): string {
  if (parts.length === 0) return connector === 'and' ? '1 = 1' : '1 = 0';
  if (parts.length <= MAX_CHAIN_LENGTH) return `(${parts.join(` ${connector.toUpperCase()} `)})`;
  const half = parts.length >> 1;
  return joinSql(connector, [joinSql(connector, parts.slice(0, half)), joinSql(connector, parts.slice(half))]);
}
