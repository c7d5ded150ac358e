import { gettext, printable } from '../../../query';
import { BadRequest, HttpError } from '../errors';

/** The field in which a browser names the charset of its form, if the form has a hidden input of this name. */
const CHARSET_FIELD = '_charset_';

export function charsetIn(contentType: string): string | undefined {
  return /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1];
}

/** The charset of a form: that of its `Content-Type`, else that of its `_charset_` field, else UTF-8. */
export function charsetOfForm(contentType: string, fields: readonly (readonly [string, unknown])[]): string {
  const named = fields.find(([name]) => name === CHARSET_FIELD)?.[1];
  const charset = charsetIn(contentType) ?? (typeof named === 'string' ? named : '');
  // A client that names ASCII means the escapes, and not the bytes that they stand for.
  return /^((us-)?ascii)?$/i.test(charset) ? 'utf-8' : charset;
}

/** Returns a function that decodes bytes, and refuses those that are not text in `charset`. */
export function decoderOf(charset: string, { keepsBom = false } = {}): (bytes: Uint8Array) => string {
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: keepsBom });
  } catch {
    throw new HttpError(415, gettext('The charset "{charset}" is not known.', { charset: printable(charset) }));
  }
  // Unless it streams, some versions of Node.js take windows-1252 for ISO-8859-1.
  const stream = decoder.encoding === 'windows-1252';
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream });
    } catch {
      throw new BadRequest(gettext('The body is not text in {charset}.', { charset: printable(charset) }));
    }
  };
}
