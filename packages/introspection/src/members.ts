// The hooks and settings of a view, and the class that supplies each.
import { isBuiltIn, type ViewDefinition } from '../../core';
import { flowsOf } from './declared-flows';
import { setsField } from './source-scan';

/** Methods that hooks call, and that are not steps of a request themselves. */
const HELPER_METHODS = new Set([
  'constructor',
  'objects',
  'onCommit',
  'queryAll',
  'reverse',
  'allowedMethods',
  'scoped',
  'readData',
  'checkObjectPermissions',
]);

const HANDLER = /^(get|post|put|patch|delete)$/;

/** The class, or the `asView()` call, that defines a member of a view. */
export interface Supplier {
  readonly className: string;
  /** Whether it belongs to the app rather than the library. */
  readonly overridden: boolean;
  readonly value: unknown;
  readonly Class: unknown;
}

/** The methods that are steps of a request, including the app's own. */
export function hookNamesOf(definition: ViewDefinition): string[] {
  const names = [...definition.prototypes.flatMap(Object.getOwnPropertyNames), ...Object.keys(definition.sample)];
  return [...new Set(names)].filter(
    (name) => !HELPER_METHODS.has(name) && suppliersOfHook(definition, name).length > 0,
  );
}

/** The fields that are neither hooks nor request state. */
export function settingNamesOf(definition: ViewDefinition): string[] {
  const others = [...flowsOf(definition).flatMap(({ state = [] }) => state), ...hookNamesOf(definition)];
  const names = definition.prototypes.filter(isBuiltIn).toReversed().flatMap(fieldsOfBuiltIn);
  return [...new Set([...names, ...Object.keys(definition.sample)])].filter((name) => !others.includes(name));
}

/** The fields of a built-in class. Those that it shares with other views, such as `model`, come before its own. */
function fieldsOfBuiltIn({ constructor }: object): string[] {
  const names = Object.keys(Reflect.construct(constructor, []) as object);
  return [...names.filter((name) => !setsField(constructor, name)), ...names];
}

/** Everything that defines the hook `name`, nearest first. */
export function suppliersOfHook(definition: ViewDefinition, name: string): Supplier[] {
  const methods = definition.prototypes.flatMap((prototype) => {
    const value: unknown = Object.getOwnPropertyDescriptor(prototype, name)?.value;
    return typeof value === 'function' ? [supplierOf(prototype, value)] : [];
  });
  const own: unknown = Object.getOwnPropertyDescriptor(definition.sample, name)?.value;
  const isHook = typeof own === 'function' && (methods.length > 0 || HANDLER.test(name));
  return isHook ? [{ ...supplierOfField(definition, name), overridden: true }, ...methods] : methods;
}

/** Returns the supplier that sets the field `name` last. */
export function supplierOfField({ Class, overrides, prototypes, sample }: ViewDefinition, name: string): Supplier {
  const value: unknown = Reflect.get(sample, name);
  if (name in overrides) return { className: 'asView()', overridden: true, value, Class: undefined };
  const setter =
    prototypes.find(({ constructor }) => setsField(constructor, name)) ??
    // A setting that several views share is not in the source of any of them.
    prototypes.filter(isBuiltIn).findLast((prototype) => fieldsOfBuiltIn(prototype).includes(name));
  return supplierOf(setter ?? (Class.prototype as object), value);
}

function supplierOf(prototype: object, value: unknown): Supplier {
  const { constructor: Class } = prototype;
  return { className: Class.name || '(mixin)', overridden: !isBuiltIn(prototype), value, Class };
}
