// How a value is written in a cell that holds only text, and the way back.

/** A spreadsheet runs what starts so. An apostrophe of the text's own gets one more, so that it can be told from ours. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const LIST_MARKS = /[,;\r\n]/;

/** `value` is as JSON would hold it. A list is its items with commas between them, where that can be read back. */
export function cellText(value: unknown, type?: string): string {
  if (value === null || value === undefined) return '';
  if (type !== 'json' && typeof value !== 'object') return (value as { toString(): string }).toString();
  return type !== 'json' && Array.isArray(value) && value.every(isPlainItem) ? value.join(', ') : JSON.stringify(value);
}

/** The items of a list, as `cellText` or a person writes them. */
export function itemsIn(text: string): unknown[] {
  try {
    if (text.startsWith('[')) return JSON.parse(text) as unknown[];
  } catch {
    // Then it is an item that starts with a bracket.
  }
  return text.split(text.includes(';') ? /[;\r\n]/ : LIST_MARKS).flatMap((item) => item.trim() || []);
}

export function isFormula(text: string): boolean {
  return FORMULA.test(text);
}

/** Text that a spreadsheet would run gets an apostrophe in front, which `unguarded` takes off again. */
export function guarded(text: string): string {
  return isFormula(text) ? `'${text}` : text;
}

export function unguarded(text: string): string {
  return text.startsWith("'") && isFormula(text) ? text.slice(1) : text;
}

function isPlainItem(item: unknown): boolean {
  if (typeof item !== 'string') return typeof item === 'number' || typeof item === 'boolean';
  return item !== '' && item === item.trim() && !LIST_MARKS.test(item) && !item.startsWith('[');
}
