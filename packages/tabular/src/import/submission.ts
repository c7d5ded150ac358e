// The hidden fields that tie a submitted import to the page that it came from.
import { createHash, randomBytes } from 'node:crypto';

/** Holds a value that is new for each form. */
export const FORM_ID = '_form';

/** Holds the digests of a previewed file, and of the changes that its preview showed. */
export const SHOWN = '_shown';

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
    private readonly options: object,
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

  /** Returns the value of `SHOWN` for a preview. */
  promise(changesDigest: string): string {
    return `${VERSION}${this.#fileDigest}.${changesDigest}`;
  }
}

function digestOf(first: string | Buffer, second: string): string {
  return createHash('sha256').update(first).update(second).digest('base64url').slice(0, 22);
}
