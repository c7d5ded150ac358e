import { AsyncLocalStorage } from 'node:async_hooks';

const IDLE_MILLISECONDS = 1000;

/**
 * Carries a value across `await`, while it is held. Before Node.js 24 that slows every promise of the process,
 * so it stops once nothing has held it for a second.
 */
export class AsyncContext<Value extends object> {
  readonly #storage = new AsyncLocalStorage<Value>();
  readonly #gone = new FinalizationRegistry(this.release.bind(this));
  #holds = 0;
  #idle?: NodeJS.Timeout;

  get current(): Value | undefined {
    return this.#storage.getStore();
  }

  run<Result>(value: Value, work: () => Result): Result {
    return this.#storage.run(value, work);
  }

  hold(): void {
    this.#holds++;
  }

  release(): void {
    this.#holds--;
    clearTimeout(this.#idle);
    this.#idle = setTimeout(() => {
      if (this.#holds === 0) this.#storage.disable();
    }, IDLE_MILLISECONDS).unref();
  }

  /** Ends a hold when no work can reach `value` any more. */
  releaseOnceGone(value: Value): void {
    this.#gone.register(value, undefined);
  }
}
