import { memoizeWeak } from '../../query';

/**
 * Lets Handlebars and Liquid read the getters of `object`, since they read only own properties. Each getter is
 * defined again on the object itself. It still runs only when it is read, and is left out of loops and JSON.
 */
export function exposeGetters(object: object): void {
  for (const [name, getter] of gettersOf(Object.getPrototypeOf(object) as object))
    if (!Object.hasOwn(object, name)) Reflect.defineProperty(object, name, getter);
}

/** The getters that the instances of a class inherit. Methods stay hidden, or Liquid could call `form.save`. */
const gettersOf = memoizeWeak((prototype: object): [string, PropertyDescriptor][] => {
  const parent = Object.getPrototypeOf(prototype) as object | null;
  if (!parent) return [];
  const members = { ...Object.fromEntries(gettersOf(parent)), ...Object.getOwnPropertyDescriptors(prototype) };
  return Object.entries<PropertyDescriptor>(members).filter(([, member]) => 'get' in member);
});
