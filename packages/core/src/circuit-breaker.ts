import { setImmediate as nextTurn } from 'node:timers/promises';

const PATIENCE_MILLISECONDS = 1000;
const REST_MILLISECONDS = 5000;
const QUIET_MILLISECONDS = 60_000;

const LATE = Symbol('late');

/** Guards calls to a shared store. After a timeout it skips the store for a while, so that views stay fast. */
export class CircuitBreaker {
  #restsUntil = 0;
  #quietUntil = 0;

  /** `warning` is logged when the store fails, at most once a minute. */
  constructor(private readonly warning: string) {}

  /** Returns the result of `attempt`, or of `otherwise` if `attempt` fails or takes over a second. */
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

/** Waits one more event loop turn after the timeout, because a busy process runs timers before it reads pending I/O. */
function inTime<Result>(answer: Promise<Result>): Promise<Result | typeof LATE> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MILLISECONDS))).then(() =>
    nextTurn<typeof LATE>(LATE),
  );
  return Promise.race([answer, late]).finally(() => {
    clearTimeout(timer);
  });
}
