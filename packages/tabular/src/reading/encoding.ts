import { isUtf8 } from 'node:buffer';
import { decode } from 'iconv-lite';
import { gettext } from '../../../query';
import { FileProblem, OptionProblem } from './problem';

const BYTE_ORDER_MARKS: readonly [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** Pairs of accented letters that occur in Western languages. Other pairs suggest a different encoding. */
const WESTERN_PAIR = /^(ç[ãõàâéèêôûüí]|[éí]ç|é[éâèïñ]|ëé|[äöü]ß|[äö][äö]|ñ[áéíóú]|[áíóú]ñ|úç|[øå][åøé]|æø|üí|[íãõ]ã)$/i;

/** Symbols that do not occur in Western words, and letters that are more likely misread Turkish than Icelandic. */
const FOREIGN = /\uFFFD|[ýþðÝÞÐƒ†‡ˆ‰˜¤¦¨¬¯¸]|\p{L}[£¥±¹¼¾¿¡×÷]\p{L}|\p{L}{2}[³¹¿]|[³£¥]\p{L}|[ÂÃ][\x80-\xbf]/u;

/** Decodes a file. Calls `note` if the encoding had to be guessed. */
export function textOf(bytes: Buffer, encoding: string | undefined, note: (text: string) => void): string {
  const unicode = unicodeOf(bytes);
  if (unicode) return decodeStrictly(bytes, unicode);
  if (isUtf8(bytes)) return bytes.toString().replace(/^\uFEFF/, '');
  if (encoding) return decodeStrictly(bytes, encoding);
  rejectBrokenUtf8(bytes);
  const text = decode(bytes, 'windows-1252');
  if (!isWestern(text)) {
    throw new OptionProblem(
      gettext(
        'The encoding of the file cannot be told: it is not UTF-8, and does not read as Windows-1252. Save it as UTF-8, or set the option encoding, such as to windows-1250, windows-1251, shift_jis or gbk.',
      ),
    );
  }
  note(
    gettext('The file is not UTF-8, and was read as Windows-1252. If its accents are wrong, set the option encoding.'),
  );
  return text;
}

/** Detects a byte-order mark. Without one, UTF-16 is recognized by the zero byte in each ASCII character. */
function unicodeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 8);
  const unmarked = /^((?!00)..00){4}$/.test(start)
    ? 'utf-16le'
    : /^(00(?!00)..){4}$/.test(start)
      ? 'utf-16be'
      : undefined;
  return BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarked;
}

function decodeStrictly(bytes: Buffer, encoding: string): string {
  const text = decode(bytes, encoding);
  if (/^utf-?16/i.test(encoding)) {
    if (bytes.length % 2 === 1)
      throw new FileProblem(gettext('The file is cut short: it ends in the middle of a character.'));
  } else if (text.includes('\uFFFD') && !encoding.startsWith('utf-32')) {
    throw new OptionProblem(
      gettext('Line {line} of the file is not text in {encoding}. Set the option encoding to another.', {
        line: lineOf(text, text.indexOf('\uFFFD')),
        encoding,
      }),
    );
  }
  return text;
}

/** Rejects a file that is partly valid UTF-8, because any other encoding would garble it. */
function rejectBrokenUtf8(bytes: Buffer): void {
  const text = bytes.toString();
  const first = text.indexOf('\uFFFD');
  if (first === text.length - 1 && /[^\p{ASCII}\uFFFD]/u.test(text))
    throw new FileProblem(gettext('The file is cut short: it ends in the middle of a character.'));
  let [whole, broken] = [0, 0];
  for (const [mark] of text.slice(0, first + 100_000).matchAll(/[^\p{ASCII}]/gu)) {
    if (mark === '\uFFFD') broken++;
    else whole++;
  }
  if (whole < broken && !text.startsWith('\uFEFF')) return;
  throw new OptionProblem(
    gettext('Line {line} of the file is not UTF-8, as the rest is. Mend it, or set the option encoding.', {
      line: lineOf(text, first),
    }),
  );
}

function isWestern(text: string): boolean {
  for (const [run] of text.matchAll(/[À-ÖØ-öø-ÿŒœŠšŽžŸ]{2,}|[^\p{ASCII}\s]{4,}/gu))
    if (!WESTERN_PAIR.test(run)) return false;
  return !FOREIGN.test(text);
}

function lineOf(text: string, index: number): string {
  return String(text.slice(0, index).split(/\r\n?|\n/).length);
}
