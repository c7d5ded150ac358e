import { ImproperlyConfigured } from '../../query';

const finalMethods = new WeakSet<object>();

/**
 * Marks a method that subclasses must not override. One that does fails at `asView()`. It works as a standard decorator
 * and as a legacy one, written above any others.
 */
export function final(method: object, context?: unknown, descriptor?: PropertyDescriptor): void {
  const isLegacy = typeof context === 'string' || typeof context === 'symbol';
  const marked: unknown = isLegacy ? descriptor?.value : method;
  if (typeof marked !== 'function') throw new ImproperlyConfigured('@final marks a method, and nothing else.');
  finalMethods.add(marked);
}

export function isFinal(member: unknown): boolean {
  return typeof member === 'function' && finalMethods.has(member);
}
