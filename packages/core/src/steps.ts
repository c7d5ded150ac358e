import type { Awaitable, QuerySet } from '../../query';
import { isOn } from './add-members';
import { readFormBody } from './bodies/form-body';
import { isSafe } from './methods';
import type { Reply } from './replies/reply';
import type { Settings } from './settings';
import type { View } from './view';

/**
 * The parts of the lifecycle that differ between families of views, and that apps must not override or skip.
 * Each family has one plain object of them, which it registers for its class with `defineSteps`.
 */
export interface Steps<V extends View = View> {
  /** Runs once, in `asView()`, to reject or warn about invalid settings. */
  verify(view: V): void;
  /** Runs on each instance when it has its request, before `setup`. */
  begin(view: V): void;
  /** The settings of `configure` that are defaults for this family. */
  defaults(view: V): Settings;
  /** The name of the view's method that handles an HTTP method, which is in lower case. */
  handlerName(view: V, method: string): string | undefined;
  /** Whether a route leads to the view's method `name`, even though no code calls it. */
  isRouted(view: V, name: string): boolean;
  /** Whether the library's own `getObject` looks up the primary key in the route's `:pk`. */
  findsRowByKey?(view: V): boolean;
  /** Narrows the rows of `scoped` further, to those below the route's parents. */
  belowParents?<T>(view: V, queryset: QuerySet<T>): Promise<QuerySet<T>>;
  /** Reads the request body, in a family that takes one. */
  readInput(view: V): Awaitable<void>;
  /** Runs the `dispatch` hook, which may be an app's override. */
  runDispatch(view: V, dispatch: () => Promise<Reply>): Promise<Reply>;
  /** Runs the handler, and returns its result. */
  runHandler(view: V, handler: Handler): unknown;
  /** Runs the handler of an `atomic` view in a transaction. */
  transact(view: V, handler: () => Promise<unknown>): Promise<unknown>;
}

/** A view's handler method, bound to the view. */
export type Handler = (...args: unknown[]) => unknown;

export const VIEW_STEPS: Steps = {
  verify() {},
  begin() {},
  defaults: () => ({}),
  handlerName: (view, method) => (typeof Reflect.get(view, method) === 'function' ? method : undefined),
  isRouted: () => false,
  readInput() {},
  runDispatch: (_view, dispatch) => dispatch(),
  runHandler: (view, handler) => (isOn(view.atomic) ? runAtomically(view, handler) : handler()),
  transact: (view, handler) => view.database.transaction(handler),
};

/** Runs the handler of an unsafe method in a transaction. The body is read first, so that a slow client holds no lock. */
export async function runAtomically(view: View, handler: Handler): Promise<unknown> {
  if (isSafe(view.request)) return handler();
  // An error in the body is thrown when the handler asks for it.
  await readFormBody(view).catch(() => undefined);
  return stepsOf(view).transact(view, async () => await handler());
}

const STEPS = Symbol('steps');

/** Sets the steps of `Class` and its subclasses. */
export function defineSteps<V extends View>(Class: abstract new () => V, steps: Steps<V>): void {
  Object.defineProperty(Class.prototype, STEPS, { value: steps });
}

/** Returns the steps of a view or a view prototype. Pass `FamilySteps` for a family that extends `Steps`. */
export function stepsOf<FamilySteps extends Steps<never> = Steps>(view: object): FamilySteps {
  return ((view as { [STEPS]?: Steps<never> })[STEPS] ?? VIEW_STEPS) as FamilySteps;
}

/** The name of the method that handles `httpMethod`, if the view allows it. */
export function handlerNameOf(view: View, httpMethod: string): string | undefined {
  return view.httpMethodNames.includes(httpMethod) ? findHandler(stepsOf(view), view, httpMethod) : undefined;
}

/** The HTTP methods that `view` allows and has a handler for, in upper case. */
export function allowedMethodsOf(view: View): string[] {
  const steps = stepsOf(view);
  const methods: string[] = [];
  for (const method of view.httpMethodNames) if (findHandler(steps, view, method)) methods.push(method.toUpperCase());
  return methods;
}

/** HEAD falls back to the handler of GET. */
function findHandler(steps: Steps, view: View, httpMethod: string): string | undefined {
  return steps.handlerName(view, httpMethod) ?? (httpMethod === 'head' ? steps.handlerName(view, 'get') : undefined);
}
