import { RoutePath } from '../../../core';
import { inColumns, treeRows } from '../../../devtools';
import { viewRoutesIn, type FlowStep, type ViewRoute } from '../../../introspection';
import { suggestion } from '../../../query';
import { asJson, JSON_FLAG, type Command } from '../command';
import { describeView, type Setting, type ViewDescription } from '../describe-view';
import { loadApp } from '../load-app';
import { mermaidOf } from '../mermaid';
import { UsageError } from '../usage-error';

const LEGEND = "* is the app's own. ? is a step that some requests do without.";

export const inspectCommand: Command = {
  operands: 'MODULE [VIEW]',
  summary: 'Shows the ancestors, settings and flows of each view, or of one by its class, route name or path.',
  flags: { ...JSON_FLAG, mermaid: { help: 'Prints each flow as a Mermaid chart, in Markdown.' } },
  async run(module, { json, mermaid }, wanted?: string) {
    const views = choose(viewRoutesIn(await loadApp(module)), wanted).map(describeView);
    if (json) return { text: asJson(views) };
    return { text: (mermaid ? views.flatMap(chartsOf) : [...views.map(textOf), LEGEND]).join('\n\n') };
  },
};

function choose(routes: readonly ViewRoute[], wanted: string | undefined): readonly ViewRoute[] {
  if (routes.length === 0) throw new UsageError('The app has no views.');
  if (wanted === undefined) return routes;
  const namesOf = ({ definition, name, path }: ViewRoute): string[] => [definition.className, name ?? path, path];
  const chosen = routes.filter((route) => namesOf(route).includes(wanted));
  const matched = routes.filter(({ path }) => RoutePath.from(path)?.paramsIn(wanted)).slice(0, 1);
  if (chosen.length + matched.length > 0) return chosen.length > 0 ? chosen : matched;
  const cure = suggestion(wanted, routes.flatMap(namesOf)) ?? '`express-cbv routes` lists them.';
  throw new UsageError(`The app has no view "${wanted}". ${cure}`);
}

function textOf({ view, path, ancestors, settings, flows }: ViewDescription): string {
  const ordered = settings.toSorted((a, b) => Number(b.overridden) - Number(a.overridden));
  const trees = Object.entries(flows).map(([method, steps]) =>
    [`${method} ${path}`, ...inColumns(treeRows(steps, cellsOf, (step) => step.steps))].join('\n'),
  );
  return [[view, ...ancestors].join(' → '), inColumns(ordered.map(settingCells)).join('\n'), ...trees].join('\n\n');
}

function settingCells({ name, value, setBy, overridden }: Setting): string[] {
  return [name + (overridden ? ' *' : ''), setBy, value ?? '-'];
}

function cellsOf({ name, className, overridden, optional }: FlowStep): string[] {
  return [name + (overridden ? ' *' : '') + (optional ? ' ?' : ''), className];
}

function chartsOf({ view, path, flows }: ViewDescription): string[] {
  return Object.entries(flows).map(
    ([method, steps]) => `\`\`\`mermaid\n${mermaidOf(`${view}: ${method} ${path}`, steps)}\n\`\`\``,
  );
}
