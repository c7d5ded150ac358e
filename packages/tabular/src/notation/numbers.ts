// Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5.

export type DecimalMark = '.' | ',';

const MARKS = ['.', ','] as const;

/** Thousands are grouped by threes, or as in India. */
const PATTERNS = {
  '.': /^([+-]?)(\d*|[1-9]\d{0,2}([, '])\d{3}(?:\3\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[+-]?\d{1,3})?$/i,
  ',': /^([+-]?)(\d*|[1-9]\d{0,2}([. '])\d{3}(?:\3\d{3})*)(?:,(\d*))?(e[+-]?\d{1,3})?$/i,
};

/** What `text` is with each decimal mark that it can be read with, written plainly. */
export function readingsOfNumber(text: string): Partial<Record<DecimalMark, string>> {
  if (/^-?\d+$/.test(text)) return { '.': text, ',': text };
  if (/^-?\d+\.\d\d?$/.test(text)) return { '.': text };
  const plain = text
    .slice(0, 400)
    .normalize('NFKC')
    .replace(/^[−–]/, '-')
    .replaceAll('’', "'")
    .replace(/^\((.*)\)$/, '-$1');
  const readings: Partial<Record<DecimalMark, string>> = {};
  for (const mark of text.length < 400 ? MARKS : []) {
    const [, sign, whole = '', , fraction = '', exponent = ''] = PATTERNS[mark].exec(plain) ?? [];
    if (whole + fraction !== '')
      readings[mark] =
        `${sign === '-' ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${fraction && `.${fraction}`}${exponent}`;
  }
  return readings;
}
