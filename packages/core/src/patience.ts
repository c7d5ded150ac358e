const PATIENCE_MILLISECONDS = 1000;
const REST_MILLISECONDS = 5000;

/** Asks a store that processes share. One that is slow must not take the views with it, so it is then left alone for a while. */
export class Patience {
  #restsUntil = 0;
  #isFailing = false;

  /** `warning` is logged when the store starts to fail. */
  constructor(private readonly warning: string) {}

  /** What `attempt` gives within a second, or else what `otherwise` does. */
  async ask<Result>(attempt: () => Promise<Result>, otherwise: () => Result | Promise<Result>): Promise<Result> {
    if (performance.now() < this.#restsUntil) return otherwise();
    try {
      const result = await this.#inTime(attempt());
      this.#isFailing = false;
      return result;
    } catch (error) {
      if (!this.#isFailing) console.error(this.warning, error);
      this.#isFailing = true;
      return otherwise();
    }
  }

  #inTime<Result>(answer: Promise<Result>): Promise<Result> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => {
        this.#restsUntil = performance.now() + REST_MILLISECONDS;
        reject(new Error('The store has not answered within a second.'));
      }, PATIENCE_MILLISECONDS);
    });
    return Promise.race([answer, late]).finally(() => {
      clearTimeout(timer);
    });
  }
}
