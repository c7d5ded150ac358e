import type { Awaitable } from '../../../query';
import type { Audit } from '../checking/audit';
import type { View } from '../view';

/** What the tools know of one of the library's own view classes. A subclass has what its ancestors have. */
export interface BuiltIn<V extends View = View> {
  /**
   * The hooks that each hook calls, in the order of their first call. A `?` follows one that a request may not need.
   * The tests hold these against real traces.
   */
  readonly calls?: Readonly<Record<string, string>>;
  /** The hooks that `dispatch` calls before `handler`. */
  beforeHandler?(view: V, handler: string): string;
  /** Whether a route leads to the method `name`, so that it is not unused. */
  isRouted?(view: V, name: string): boolean;
  /** Its requests would only be noise among the traces. */
  readonly isUntraced?: boolean;
  /** The fields that hold the state of a request, and are no settings. */
  readonly state?: readonly string[];
  /** Looks for mistakes in a view that is mounted. */
  check?(audit: Audit<V>): Awaitable<void>;
}

const byPrototype = new WeakMap<object, BuiltIn>();

export function declareBuiltIn<V extends View>(Class: abstract new () => V, facts: BuiltIn<V> = {}): void {
  byPrototype.set(Class.prototype as object, facts);
}

export function isBuiltIn(prototype: object): boolean {
  return byPrototype.has(prototype);
}

/** What is known of each of `prototypes` that is the library's. */
export function factsOf(prototypes: readonly object[]): BuiltIn[] {
  return prototypes.flatMap((prototype) => byPrototype.get(prototype) ?? []);
}
