// What the source of an app's class tells: which methods one calls, and which fields the class sets.
import jsTokens from 'js-tokens';

export interface Call {
  readonly on: 'this' | 'super';
  readonly name: string;
  readonly hasArguments: boolean;
}

const NO_CODE = /Comment$|^WhiteSpace$|^LineTerminator/;

/** The methods that `method` of `Class` calls on its view, as they finish. A private one stands for its own calls. */
export function callsOf(method: unknown, Class: unknown): Call[] {
  return callsIn(wordsOf(method), wordsOf(Class), []);
}

/** Whether `Class` gives the field `name` a value, in any of the ways that compilers write it. */
export function setsField(Class: unknown, name: string): boolean {
  const words = wordsOf(Class);
  const body = words.slice(words.lastIndexOf('{', openerOf(words, words.length - 1)) + 1, -1);
  const members = withoutBlocks(body);
  const isDeclared = members.some(
    (word, index) => word === name && members[index - 1] !== '.' && /^[=;]$/.test(members[index + 1] ?? ';'),
  );
  const constructor = bodyOf(body, 'constructor').join(' ');
  return isDeclared || [`this . ${name} = `, `this , "${name}"`].some((form) => constructor.includes(form));
}

/** Whether `method` sets the member `name` of its view. */
export function assigns(method: unknown, name: string): boolean {
  return new RegExp(`this \\. ${name} (\\?\\?|\\|\\|)?= `).test(wordsOf(method).join(' '));
}

/** Whether the source of `Class` reads the member `name` of anything. */
export function readsMember(Class: unknown, name: string): boolean {
  const words = wordsOf(Class);
  const isRead = (index: number): boolean =>
    words[index - 1]?.endsWith('.')
      ? words[index + 1] !== '=' && words[index - 2] !== 'super'
      : /^[,}]$/.test(words[index + 1] ?? '');
  return words.some((word, index) => word === name && isRead(index));
}

function callsIn(words: readonly string[], ofClass: readonly string[], entered: readonly string[]): Call[] {
  return words.flatMap((word, end) => {
    const start = word === ')' ? openerOf(words, end) : 0;
    const [on, dot, name = ''] = words.slice(Math.max(start - 3, 0), start);
    if ((on !== 'this' && on !== 'super') || dot !== '.' || entered.includes(name)) return [];
    if (name.startsWith('#')) return callsIn(bodyOf(ofClass, name), ofClass, [...entered, name]);
    return [{ on, name, hasArguments: end > start + 1 }];
  });
}

/** The words of the method `name`, among those of a class. */
function bodyOf(words: readonly string[], name: string): string[] {
  const start = words.findIndex((word, index) => word === name && words[index - 1] !== '.' && words[index + 1] === '(');
  if (start < 0) return [];
  const afterParameters = closerOf(words, start + 1) + 1;
  return words.slice(afterParameters, closerOf(words, afterParameters));
}

/** The words that no bracket is around. */
function withoutBlocks(words: readonly string[]): string[] {
  let depth = 0;
  return words.filter((word) => (depth += depthChange(word)) === 0);
}

function closerOf(words: readonly string[], opener: number): number {
  return partnerOf(words, opener, 1);
}

function openerOf(words: readonly string[], closer: number): number {
  return partnerOf(words, closer, -1);
}

function partnerOf(words: readonly string[], start: number, step: number): number {
  let index = start;
  for (let depth = 0; index in words; index += step) if ((depth += depthChange(words[index] ?? '')) === 0) break;
  return index;
}

function depthChange(word: string): number {
  return /^[([{]$/.test(word) ? 1 : /^[)\]}]$/.test(word) ? -1 : 0;
}

function wordsOf(code: unknown): string[] {
  const tokens = typeof code === 'function' ? [...jsTokens(Function.prototype.toString.call(code))] : [];
  return tokens.filter(({ type }) => !NO_CODE.test(type)).map(({ value }) => value);
}
