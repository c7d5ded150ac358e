// Remembers in a cookie which import a browser made last. The result page shows it, and sending the same form again
// stores nothing. The cookie is not signed, since it only holds what its owner was shown.
import { parseCookie } from 'cookie';
import { contextOf, type View } from '../../../core';
import { isRecord } from '../../../query';
import type { ImportReport } from './report';

/** The query parameter of the result page. */
export const IMPORTED = '_imported';

const NAME = 'cbv_import';
const VERSION = 1;
const MAX_COOKIE_LENGTH = 3000;

/** Returns whether all of `report` fits in the cookie. Its counts always do. */
export function keepReceipt(view: View, id: string, report: ImportReport): boolean {
  const { request, response } = contextOf(view);
  const { created, updated, unchanged, skipped, notes, ignoredColumns } = report;
  const encode = (...texts: (readonly string[])[]): string =>
    Buffer.from(JSON.stringify([VERSION, id, [created, updated, unchanged, skipped], ...texts])).toString('base64url');
  const whole = encode(notes, ignoredColumns);
  const fits = whole.length <= MAX_COOKIE_LENGTH;
  const path = /^[\w/%.~@:+-]+(?=\?|$)/.exec(request.originalUrl)?.[0] ?? '/';
  response.cookie(NAME, fits ? whole : encode([], []), {
    httpOnly: true,
    sameSite: 'lax',
    secure: request.secure,
    path,
  });
  return fits && skipped === 0;
}

/** Returns the report of the import `id`, if it is the last that this browser made. */
export function receiptOf(view: View, id: unknown): ImportReport | undefined {
  const { [NAME]: value = '' } = parseCookie(contextOf(view).request.get('Cookie') ?? '');
  const [version, known, counts, notes, ignoredColumns] = listIn(value);
  if (version !== VERSION || typeof id !== 'string' || known !== id) return undefined;
  const [created = 0, updated = 0, unchanged = 0, skipped = 0] = textsIn(counts).map(Number);
  return {
    ...{ dryRun: false, failed: false, created, updated, unchanged, skipped, errors: [], moreErrors: 0, changes: [] },
    ...{ notes: textsIn(notes), ignoredColumns: textsIn(ignoredColumns) },
  };
}

function listIn(cookie: string): unknown[] {
  try {
    return [JSON.parse(Buffer.from(cookie, 'base64url').toString())].flat();
  } catch {
    return [];
  }
}

function textsIn(list: unknown): string[] {
  return Array.isArray(list) ? list.flatMap((item) => (isRecord(item) || Array.isArray(item) ? [] : String(item))) : [];
}
