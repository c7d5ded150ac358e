import { caseVariants, foldCase } from './case-folding';

/** The combining marks of Latin, Greek and Cyrillic letters. Text may have them as characters of their own. */
export const ACCENTS = Array.from(
  '\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328',
);

/** The characters that Unicode does not decompose, by the plain one that people type for them. */
const LOOK_ALIKES = { o: 'ø', O: 'Ø', l: 'ł', L: 'Ł', d: 'đ', D: 'Đ', h: 'ħ', H: 'Ħ', i: 'ı', "'": '’‘ʼʻ`´′' };

const LAST_ACCENTED_CODE_POINT = 0x2200;
const MARKS = /[\u0300-\u036f]/g;

let variants: Map<string, string[]> | undefined;

/** Returns the characters that equal `character` if accents and kinds of apostrophe are ignored, itself included. */
export function accentVariants(character: string, ignoreCase: boolean): string[] {
  variants ??= listVariants();
  const plain = plainOf(character);
  const folded = foldCase(plain);
  const alike = [...(variants.get(folded) ?? []), ...caseVariants(folded), foldCase(character)];
  return [character, ...alike.filter((other) => ignoreCase || plainOf(other) === plain)];
}

function plainOf(character: string): string {
  const lookAlike = Object.entries(LOOK_ALIKES).find(([, others]) => others.includes(character));
  return lookAlike?.[0] ?? character.normalize('NFD').replace(MARKS, '');
}

function listVariants(): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (let codePoint = 1; codePoint <= LAST_ACCENTED_CODE_POINT; codePoint++) {
    const character = String.fromCodePoint(codePoint);
    const folded = foldCase(plainOf(character));
    found.set(folded, [...(found.get(folded) ?? []), character]);
  }
  return found;
}
