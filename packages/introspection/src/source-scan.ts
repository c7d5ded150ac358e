// Scans the source of an app's class for the methods that it calls and the fields that it sets.
import { tokensOf } from '../../core';

export interface Call {
  readonly on: 'this' | 'super';
  readonly name: string;
  readonly hasArguments: boolean;
}

/** Returns the methods that `method` calls on its view, in order of completion. Private methods are inlined. */
export function callsOf(method: unknown, Class: unknown): Call[] {
  return callsIn(tokensOf(method), tokensOf(Class), []);
}

/** Whether `Class` gives the field `name` a value, in any of the ways that compilers write it. */
export function setsField(Class: unknown, name: string): boolean {
  const tokens = tokensOf(Class);
  const body = tokens.slice(tokens.lastIndexOf('{', openerOf(tokens, tokens.length - 1)) + 1, -1);
  const members = withoutBlocks(body);
  const isDeclared = members.some(
    (token, index) => token === name && members[index - 1] !== '.' && /^[=;]$/.test(members[index + 1] ?? ';'),
  );
  const constructor = bodyOf(body, 'constructor').join(' ');
  return isDeclared || [`this . ${name} = `, `this , "${name}"`].some((form) => constructor.includes(form));
}

/** Whether `method` sets the member `name` of its view. */
export function assigns(method: unknown, name: string): boolean {
  return new RegExp(`this \\. ${name} (\\?\\?|\\|\\|)?= `).test(tokensOf(method).join(' '));
}

function callsIn(tokens: readonly string[], ofClass: readonly string[], entered: readonly string[]): Call[] {
  return tokens.flatMap((token, end) => {
    const start = token === ')' ? openerOf(tokens, end) : 0;
    const [on, dot, name = ''] = tokens.slice(Math.max(start - 3, 0), start);
    if ((on !== 'this' && on !== 'super') || dot !== '.' || entered.includes(name)) return [];
    if (name.startsWith('#')) return callsIn(bodyOf(ofClass, name), ofClass, [...entered, name]);
    return [{ on, name, hasArguments: end > start + 1 }];
  });
}

/** The tokens of the method `name`, among those of a class. */
function bodyOf(tokens: readonly string[], name: string): string[] {
  const start = tokens.findIndex(
    (token, index) => token === name && tokens[index - 1] !== '.' && tokens[index + 1] === '(',
  );
  if (start < 0) return [];
  const afterParameters = closerOf(tokens, start + 1) + 1;
  return tokens.slice(afterParameters, closerOf(tokens, afterParameters));
}

/** Returns the tokens that are outside all brackets. */
function withoutBlocks(tokens: readonly string[]): string[] {
  let depth = 0;
  return tokens.filter((token) => (depth += depthChange(token)) === 0);
}

function closerOf(tokens: readonly string[], opener: number): number {
  return partnerOf(tokens, opener, 1);
}

function openerOf(tokens: readonly string[], closer: number): number {
  return partnerOf(tokens, closer, -1);
}

function partnerOf(tokens: readonly string[], start: number, step: number): number {
  let index = start;
  for (let depth = 0; index in tokens; index += step) if ((depth += depthChange(tokens[index] ?? '')) === 0) break;
  return index;
}

function depthChange(token: string): number {
  return /^[([{]$/.test(token) ? 1 : /^[)\]}]$/.test(token) ? -1 : 0;
}
