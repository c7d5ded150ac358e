import { AsyncLocalStorage } from 'node:async_hooks';
import { type Awaitable, isThenable } from './awaitable';

const IDLE_MILLISECONDS = 1000;

/**
 * Propagates a value across `await`, between `hold` and `release`. Before Node.js 24, `AsyncLocalStorage` slows down
 * every promise in the process, so it is disabled after a second without holds.
 */
export class AsyncContext<Value extends object> {
  readonly #storage = new AsyncLocalStorage<Value>();
  readonly #finalizer = new FinalizationRegistry(this.release.bind(this));
  #holds = 0;
  #idle: NodeJS.Timeout | undefined;

  get current(): Value | undefined {
    return this.#storage.getStore();
  }

  run<Result>(value: Value, work: () => Result): Result {
    return this.#storage.run(value, work);
  }

  /** As `runAndHold`, but makes no promise unless `work` does. */
  runAndHoldIfAsync<Result>(value: Value, work: () => Awaitable<Result>): Awaitable<Result> {
    this.hold();
    try {
      const result = this.run(value, work);
      return isThenable(result) ? this.runAndHold(value, async () => await result) : result;
    } finally {
      this.release();
    }
  }

  /** Runs `work` with `value`, and holds the context until it has ended. */
  async runAndHold<Result>(value: Value, work: () => Promise<Result>): Promise<Result> {
    this.hold();
    try {
      return await this.run(value, work);
    } finally {
      this.release();
    }
  }

  hold(): void {
    this.#holds++;
  }

  release(): void {
    this.#holds--;
    this.#idle ??= setTimeout(() => {
      this.#idle = undefined;
      if (this.#holds === 0) this.#storage.disable();
    }, IDLE_MILLISECONDS).unref();
    this.#idle.refresh();
  }

  /** Releases a hold when `value` is garbage-collected. */
  releaseOnceGone(value: Value): void {
    this.#finalizer.register(value, undefined);
  }
}
