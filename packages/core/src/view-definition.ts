import { isBuiltIn } from './built-in-classes';
import { prototypesOf } from './class-check/members';
import type { View } from './view';

const byHandler = new WeakMap<object, ViewDefinition>();

/** The arguments of `asView()`. Each request's view is created from it. */
export class ViewDefinition {
  /** An instance that serves no request, for reading the settings. */
  readonly sample: View;
  /** The prototype chain, from the class up to `View`. */
  readonly prototypes: readonly object[];

  /** The definition behind a handler that `asView()` returned. */
  static of(handler: unknown): ViewDefinition | undefined {
    return byHandler.get(handler as object);
  }

  constructor(
    readonly Class: new (...constructorArguments: never) => View,
    readonly overrides: object,
    private readonly constructorArguments: readonly unknown[],
  ) {
    // The overrides have not been checked yet, so they must not reach a setter.
    this.sample = Object.defineProperties(this.construct(), Object.getOwnPropertyDescriptors({ ...overrides }));
    this.prototypes = prototypesOf(this.sample);
  }

  get className(): string {
    return this.Class.name || 'The view';
  }

  /** The classes in the prototype chain that are the app's own. */
  get ownClasses(): unknown[] {
    return this.prototypes.filter((prototype) => !isBuiltIn(prototype)).map(({ constructor }) => constructor);
  }

  /** A new instance, without the overrides. */
  construct(): View {
    return new this.Class(...(this.constructorArguments as never));
  }

  /** A new instance, with the overrides. */
  make(): View {
    return Object.assign(this.construct(), this.overrides);
  }

  /** Registers `handler`, so that `ViewDefinition.of` finds this definition by it. */
  register<Handler extends object>(handler: Handler): Handler {
    byHandler.set(handler, this);
    return handler;
  }
}
