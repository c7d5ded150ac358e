import { gettext, ValidationError } from '../../query';

/** A single list of the usual limit still gets an error for each of its items. */
export const MAX_INVALID_ITEMS = 1000;

/** Counts the items and the errors of one body, in all its lists and at every depth, so that the work on it is bounded. */
export class InputBudget {
  #items = 0;
  #invalidItems = 0;

  constructor(private readonly maxItems: number) {}

  /** Whether the body is refused already, and the rest of it need not be read. */
  get isSpent(): boolean {
    return this.#items > this.maxItems || this.#invalidItems >= MAX_INVALID_ITEMS;
  }

  /** Counts the items of a list before they are read. */
  addItems(count: number): void {
    this.#items += count;
    if (this.#items > this.maxItems)
      throw new ValidationError(gettext('Give at most {count} items in all lists together.', { count: this.maxItems }));
  }

  addInvalidItem(): void {
    this.#invalidItems++;
  }
}
