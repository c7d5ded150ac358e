// Remembers in a cookie which imports a browser has made last. The result page shows one, and sending the same form
// again stores nothing. The cookie is not signed, since it only holds what its owner was shown.
import { parseCookie } from 'cookie';
import { contextOf, perApp, type View } from '../../../core';
import { isRecord } from '../../../query';
import type { Outcome } from './outcome';
import type { ImportReport } from './report';

/** The query parameter of the result page. */
export const IMPORTED = '_imported';

const NAME = 'cbv_import';
const VERSION = 1;
const MAX_RECEIPTS = 10;
const MAX_NOTES_LENGTH = 1500;

/** How long the process remembers an import, for a browser that has not waited for the cookie. */
const RECENT_MILLISECONDS = 60_000;

const recentImports = perApp(() => new Map<string, Promise<ImportReport | undefined>>());

/** Runs `store`, unless the submission `id` has been stored already, or is being stored after a double click. */
export async function unlessRepeated(
  view: View,
  id: string | undefined,
  store: () => Promise<Outcome>,
): Promise<Outcome> {
  if (id === undefined) return store();
  const recent = recentImports(view.request);
  const running = recent.get(id);
  const report = receiptOf(view, id) ?? (running && (await running));
  if (report) return { report, status: 200, isRepeat: true };
  const outcome = store();
  recent.set(
    id,
    outcome.then(
      ({ report, status }) => (status === 200 ? report : undefined),
      () => undefined,
    ),
  );
  return outcome.finally(() => setTimeout(() => recent.delete(id), RECENT_MILLISECONDS).unref());
}

/** Returns whether all of `report` fits in the cookie. Its counts always do. */
export function keepReceipt(view: View, id: string, report: ImportReport): boolean {
  const { request, response } = contextOf(view);
  const { created, updated, unchanged, skipped, notes, ignoredColumns } = report;
  const fits = Buffer.byteLength(JSON.stringify([notes, ignoredColumns])) <= MAX_NOTES_LENGTH;
  const receipt = [id, [created, updated, unchanged, skipped], ...(fits ? [notes, ignoredColumns] : [])];
  const earlier = receiptsOf(view).map((one) => one.slice(0, 2));
  const value = Buffer.from(JSON.stringify([VERSION, receipt, ...earlier.slice(0, MAX_RECEIPTS - 1)]));
  const path = /^[\w/%.~@:+-]+(?=\?|$)/.exec(request.originalUrl)?.[0] ?? '/';
  response.cookie(NAME, value.toString('base64url'), { httpOnly: true, sameSite: 'lax', secure: request.secure, path });
  return fits && skipped === 0;
}

/** Returns the report of the import `id`, if this browser has made it. Only the last one has its notes. */
export function receiptOf(view: View, id: unknown): ImportReport | undefined {
  const [known, counts, notes, ignoredColumns] = receiptsOf(view).find(([one]) => one === id) ?? [];
  if (known === undefined) return undefined;
  const [created = 0, updated = 0, unchanged = 0, skipped = 0] = textsIn(counts).map(Number);
  return {
    ...{ dryRun: false, failed: false, created, updated, unchanged, skipped, errors: [], moreErrors: 0, changes: [] },
    ...{ notes: textsIn(notes), ignoredColumns: textsIn(ignoredColumns) },
  };
}

function receiptsOf({ request }: View): unknown[][] {
  const [version, ...receipts] = listIn(parseCookie(request.get('Cookie') ?? '')[NAME] ?? '');
  return version === VERSION ? receipts.filter((one) => Array.isArray(one)) : [];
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
