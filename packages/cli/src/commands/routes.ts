import { appScopesOf, describeScopes, nameOfPermission } from '../../../core';
import { inColumns } from '../../../devtools';
import { mainMethods, routesIn, sampleView, suppliersOfHook, type Route, type ViewRoute } from '../../../introspection';
import { groupBy, labelOf, modelOf } from '../../../query';
import { asJson, JSON_FLAG, type Command } from '../command';
import { loadApp } from '../load-app';

interface Row {
  readonly methods: string[];
  readonly path: string;
  readonly name: string | null;
  readonly view: string | null;
  readonly permissions: string[] | null;
  /** The scope of each model, where the app has any. */
  readonly scopes?: Readonly<Record<string, string>> | undefined;
}

export const routesCommand: Command = {
  operands: 'MODULE',
  summary: 'Lists the methods, path, name, view and permissions of each route, and the scope of each model.',
  flags: JSON_FLAG,
  async run(module, { json }) {
    const rows = routesIn(await loadApp(module)).flatMap(rowsOf);
    const cells = rows.map(({ methods, path, name, view, permissions }) => [
      methods.join(' '),
      path,
      name ?? '-',
      view ?? '(not a view)',
      permissions?.length === 0 ? 'none' : (permissions?.join(', ') ?? '-'),
    ]);
    const table = inColumns([['METHODS', 'PATH', 'NAME', 'VIEW', 'PERMISSIONS'], ...cells]);
    return { text: json ? asJson(rows) : [...table, ...scopeTables(rows)].join('\n') };
  },
};

/** Methods with the same permissions share a row. */
function rowsOf(route: Route): Row[] {
  const { path, name = null, definition } = route;
  const rows = new Map<string, Row>();
  for (const method of mainMethods(route)) {
    const permissions = definition ? permissionsOf(route as ViewRoute, method) : null;
    const row = rows.get(String(permissions)) ?? {
      methods: [],
      path,
      name,
      view: definition?.className ?? null,
      permissions,
      scopes: definition && scopesOn(route),
    };
    row.methods.push(method);
    rows.set(String(permissions), row);
  }
  return [...rows.values()];
}

function scopesOn({ settings }: Route): Record<string, string> | undefined {
  const scopes = appScopesOf(settings);
  const models = scopes?.all.map((scope) => modelOf(scopes.rowsOf(scope)));
  return models && Object.fromEntries(models.map((model) => [labelOf(model), describeScopes(scopes?.of(model) ?? [])]));
}

/** Where mounted apps have scopes of their own, each table says which routes it is for. */
function scopeTables(rows: readonly Row[]): string[] {
  const views = rows.filter(({ view }) => view !== null);
  const groups = groupBy(views, ({ scopes }) => JSON.stringify(scopes));
  return groups.flatMap((group) => {
    const [{ scopes }] = group;
    const heading = groups.length > 1 ? [`For ${[...new Set(group.map(({ path }) => path))].join(', ')}:`] : [];
    return scopes ? ['', ...heading, ...inColumns([['MODEL', 'SCOPE'], ...Object.entries(scopes)])] : [];
  });
}

/** Also lists overridden permission hooks, because they can change the permissions or add a check. */
function permissionsOf(route: ViewRoute, method: string): string[] {
  const stated = sampleView(route, method).permissions ?? route.settings.permissions ?? [];
  const hooks = ['getPermissions', 'checkPermissions'].filter(
    (hook) => suppliersOfHook(route.definition, hook)[0]?.overridden,
  );
  return [...stated.map(nameOfPermission), ...hooks.map((hook) => `${hook}()`)];
}
