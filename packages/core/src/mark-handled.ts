const HANDLED = Symbol('handled');

/**
 * Keeps a rejection of `promise` from crashing the process. An override that calls `super` without `await` drops the
 * promise, and Node.js exits on an unhandled rejection. Code that awaits it still gets the error.
 */
export function markHandled<Result>(promise: Promise<Result>): Promise<Result> {
  (promise as { [HANDLED]?: unknown })[HANDLED] = promise.catch(() => undefined);
  return promise;
}

export function isMarkedHandled(promise: Promise<unknown>): boolean {
  return HANDLED in promise;
}
