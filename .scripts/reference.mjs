// Writes docs/reference from the built views and their doc comments. With --check, it fails if that is stale.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import express from 'express';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { describeView, mermaidOf } from '../packages/cli/dist/index.js';
import { View, ViewDefinition, viewRouter } from '../packages/core/dist/index.js';
import { allSteps, hookNamesOf, suppliersOfHook, viewRoutesIn } from '../packages/introspection/dist/index.js';

const FOLDER = 'docs/reference';
const { exports: entries } = JSON.parse(readFileSync('package.json', 'utf8'));
const comments = readComments();
const pages = new Map();
const index = [];

for (const [subpath, { default: file }] of Object.entries(entries).filter(([, entry]) => entry.default)) {
  const from = `express-cbv${subpath.slice(1)}`;
  const exported = Object.values((await import(`../${file}`)).default);
  for (const Class of exported.filter((value) => value === View || value?.prototype instanceof View)) {
    pages.set(`${Class.name}.md`, pageOf(Class, from));
    index.push([`[${Class.name}](${Class.name}.md)`, `\`${from}\``, comments.get(Class.name).split(/(?<=\.) /)[0]]);
  }
}

const intro = `The settings, hooks and flow of every view. \`npm run reference\` writes these pages from the code.
In a chart, arrows give the order, a box holds the hooks that a hook calls, and a dashed one is not run by every request.`;
pages.set('README.md', `# Reference\n\n${intro}\n\n${table(['view', 'from', 'does'], index)}`);

const options = { ...(await resolveConfig(`${FOLDER}/README.md`)), parser: 'markdown' };
for (const [name, text] of pages) pages.set(name, await format(text, options));
if (process.argv.includes('--check')) check();
else write();

function check() {
  const names = new Set([...pages.keys(), ...readdirSync(FOLDER)]);
  const stored = (name) => existsSync(`${FOLDER}/${name}`) && readFileSync(`${FOLDER}/${name}`, 'utf8');
  const stale = [...names].filter((name) => stored(name) !== pages.get(name));
  if (stale.length === 0) return;
  console.error(`${FOLDER} is stale: ${stale.join(', ')}. Run \`npm run reference\`.`);
  process.exitCode = 1;
}

function write() {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  for (const [name, text] of pages) writeFileSync(`${FOLDER}/${name}`, text);
}

function pageOf(Class, from) {
  const definition = new ViewDefinition(Class, {}, []);
  const { ancestors, settings } = describeView({ definition, path: '', methods: [], settings: {} });
  const about = (name) => describe(name, [Class.name, ...ancestors]);
  const hooks = hookNamesOf(definition).map((name) => ({
    name,
    setBy: suppliersOfHook(definition, name)[0].className,
  }));
  // What every view has is told once, on the page of View.
  const own = (members) => members.filter(({ setBy }) => setBy !== 'View' || Class === View);
  const code = (text) => (text === null ? '' : `\`${text}\``);
  const rest = Class === View ? '' : 'It also has those of [View](View.md).';
  return [
    `# ${Class.name}`,
    comments.get(Class.name),
    `From \`${from}\`.${ancestors.length > 0 ? ` Its ancestors: ${ancestors.join(' → ')}.` : ''}`,
    '## Settings',
    table(
      ['setting', 'default', 'from', 'meaning'],
      own(settings).map(({ name, value, setBy }) => [code(name), code(value), setBy, about(name)]),
    ),
    rest,
    '## Hooks',
    table(
      ['hook', 'from', 'default'],
      own(hooks).map(({ name, setBy }) => [code(name), setBy, about(name)]),
    ),
    rest,
    ...chartsOf(Class, definition),
  ].join('\n\n');
}

/** A setting that several views share has its comment in the class that declares it for all of them. */
function describe(name, owners) {
  const comment = [...owners, 'RowSettings', 'FilterSettings', 'ObjectSettings']
    .map((owner) => comments.get(`${owner}.${name}`))
    .find(Boolean);
  if (/^(get|post|put|patch|delete)$/.test(name)) return `Answers ${name.toUpperCase()}. ${comment ?? ''}`.trim();
  if (comment) return comment;
  throw new Error(`${owners[0]}.${name} has no doc comment.`);
}

/** The lifecycle for View, and for the others what `dispatch` calls. */
function chartsOf(Class, { sample }) {
  const app = express();
  if (sample.standardActions) app.use(viewRouter().register('rows', Class));
  else if (!Class.name.endsWith('ViewSet')) app.all('/', Class.asView());
  const charts = viewRoutesIn(app).flatMap((route) =>
    Object.entries(describeView({ ...route, methods: Class === View ? ['GET'] : route.methods }).flows).flatMap(
      ([method, steps]) => {
        const shown = Class === View ? steps : allSteps(steps).find(({ name }) => name === 'dispatch').steps;
        const title = sample.standardActions ? `${method} ${route.path}` : method;
        return method === 'HEAD' || method === 'OPTIONS' ? [] : `\`\`\`mermaid\n${mermaidOf(title, shown)}\n\`\`\``;
      },
    ),
  );
  const note =
    Class === View ? 'A subclass adds the handlers.' : 'What `dispatch` calls, within the [lifecycle](View.md#flow).';
  return charts.length > 0 ? ['## Flow', note, ...charts] : [];
}

/** Unlike Prettier's, its rows are not padded, so that a changed cell changes one line. */
function table(header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) =>
    cells.map((cell) => cell.replaceAll('|', '\\|')),
  );
  return ['<!-- prettier-ignore -->', ...lines.map((cells) => `| ${cells.join(' | ')} |`)].join('\n');
}

/** The doc comment of each class and of its members, by `Class` and `Class.member`. */
function readComments() {
  const found = new Map();
  const note = (key, node) => {
    const text = ts.getTextOfJSDocComment(node.jsDoc?.at(-1).comment)?.replace(/\s+/g, ' ');
    if (text && !found.has(key)) found.set(key, text);
  };
  for (const file of ts.sys.readDirectory('packages', ['.ts'], [], ['*/src'])) {
    const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
    for (const node of source.statements.filter(ts.isClassDeclaration)) {
      note(node.name.text, node);
      for (const member of node.members) note(`${node.name.text}.${member.name?.getText()}`, member);
    }
  }
  return found;
}
