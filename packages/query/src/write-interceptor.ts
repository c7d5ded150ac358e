// Lets a view check the writes that its hooks make, through whichever queryset they use.
import { AsyncContext } from './async-context';
import type { Source } from './source';

/** The methods of a source that write. */
export type Writer<T = unknown> = Pick<Source<T>, 'create' | 'update' | 'delete' | 'saveAll' | 'transaction'>;

export interface WriteInterceptor {
  /** What to write through in place of `source`. */
  writerFor<T>(source: Source<T>): Writer<T>;
  /** Whether the interceptor will report `error` itself, so that it is not lost if the write was not awaited. */
  reports(error: unknown): boolean;
}

const interceptors = new AsyncContext<WriteInterceptor>();

/** Runs `work`. Each write that it makes through a queryset goes through `interceptor`. */
export function interceptWrites<Result>(interceptor: WriteInterceptor, work: () => Promise<Result>): Promise<Result> {
  return interceptors.runAndHold(interceptor, work);
}

export function currentInterceptor(): WriteInterceptor | undefined {
  return interceptors.current;
}

/** A derived source passes its writes on to the one that stores the rows, and they are intercepted there. */
export function writerOf<T>(source: Source<T>): Writer<T> {
  return 'isDerived' in source ? source : (interceptors.current?.writerFor(source) ?? source);
}

/** Returns the promise of a write. A refusal that the interceptor reports does not count as an unhandled rejection. */
export function settleWrite<Result>(write: Promise<Result>): Promise<Result> {
  const interceptor = interceptors.current;
  if (!interceptor) return write;
  const settled: Promise<Result> = write.catch((error: unknown) => {
    if (interceptor.reports(error)) settled.catch(() => undefined);
    throw error;
  });
  return settled;
}
