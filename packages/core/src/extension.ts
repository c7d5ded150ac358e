// Where the library's own subclasses join the lifecycle. They are symbols, so that no app can override or forget one.

/** Runs on each instance once it has its request, before `setup`. */
export const begin = Symbol('begin');
/** Runs once, in `asView()`, to refuse or warn of what is set wrongly. */
export const verify = Symbol('verify');
