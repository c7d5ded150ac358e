// The only place where development tools hook into a request. The tracer itself is in the devtools package.
import type { View } from './view';

/** Where traces are sent, in addition to the inspector and the diagnostics channel. */
export interface TraceOptions {
  /** Receives each trace as a text tree. The default is `console.log`. False turns it off. */
  readonly log?: boolean | ((text: string) => void);
  /** Whether the timings are sent in a `Server-Timing` header. The default is true. */
  readonly serverTiming?: boolean;
}

let tracer: ((view: View) => void) | undefined;

/** Sets the function that is called with each new view when `trace` is on. */
export function useTracer(trace: (view: View) => void): void {
  tracer = trace;
}

export function startTrace(view: View): void {
  tracer?.(view);
}
