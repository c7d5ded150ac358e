const prototypes = new WeakSet<object>();
const wrapped = new WeakMap<object, unknown>();

/** Marks a class as the library's own, so that checks and tools can tell it from an app's. */
export function markBuiltIn(Class: { readonly prototype: object }): void {
  prototypes.add(Class.prototype);
}

export function isBuiltIn(prototype: object): boolean {
  return prototypes.has(prototype);
}

/** Records that `wrapper` only observes the calls of `method`, and so is no override. */
export function markWrapper(wrapper: object, method: unknown): void {
  wrapped.set(wrapper, method);
}

/** Whether the app has put a method of its own in the place of any of `names`, on `object` or in its class. */
export function overridesAny(object: object, names: readonly string[]): boolean {
  let builtIn: object | null = object;
  while (builtIn && !isBuiltIn(builtIn)) builtIn = Object.getPrototypeOf(builtIn) as object | null;
  return names.some((name) => {
    const method = Reflect.get(object, name) as object;
    return (wrapped.get(method) ?? method) !== Reflect.get(builtIn ?? {}, name);
  });
}
