import { Paginator, type QuerySet } from '../../main';

/** How many rows past the start of the page are counted. */
const LOOK_AHEAD = 10_000;

/** Counts only so far ahead, so that a page of a large table takes no longer than one of a small table. */
export class BoundedPaginator<T> extends Paginator<T> {
  /** Whether there are more rows than `count`. */
  hasMore = false;
  readonly #limit: number;

  /** `wanted` is the page that is going to be read. */
  constructor(queryset: QuerySet<T>, perPage: number, wanted: string | undefined) {
    super(queryset, perPage);
    const before = /^[1-9]\d{0,8}$/.test(wanted ?? '') ? Number(wanted) - 1 : 0;
    this.#limit = wanted === 'last' ? Infinity : (before + Math.ceil(LOOK_AHEAD / perPage)) * perPage;
  }

  protected override async countRows(queryset: QuerySet<T>): Promise<number> {
    const count = await (this.#limit === Infinity ? queryset : queryset.slice(0, this.#limit + 1)).count();
    this.hasMore = count > this.#limit;
    return Math.min(count, this.#limit);
  }
}
