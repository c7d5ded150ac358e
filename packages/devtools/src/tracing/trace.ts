/** One call of a hook. */
export interface TraceStep {
  readonly name: string;
  /** The class that supplied the hook. */
  readonly className: string;
  /** Whether that is one of the app's. */
  readonly overridden: boolean;
  /** In milliseconds: from the start of the request, and until the hook and its promise ended. */
  readonly start: number;
  readonly time: number;
  /** More than 1 where a hook was called so often that its calls are summed. */
  readonly calls: number;
  /** The first of the queries that it made itself, without their values, and the number of all. */
  readonly queries: readonly string[];
  readonly queryCount: number;
  /** The class of the error that it threw, and the permission that was the cause. */
  readonly error?: string;
  readonly refusedBy?: string;
  readonly steps: readonly TraceStep[];
}

/** What one request did. The `express-cbv:trace` diagnostics channel carries it. */
export interface Trace {
  readonly method: string;
  /** Values whose names suggest a secret are left out. */
  readonly url: string;
  readonly route: string;
  readonly view: string;
  /** Undefined when the client left before one was sent. */
  readonly status: number | undefined;
  /** In milliseconds: since 1970, and from `setup` to the end of `teardown`. */
  readonly startedAt: number;
  readonly time: number;
  readonly queryCount: number;
  readonly refusedBy: string | undefined;
  readonly steps: readonly TraceStep[];
}
