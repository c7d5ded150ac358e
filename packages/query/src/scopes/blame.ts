import type { Model } from '../model';
import type { Scopes } from './scopes';

const causes = new WeakMap<object, string>();

/** Records, for traces, that the scope of `model` may be the cause of `error`. */
export function blameScope(error: Error, scopes: Scopes, model: Model): Error {
  causes.set(error, scopes.nameOf(model));
  return error;
}

/** Describes the scope that may be behind `error`, or behind its cause. */
export function scopeBehind(error: unknown): string | undefined {
  return causes.get(error as object) ?? causes.get((error as Error | undefined)?.cause as object);
}
