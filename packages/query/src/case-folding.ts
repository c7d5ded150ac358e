const LAST_CASED_CODE_POINT = 0x1ffff;
const ASCII = /^[ -~]*$/;

/** Upper-cases to a plain I, yet Unicode keeps it apart from i. */
const DOTLESS_I = 'ı';

let variants: Map<string, string[]> | undefined;

/** `text` with the case taken out of each character, one for one: Σ, σ and ς are alike, but ß is not ss. */
export function foldCase(text: string): string {
  return ASCII.test(text) ? text.toLowerCase() : Array.from(text, foldCharacter).join('');
}

/** The other characters that fold to `folded`. */
export function caseVariants(folded: string): readonly string[] {
  variants ??= listVariants();
  return variants.get(folded) ?? [];
}

function foldCharacter(character: string): string {
  if (character === DOTLESS_I) return character;
  const upper = ifOneCharacter(character.toUpperCase()) ?? character;
  return ifOneCharacter(upper.toLowerCase()) ?? character;
}

function ifOneCharacter(text: string): string | undefined {
  return /^.$/su.test(text) ? text : undefined;
}

function listVariants(): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (let codePoint = 0; codePoint <= LAST_CASED_CODE_POINT; codePoint++) {
    const character = String.fromCodePoint(codePoint);
    const folded = foldCharacter(character);
    if (folded !== character) found.set(folded, [...(found.get(folded) ?? []), character]);
  }
  return found;
}
