/**
 * The function that `source` spells, in which the names of `scope` can be used. V8 makes a property quick only in code
 * that meets few kinds of object, which a loop over the fields of every model never is. It gives nothing where the
 * runtime forbids making code. No value is ever part of a source: only the names of properties are, through `literal`.
 */
export function compiled(source: string, scope: Readonly<Record<string, unknown>>): unknown {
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
