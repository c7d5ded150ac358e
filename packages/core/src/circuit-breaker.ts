import { setImmediate as nextTurn } from 'node:timers/promises';

const TIMEOUT_MILLISECONDS = 1000;
const COOLDOWN_MILLISECONDS = 5000;
const LOG_INTERVAL_MILLISECONDS = 60_000;

const TIMED_OUT = Symbol('late');

/** Guards calls to a shared store. After a timeout it skips the store for a while, so that views stay fast. */
export class CircuitBreaker {
  #openUntil = 0;
  #quietUntil = 0;

  /** `warning` is logged when the store fails, at most once a minute. */
  constructor(private readonly warning: string) {}

  /** Returns the result of `attempt`, or of `fallback` if `attempt` fails or takes over a second. */
  async ask<Result>(attempt: () => Promise<Result>, fallback: () => Result | Promise<Result>): Promise<Result> {
    if (performance.now() < this.#openUntil) return fallback();
    try {
      const result = await withTimeout(attempt());
      if (result !== TIMED_OUT) return result;
      this.#openUntil = performance.now() + COOLDOWN_MILLISECONDS;
      this.#warn('It has not answered within a second.');
    } catch (error) {
      this.#warn(error);
    }
    return fallback();
  }

  #warn(cause: unknown): void {
    if (performance.now() < this.#quietUntil) return;
    this.#quietUntil = performance.now() + LOG_INTERVAL_MILLISECONDS;
    console.error(this.warning, cause);
  }
}

/** Waits one more event loop turn after the timeout, because a busy process runs timers before it reads pending I/O. */
function withTimeout<Result>(answer: Promise<Result>): Promise<Result | typeof TIMED_OUT> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, TIMEOUT_MILLISECONDS))).then(() =>
    nextTurn<typeof TIMED_OUT>(TIMED_OUT),
  );
  return Promise.race([answer, late]).finally(() => {
    clearTimeout(timer);
  });
}
