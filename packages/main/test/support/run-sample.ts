import ts from 'typescript';

/** Runs a TypeScript sample of the docs, in which `names` are defined. Returns what it exports. */
export function runSample(code: string, names: Record<string, unknown> = {}, more = {}): Record<string, any> {
  const options = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS, experimentalDecorators: true };
  const scope = { ...names, require, exports: {} };
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- `node:vm` would run it outside Jest's globals.
  new Function(...Object.keys(scope), ts.transpile(code, { ...options, ...more }))(...Object.values(scope));
  return scope.exports;
}
