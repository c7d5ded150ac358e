import { createHash } from 'node:crypto';

/** A seeded source of random choices. */
export class Random {
  #state: number;
  readonly #decks = new Map<readonly unknown[], unknown[]>();

  constructor(seed: number | string) {
    // The first choices of neighbouring seeds would be alike.
    this.#state = createHash('sha256').update(String(seed)).digest().readUInt32BE();
  }

  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  /** Like `pick`, but it gives every item of this array once before it repeats one. So a short run covers them all. */
  deal<T>(items: readonly T[]): T {
    const deck = this.#decks.get(items)?.length ? this.#decks.get(items)! : [...items];
    this.#decks.set(items, deck);
    return deck.splice(this.below(deck.length), 1)[0] as T;
  }
}
