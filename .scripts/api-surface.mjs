// Reads the public API of a built package through the TypeScript checker.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const OPTIONS = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Node16, types: ['node'], strict: true };

/**
 * The API of the package in `folder`.
 *
 * - `entries` has the lines of each entry point: one for each exported name, and one for each public or protected member.
 *   A line has no type in it, since a type can mention names that are not exported. The type tests cover types.
 * - `faults` has each exported name without a doc comment, and each `any` that an exported name leads to.
 */
export function readApi(folder) {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = Object.entries(exports).flatMap(([path, { types }]) =>
    types ? { entry: path.slice(2) || 'index', file: join(folder, types) } : [],
  );
  const program = ts.createProgram({ rootNames: files.map(({ file }) => file), options: OPTIONS });
  const checker = program.getTypeChecker();

  const entries = new Map();
  const faults = [];
  const seen = new Set();
  for (const { entry, file } of files) {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`${file} is missing. Run \`npm run build\`.`);
    const names = exportsOf(checker, checker.getSymbolAtLocation(source));
    const lines = names.flatMap((name) => linesOf(checker, name));
    entries.set(entry, lines);
    for (const { name, symbol } of names) {
      if (symbol.getDocumentationComment(checker).length === 0) faults.push(`${entry}: ${name} has no doc comment.`);
      for (const place of findAny(checker, symbol, seen)) faults.push(`${entry}: \`any\` in ${place}`);
    }
  }
  return { entries, faults };
}

/** The lines of the `released` API that the `current` one lacks. */
export function findRemoved(released, current) {
  return [...released.entries].flatMap(([entry, lines]) => {
    const kept = new Set(current.entries.get(entry)?.map(({ text }) => text));
    return lines.filter(({ text, isOwn }) => isOwn && !kept.has(text)).map(({ text }) => `${entry}: ${text}`);
  });
}

function exportsOf(checker, module) {
  // The module's object lacks a class that is exported with `export type`.
  const values = new Set(checker.getPropertiesOfType(checker.getTypeOfSymbol(module)).map(({ name }) => name));
  return checker
    .getExportsOfModule(module)
    .map((symbol) => ({ name: symbol.name, symbol: resolveAlias(checker, symbol), isValue: values.has(symbol.name) }))
    .sort(compareBy('name'));
}

function linesOf(checker, { name, symbol, isValue }) {
  const lines = [];
  if (isValue) {
    const type = checker.getTypeOfSymbol(symbol);
    lines.push({ text: `${name} (value)`, isOwn: true });
    if (isConstructible(symbol, type)) lines.push({ text: `new ${name}`, isOwn: true });
    lines.push(...membersOf(checker, type, `${name}.`).filter(({ text }) => text !== `${name}.prototype`));
  }
  if (symbol.flags & ts.SymbolFlags.Type) {
    lines.push({ text: `${name} (type)`, isOwn: true });
    lines.push(...membersOf(checker, checker.getDeclaredTypeOfSymbol(symbol), `${name}#`));
  }
  return lines;
}

function isConstructible(symbol, type) {
  const isAbstract = modifiersOf(symbol.valueDeclaration) & ts.ModifierFlags.Abstract;
  const isPublic = ({ declaration }) => !(modifiersOf(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  return !isAbstract && type.getConstructSignatures().some(isPublic);
}

/** Inherited and merged members are included. One that only another library declares, such as `Error#stack`, is not `isOwn`. */
function membersOf(checker, type, prefix) {
  const objects = (type.isUnion() ? type.types : [type]).filter(({ flags }) => flags & ts.TypeFlags.StructuredType);
  const lines = new Map();
  for (const member of objects.flatMap((object) => checker.getPropertiesOfType(object))) {
    const { name, escapedName, declarations = [] } = member;
    const modifiers = modifiersOf(declarations[0]);
    // The compiler escapes a symbol as `__@name`, and a private name as `__#name`.
    if (/^__[@#]/.test(escapedName) || modifiers & ts.ModifierFlags.Private) continue;
    const text = `${prefix}${name}${modifiers & ts.ModifierFlags.Protected ? ' (protected)' : ''}`;
    lines.set(text, { text, isOwn: declarations.length === 0 || declarations.some(isInPackage) });
  }
  return [...lines.values()].sort(compareBy('text'));
}

/** The text around each `any` in the declarations of `symbol`, and of all that they refer to in the package. */
function findAny(checker, symbol, seen) {
  const places = [];
  const follow = (found) => {
    if (!found || seen.has(found)) return;
    seen.add(found);
    resolveAlias(checker, found).declarations?.filter(isInPackage).forEach(visit);
  };
  const visit = (node) => {
    if (seen.has(node) || ts.isSourceFile(node)) return;
    seen.add(node);
    if (node.kind === ts.SyntaxKind.AnyKeyword) places.push(node.parent.getText());
    if (ts.isIdentifier(node)) follow(checker.getSymbolAtLocation(node));
    node.forEachChild(visit);
  };
  follow(symbol);
  return places;
}

const resolveAlias = (checker, symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const modifiersOf = (declaration) => (declaration ? ts.getCombinedModifierFlags(declaration) : 0);
const isInPackage = (declaration) => !declaration.getSourceFile().fileName.includes('/node_modules/');
const compareBy = (key) => (first, second) => (first[key] < second[key] ? -1 : 1);
