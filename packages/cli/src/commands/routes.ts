import { nameOfPermission } from '../../../core';
import { inColumns } from '../../../devtools';
import { mainMethods, routesIn, sampleView, suppliersOfHook, type Route, type ViewRoute } from '../../../introspection';
import { asJson, JSON_FLAG, type Command } from '../command';
import { loadApp } from '../load-app';

interface Row {
  readonly methods: string[];
  readonly path: string;
  readonly name: string | null;
  readonly view: string | null;
  readonly permissions: string[] | null;
}

export const routesCommand: Command = {
  operands: 'MODULE',
  summary: 'Lists the methods, path, name, view and permissions of each route.',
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
    return {
      text: json ? asJson(rows) : inColumns([['METHODS', 'PATH', 'NAME', 'VIEW', 'PERMISSIONS'], ...cells]).join('\n'),
    };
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
    };
    row.methods.push(method);
    rows.set(String(permissions), row);
  }
  return [...rows.values()];
}

/** Also lists overridden permission hooks, because they can change the permissions or add a check. */
function permissionsOf(route: ViewRoute, method: string): string[] {
  const stated = sampleView(route, method).permissions ?? route.settings.permissions ?? [];
  const hooks = ['getPermissions', 'checkPermissions'].filter(
    (hook) => suppliersOfHook(route.definition, hook)[0]?.overridden,
  );
  return [...stated.map(nameOfPermission), ...hooks.map((hook) => `${hook}()`)];
}
