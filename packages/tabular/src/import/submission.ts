// The hidden fields that tie a submitted import to the page that it came from.
import { createHash, randomBytes } from 'node:crypto';
import { gettext } from '../../../query';
import type { ReadingOptions } from '../reading/options';
import { OptionProblem } from '../reading/problem';

/** Holds a value that is new for each form. */
export const FORM_ID = '_form';

/** Holds the digests of a previewed file, and of the changes that its preview showed. */
export const SHOWN = '_shown';

/** Holds the row numbers that the form is filled with, and the digest of the file that they were given for. */
export const ROWS_OF = '_rowsOf';

const VERSION = '1.';

export function newFormId(): string {
  return VERSION + randomBytes(9).toString('base64url');
}

/** One file, as one form has sent it. */
export class Submission {
  #digest?: string;

  constructor(
    private readonly form: Readonly<Record<string, unknown>>,
    readonly bytes: Buffer,
    private readonly options: ReadingOptions,
  ) {}

  /** The options are part of it, since the same bytes give other rows with other options. */
  get #fileDigest(): string {
    return (this.#digest ??= digestOf(this.bytes, JSON.stringify(this.options)));
  }

  /** It is the same when a browser sends the form again. A form that is not the page's own has none. */
  get id(): string | undefined {
    const { [FORM_ID]: formId } = this.form;
    return typeof formId === 'string' && formId.startsWith(VERSION) ? digestOf(formId, this.#fileDigest) : undefined;
  }

  /** The digest of the changes that the user has seen, if the form comes from a preview of this file. */
  get promised(): string | undefined {
    const { [SHOWN]: shown } = this.form;
    const isOfThisFile = typeof shown === 'string' && shown.startsWith(this.promise(''));
    return isOfThisFile ? shown.slice(this.promise('').length) : undefined;
  }

  /** The value of `ROWS_OF`, if the options name rows. */
  get rowsOf(): string | undefined {
    return namesRows(this.options) ? this.#rowOptions + digestOf(this.bytes, '') : undefined;
  }

  /** Throws if the form has kept the row numbers of another file, such as the one that its refused rows came from. */
  requireOwnRowOptions(): void {
    const { [ROWS_OF]: given } = this.form;
    if (typeof given === 'string' && given.startsWith(this.#rowOptions) && given !== this.rowsOf)
      throw new OptionProblem(
        gettext('The options skipRows and keepRows were set for another file. Check them, and send the file again.'),
      );
  }

  get #rowOptions(): string {
    return VERSION + JSON.stringify([this.options.skipRows, this.options.keepRows]);
  }

  /** Returns the value of `SHOWN` for a preview. */
  promise(changesDigest: string): string {
    return `${VERSION}${this.#fileDigest}.${changesDigest}`;
  }
}

export function namesRows({ skipRows, keepRows = 'all' }: ReadingOptions): boolean {
  return skipRows !== undefined || keepRows !== 'all';
}

function digestOf(first: string | Buffer, second: string): string {
  return createHash('sha256').update(first).update(second).digest('base64url').slice(0, 22);
}
