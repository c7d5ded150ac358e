import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Trace, TraceStep } from 'express-cbv';

export const QUIET = { trace: { log: false } };

/** The trace of the request that `send` makes. */
export async function traceOf(send: PromiseLike<unknown>): Promise<Trace> {
  let listener!: (trace: unknown) => void;
  const heard = new Promise((resolve) => subscribe('express-cbv:trace', (listener = resolve)));
  try {
    await send;
    return (await heard) as Trace;
  } finally {
    unsubscribe('express-cbv:trace', listener);
  }
}

export function flat(steps: readonly TraceStep[]): TraceStep[] {
  return steps.flatMap((step) => [step, ...flat(step.steps)]);
}

export function stepOf({ steps }: Trace, name: string) {
  return flat(steps).find((step) => step.name === name)!;
}
