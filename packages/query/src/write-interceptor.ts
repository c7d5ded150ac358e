// Lets a view check the writes that its hooks make, through whichever queryset they use.
import { AsyncContext } from './async-context';
import type { Source } from './source';

/** The methods of a source that write. */
export type Writer<T = unknown> = Pick<Source<T>, 'create' | 'update' | 'delete' | 'saveAll' | 'transaction'>;

export interface WriteInterceptor {
  /** What to write through in place of `source`. */
  writerFor<T>(source: Source<T>): Writer<T>;
}

const interceptors = new AsyncContext<WriteInterceptor>();

/** Runs `work`. Each write that it makes through a queryset goes through `interceptor`. */
export async function interceptWrites<Result>(
  interceptor: WriteInterceptor,
  work: () => Promise<Result>,
): Promise<Result> {
  interceptors.hold();
  try {
    return await interceptors.run(interceptor, work);
  } finally {
    interceptors.release();
  }
}

export function currentInterceptor(): WriteInterceptor | undefined {
  return interceptors.current;
}

/** A derived source passes its writes on to the one that stores the rows, and they are intercepted there. */
export function writerOf<T>(source: Source<T>): Writer<T> {
  return 'isDerived' in source ? source : (interceptors.current?.writerFor(source) ?? source);
}
