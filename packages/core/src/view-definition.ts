import type { View } from './view';
import { factsOf, isBuiltIn, type BuiltIn } from './introspection/built-in';
import { setsField } from './introspection/source-scan';

/** Methods that hooks use, and that are no steps of a request. */
const TOOLS = new Set([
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

/** The class, or the call of `asView()`, that gives a view one of its members. */
export interface Supplier {
  readonly className: string;
  /** Whether it is the app's, and not the library's. */
  readonly overridden: boolean;
  readonly value: unknown;
  readonly Class: unknown;
}

const byHandler = new WeakMap<object, ViewDefinition>();

/** What `asView()` was given, from which the view of each request is made. */
export class ViewDefinition {
  /** A view that serves no request. */
  readonly sample: View;
  /** From that of the class up to that of `View`. */
  readonly prototypes: readonly object[];
  readonly facts: readonly BuiltIn[];

  /** That of a handler which `asView()` has given. */
  static of(handler: unknown): ViewDefinition | undefined {
    return byHandler.get(handler as object);
  }

  constructor(
    readonly Class: new (...constructorArguments: never) => View,
    readonly overrides: object,
    private readonly constructorArguments: readonly unknown[],
  ) {
    // The overrides have not been checked yet, and one must not reach a setter.
    this.sample = Object.defineProperties(this.construct(), Object.getOwnPropertyDescriptors({ ...overrides }));
    this.prototypes = prototypesOf(this.sample);
    this.facts = factsOf(this.prototypes);
  }

  get className(): string {
    return this.Class.name || 'The view';
  }

  /** The classes of the view that are the app's. */
  get ownClasses(): unknown[] {
    return this.prototypes.filter((prototype) => !isBuiltIn(prototype)).map(({ constructor }) => constructor);
  }

  /** An instance as its class leaves it. */
  construct(): View {
    return new this.Class(...(this.constructorArguments as never));
  }

  make(): View {
    return Object.assign(this.construct(), this.overrides);
  }

  /** Lets `ViewDefinition.of` find this by `handler`. */
  standFor<Handler extends object>(handler: Handler): Handler {
    byHandler.set(handler, this);
    return handler;
  }

  /** The methods that are steps of a request, the app's own included. */
  hookNames(): string[] {
    const names = [...this.prototypes.flatMap(Object.getOwnPropertyNames), ...Object.keys(this.sample)];
    return [...new Set(names)].filter((name) => !TOOLS.has(name) && this.suppliersOfHook(name).length > 0);
  }

  /** The fields that are neither hooks nor the state of a request. */
  settingNames(): string[] {
    const others = [...this.facts.flatMap(({ state = [] }) => state), ...this.hookNames()];
    return Object.keys(this.sample).filter((name) => !others.includes(name));
  }

  /** Each that has the hook `name`, the nearest first. */
  suppliersOfHook(name: string): Supplier[] {
    const methods = this.prototypes.flatMap((prototype) => {
      const value: unknown = Object.getOwnPropertyDescriptor(prototype, name)?.value;
      return typeof value === 'function' ? [supplierOf(prototype, value)] : [];
    });
    const own: unknown = Object.getOwnPropertyDescriptor(this.sample, name)?.value;
    const isHook = typeof own === 'function' && (methods.length > 0 || HANDLER.test(name));
    return isHook ? [{ ...this.supplierOfField(name), overridden: true }, ...methods] : methods;
  }

  /** The last to set the field `name`. */
  supplierOfField(name: string): Supplier {
    const value: unknown = Reflect.get(this.sample, name);
    if (name in this.overrides) return { className: 'asView()', overridden: true, value, Class: undefined };
    const setter = this.prototypes.find(({ constructor }) => setsField(constructor, name));
    return supplierOf(setter ?? (this.Class.prototype as object), value);
  }
}

/** From the nearest to the furthest, without Object's. */
function prototypesOf(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object;
  return Object.getPrototypeOf(prototype) === null ? [] : [prototype, ...prototypesOf(prototype)];
}

function supplierOf(prototype: object, value: unknown): Supplier {
  const { constructor: Class } = prototype;
  return { className: Class.name || '(mixin)', overridden: !isBuiltIn(prototype), value, Class };
}
