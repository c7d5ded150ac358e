import { stripVTControlCharacters } from 'node:util';

/** The command cannot run. Only the message is printed. */
export class UsageError extends Error {}

export function oneLine(error: unknown): string {
  const { name = '', message = String(error) } = Object(error) as Partial<Error>;
  // A line that ends with a colon is joined with the next.
  const [first = ''] = stripVTControlCharacters(message)
    .trim()
    .replace(/:\s*\n\s*/, ': ')
    .split('\n');
  return error instanceof UsageError || name === '' || name === 'Error' ? first : `${name}: ${first}`;
}
