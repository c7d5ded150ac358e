/** One call of a hook. */
export interface TraceStep {
  readonly name: string;
  /** The class that supplied the hook. */
  readonly className: string;
  /** Whether that class belongs to the app. */
  readonly overridden: boolean;
  /** Milliseconds since the request started. `time` is the duration, until the hook's promise settled. */
  readonly start: number;
  readonly time: number;
  /** More than 1 if the hook was called so often that its calls are summed. */
  readonly calls: number;
  /** The first queries that the hook itself ran, without their values. `queryCount` counts all of them. */
  readonly queries: readonly string[];
  readonly queryCount: number;
  /** The class of the error that it threw. `refusedBy` is the permission that caused it. */
  readonly error?: string;
  readonly refusedBy?: string;
  readonly steps: readonly TraceStep[];
}

/** The record of one request. It is published on the `express-cbv:trace` diagnostics channel. */
export interface Trace {
  readonly method: string;
  /** Values whose names suggest a secret are left out. */
  readonly url: string;
  readonly route: string;
  readonly view: string;
  /** Undefined if the client disconnected before a status was sent. */
  readonly status: number | undefined;
  /** Milliseconds since 1970. `time` is the duration from `setup` to the end of `teardown`. */
  readonly startedAt: number;
  readonly time: number;
  readonly queryCount: number;
  readonly refusedBy: string | undefined;
  readonly steps: readonly TraceStep[];
}
