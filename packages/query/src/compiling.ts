/**
 * Compiles `source` to a function that can use the names in `scope`. Returns `undefined` if the runtime forbids code
 * generation. V8 only optimizes property access in code that sees few object shapes, which a generic loop over the
 * fields of every model does not.
 * `source` must never contain values, only property names escaped with `literal`.
 */
export function compileFunction(source: string, scope: Readonly<Record<string, unknown>>): unknown {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const make = new Function(...Object.keys(scope), `'use strict'; return ${source}`) as (
      ...all: unknown[]
    ) => unknown;
    return make(...Object.values(scope));
  } catch (error) {
    if ((error as Error).name === 'EvalError') return undefined;
    throw error;
  }
}

export function literal(name: string): string {
  return JSON.stringify(name);
}
