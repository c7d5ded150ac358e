// A cycle between modules works or breaks by the order in which they happen to be loaded.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';

const PACKAGES = join(__dirname, '../..');

/** The source files that `file` loads at run time. Imports of types alone are gone once it is compiled. */
function importsOf(file: string): string[] {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, isolatedModules: true };
  const { outputText } = ts.transpileModule(readFileSync(file, 'utf8'), { compilerOptions });
  const names = ts.preProcessFile(outputText, true, true).importedFiles.map(({ fileName }) => fileName);
  return names
    .filter((name) => name.startsWith('.'))
    .map((name) => resolve(dirname(file), name))
    .flatMap((path) => [`${path}.ts`, `${path}/index.ts`, `${path}/src/index.ts`].find(existsSync) ?? []);
}

function cyclesIn(graph: ReadonlyMap<string, readonly string[]>): string[][] {
  const cycles: string[][] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file]);
    else if (!done.has(file)) {
      for (const next of graph.get(file) ?? []) visit(next, [...path, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

it('finds a cycle where there is one', () => {
  const graph = new Map(Object.entries({ a: ['b', 'd'], b: ['c', 'd'], c: ['b'], d: [] }));
  expect(cyclesIn(graph)).toEqual([['b', 'c', 'b']]);
});

it('has no import cycle at run time', () => {
  const short = (file: string) => relative(PACKAGES, file);
  const files = ts.sys.readDirectory(PACKAGES, ['.ts'], [], ['*/src']);
  const graph = new Map(files.map((file) => [short(file), importsOf(file).map(short)]));
  expect(graph.get('generic/src/list-view.ts')).toEqual(
    expect.arrayContaining(['rows/src/index.ts', 'generic/src/page-view.ts']),
  );
  expect(cyclesIn(graph).map((cycle) => cycle.join(' → '))).toEqual([]);
});
