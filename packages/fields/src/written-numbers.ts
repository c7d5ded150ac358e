// Parses numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5.

export type DecimalMark = '.' | ',';

const MARKS = ['.', ','] as const;

/** Digits are grouped in threes, or in the Indian style (12,34,567). */
const PATTERNS = {
  '.': /^([+-]?)(\d*|[1-9]\d{0,2}([, '])\d{3}(?:\3\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[+-]?\d{1,3})?$/i,
  ',': /^([+-]?)(\d*|[1-9]\d{0,2}([. '])\d{3}(?:\3\d{3})*)(?:,(\d*))?(e[+-]?\d{1,3})?$/i,
};

/** Returns the normalized number for each decimal mark that `text` can be parsed with. */
export function parseNumber(text: string): Partial<Record<DecimalMark, string>> {
  if (/^-?\d+$/.test(text)) return { '.': text, ',': text };
  if (/^-?\d+\.\d\d?$/.test(text)) return { '.': text };
  const plain = text
    .slice(0, 400)
    .normalize('NFKC')
    .replace(/^[−–]/, '-')
    .replaceAll('’', "'")
    .replace(/^\((.*)\)$/, '-$1');
  const candidates: Partial<Record<DecimalMark, string>> = {};
  for (const mark of text.length < 400 ? MARKS : []) {
    const [, sign, whole = '', , fraction = '', exponent = ''] = PATTERNS[mark].exec(plain) ?? [];
    if (whole + fraction !== '')
      candidates[mark] =
        `${sign === '-' ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${fraction && `.${fraction}`}${exponent}`;
  }
  return candidates;
}
