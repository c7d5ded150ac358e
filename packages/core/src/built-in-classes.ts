const prototypes = new WeakSet<object>();

/** Marks a view class as the library's own, so that checks and tools can tell it from an app's. */
export function markBuiltIn(Class: { readonly prototype: object }): void {
  prototypes.add(Class.prototype);
}

export function isBuiltIn(prototype: object): boolean {
  return prototypes.has(prototype);
}
