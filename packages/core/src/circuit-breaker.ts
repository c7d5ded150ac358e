import { setImmediate as nextTurn } from 'node:timers/promises';

const PATIENCE_MILLISECONDS = 1000;
const REST_MILLISECONDS = 5000;
const QUIET_MILLISECONDS = 60_000;

const LATE = Symbol('late');

/** Asks a store that processes share. One that is slow must not take the views with it, so it is then left alone for a while. */
export class CircuitBreaker {
  #restsUntil = 0;
  #quietUntil = 0;

  /** `warning` is logged when the store fails, at most once a minute. */
  constructor(private readonly warning: string) {}

  /** What `attempt` gives within a second, or else what `otherwise` does. */
  async ask<Result>(attempt: () => Promise<Result>, otherwise: () => Result | Promise<Result>): Promise<Result> {
    if (performance.now() < this.#restsUntil) return otherwise();
    try {
      const result = await inTime(attempt());
      if (result !== LATE) return result;
      this.#restsUntil = performance.now() + REST_MILLISECONDS;
      this.#warn('It has not answered within a second.');
    } catch (error) {
      this.#warn(error);
    }
    return otherwise();
  }

  #warn(cause: unknown): void {
    if (performance.now() < this.#quietUntil) return;
    this.#quietUntil = performance.now() + QUIET_MILLISECONDS;
    console.error(this.warning, cause);
  }
}

/** A process that has been busy runs its timers before it reads what has come in, so that gets one more turn. */
function inTime<Result>(answer: Promise<Result>): Promise<Result | typeof LATE> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MILLISECONDS))).then(() =>
    nextTurn<typeof LATE>(LATE),
  );
  return Promise.race([answer, late]).finally(() => {
    clearTimeout(timer);
  });
}
