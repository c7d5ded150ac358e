import { setImmediate } from 'node:timers/promises';

/** Resolves once the event loop has run. It is taken at load time, so that an app's fake timers do not hold it up. */
export const nextTurn: () => Promise<void> = setImmediate;
