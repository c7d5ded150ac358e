import type { View, ViewDefinition } from '../../../core';
import type { Awaitable } from '../../../query';
import type { Audit } from './audit';

type Check<V extends View> = (audit: Audit<V>) => Awaitable<void>;

const byPrototype = new WeakMap<object, Check<View>>();

/** Makes `check` look for mistakes in every mounted view of `Class` and its subclasses. */
export function declareCheck<V extends View>(Class: abstract new () => V, check: Check<V>): void {
  byPrototype.set(Class.prototype as object, check as Check<View>);
}

/** The checks of a view's ancestors, from `View` down. */
export function checksOf({ prototypes }: ViewDefinition): Check<View>[] {
  return prototypes.toReversed().flatMap((prototype) => byPrototype.get(prototype) ?? []);
}
