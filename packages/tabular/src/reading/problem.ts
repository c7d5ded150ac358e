/** What is wrong with a file as a whole. Nothing of it is stored, even where bad rows are skipped. */
export class FileProblem extends Error {
  override name = 'FileProblem';

  constructor(
    message: string,
    readonly place: { readonly row?: number; readonly column?: string } = {},
  ) {
    super(message);
  }
}

/** A value of the file, for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function counted(number: number): string {
  return number.toLocaleString('en-US');
}

export function tooManyRows(most: number): FileProblem {
  return new FileProblem(`A file can have at most ${counted(most)} rows. Split it.`);
}
