import { NotFound } from '../../core';
import { gettext, ImproperlyConfigured, type QuerySet } from '../../query';

/** How a `Paginator` treats its last page, and a list with no rows. */
export interface PaginatorOptions {
  /** A last page with at most this many rows is merged into the previous page. */
  readonly orphans?: number;
  /** Whether there is a page 1 when there are no rows. */
  readonly allowEmptyFirstPage?: boolean;
}

/** One page of rows. It is plain data, so any template engine can read it. */
export interface Page<T> {
  readonly objectList: T[];
  /** Counted from 1. */
  readonly number: number;
  readonly hasNext: boolean;
  readonly hasPrevious: boolean;
  readonly hasOtherPages: boolean;
  readonly nextPageNumber: number | null;
  readonly previousPageNumber: number | null;
  /** The positions of the first and last row among all, counted from 1. Both are 0 when there is no row. */
  readonly startIndex: number;
  readonly endIndex: number;
  readonly paginator: Paginator<T>;
}

const PAGE_RANGE = {
  get(this: Paginator<unknown>): number[] {
    return Array.from({ length: this.numPages }, (_, index) => index + 1);
  },
};

/** Splits a queryset into numbered pages. `count` and `numPages` are known once a page has been read. */
export class Paginator<T> {
  count = 0;
  numPages = 0;
  readonly orphans: number;
  readonly allowEmptyFirstPage: boolean;
  /** Every page number. It is computed only when it is read. */
  declare readonly pageRange: number[];
  readonly #queryset: QuerySet<T>;

  constructor(
    queryset: QuerySet<T>,
    readonly perPage: number,
    { orphans = 0, allowEmptyFirstPage = true }: PaginatorOptions = {},
  ) {
    if (!Number.isSafeInteger(perPage) || perPage < 1 || !Number.isSafeInteger(orphans) || orphans < 0) {
      throw new ImproperlyConfigured(
        '`paginateBy` must be a whole number from 1 up, and `paginateOrphans` one from 0 up.',
        { cure: `They are ${JSON.stringify([perPage, orphans])}.` },
      );
    }
    this.#queryset = queryset;
    this.orphans = orphans;
    this.allowEmptyFirstPage = allowEmptyFirstPage;
    Object.defineProperty(this, 'pageRange', PAGE_RANGE);
  }

  /** Reads the page with this number, or `'last'`. Throws `NotFound` when there is no such page. */
  async page(wanted: number | string): Promise<Page<T>> {
    const asked = wanted === 'last' ? undefined : pageNumber(wanted);
    return this.#read((numPages) => asked ?? numPages);
  }

  /** Like `page`, but reads the nearest page if there is no such page, and the first if `wanted` is no number. */
  getPage(wanted: number | string): Promise<Page<T>> {
    const asked = wanted === 'last' ? Infinity : (parsePageNumber(wanted) ?? 1);
    return this.#read((numPages) => Math.max(1, Math.min(asked, numPages)));
  }

  /** Counts the rows. Override to estimate, where a count is too slow. */
  protected countRows(queryset: QuerySet<T>): Promise<number> {
    return queryset.count();
  }

  async #read(choose: (numPages: number) => number): Promise<Page<T>> {
    const count = (this.count = await this.countRows(this.#queryset));
    const hasPages = count > 0 || this.allowEmptyFirstPage;
    const numPages = (this.numPages = hasPages ? Math.ceil(Math.max(1, count - this.orphans) / this.perPage) : 0);
    const number = choose(numPages);
    if (number < 1 || number > numPages) throw new NotFound(gettext('There is no such page.'));

    const start = (number - 1) * this.perPage;
    const end = number === numPages ? count : start + this.perPage;
    return {
      objectList: await this.#queryset.slice(start, end).toArray(),
      number,
      hasNext: number < numPages,
      hasPrevious: number > 1,
      hasOtherPages: numPages > 1,
      nextPageNumber: number < numPages ? number + 1 : null,
      previousPageNumber: number > 1 ? number - 1 : null,
      startIndex: count === 0 ? 0 : start + 1,
      endIndex: end,
      paginator: this,
    };
  }
}

/** Parses a page number, or throws `NotFound`. */
export function pageNumber(wanted: number | string): number {
  const number = parsePageNumber(wanted);
  if (number !== undefined) return number;
  throw new NotFound(gettext('A page is a whole number, or "last".'));
}

/** `Number` alone would accept `1e1`, `0x2` and `2.0`. */
function parsePageNumber(wanted: number | string): number | undefined {
  const digits = String(wanted).normalize('NFKC').trim();
  return /^\+?\d+$/.test(digits) ? Number(digits) : undefined;
}
