import { addQuery, changedQuery, localUrl, originOf, splitUrl, type View } from '../../../core';
import { ImproperlyConfigured } from '../../../query';

/** Beyond any table, and small enough to add to. */
export const LARGEST_COUNT = 2 ** 50;

export interface PageSizeOptions {
  /** The number of rows on a page. */
  readonly pageSize: number;
  /** The parameter by which a client asks for another number, or null for none. The default is `page_size`. */
  readonly pageSizeQueryParam?: string | null;
  /** The most that a client gets. The default is `pageSize`, so that it can only ask for fewer. */
  readonly maxPageSize?: number;
}

export function checkSize(size: unknown, where: string): void {
  if (Number.isSafeInteger(size) && (size as number) > 0) return;
  throw new ImproperlyConfigured(`${where} must be a whole number from 1 up.`);
}

export function pageSizeOf(
  view: View,
  { pageSize, pageSizeQueryParam = 'page_size', maxPageSize = pageSize }: PageSizeOptions,
): number {
  const asked = pageSizeQueryParam === null ? 0 : countIn(view, pageSizeQueryParam);
  return asked > 0 ? Math.min(asked, maxPageSize) : pageSize;
}

/** The whole number in a parameter of the query. As in DRF, anything else counts as none: 0. */
export function countIn(view: View, parameter: string): number {
  const text = view.query[parameter]?.trim() ?? '';
  return /^\+?\d+$/.test(text) ? Math.min(Number(text), LARGEST_COUNT) : 0;
}

/** Makes URLs of the request that the client can follow, with some parameters set and those that are null removed. */
export function linkerOf({ request }: View): (changes: Record<string, string | number | null>) => string {
  const [path, query] = splitUrl(localUrl(request));
  const start = originOf(request) + path;
  return (changes) => {
    const search = changedQuery(query, changes);
    search.sort();
    return addQuery(start, search.toString());
  };
}
