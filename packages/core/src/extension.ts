// Where the library's own subclasses join the lifecycle. They are symbols, so that no app can override or forget one.

/** Runs on each instance once it has its request, before `setup`. */
export const begin = Symbol('begin');
/** Runs once, in `asView()`, to refuse or warn of what is set wrongly. */
export const verify = Symbol('verify');
/** Gives the name of the method that answers an HTTP method. */
export const handlerName = Symbol('handlerName');
/** Calls that method. */
export const runHandler = Symbol('runHandler');
/** Reads the body, for the hooks of a view that takes one. */
export const readInput = Symbol('readInput');

/** Gives the settings of `configure` that are defaults for this kind of view. */
export const defaults = Symbol('defaults');
/** A static method of a viewset, which gives its routes. */
export const routesOf = Symbol('routesOf');
