// Converts values to and from the text of a cell.

/** Text that a spreadsheet would run as a formula. Leading apostrophes also match, so that escaping is reversible. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const LIST_SEPARATORS = /[,;\r\n]/;

/** Formats a JSON value as text. A list is joined with commas, if it can be parsed back that way. */
export function cellText(value: unknown, type?: string): string {
  if (value === null || value === undefined) return '';
  if (type !== 'json' && typeof value !== 'object') return (value as { toString(): string }).toString();
  return type !== 'json' && Array.isArray(value) && value.every(isPlainItem) ? value.join(', ') : JSON.stringify(value);
}

/** Parses a list written by `cellText` or typed by a person. */
export function itemsIn(text: string): unknown[] {
  try {
    if (text.startsWith('[')) return JSON.parse(text) as unknown[];
  } catch {
    // Not JSON, so the first item just starts with a bracket.
  }
  return text.split(text.includes(';') ? /[;\r\n]/ : LIST_SEPARATORS).flatMap((item) => item.trim() || []);
}

export function isFormula(text: string): boolean {
  return FORMULA.test(text);
}

/** Prefixes an apostrophe to text that a spreadsheet would run as a formula. `unescapeFormula` removes it. */
export function escapeFormula(text: string): string {
  return isFormula(text) ? `'${text}` : text;
}

export function unescapeFormula(text: string): string {
  return text.startsWith("'") && isFormula(text) ? text.slice(1) : text;
}

function isPlainItem(item: unknown): boolean {
  if (typeof item !== 'string') return typeof item === 'number' || typeof item === 'boolean';
  return item !== '' && item === item.trim() && !LIST_SEPARATORS.test(item) && !item.startsWith('[');
}
