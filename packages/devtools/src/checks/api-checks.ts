import { isSafe, RoutePath } from '../../../core';
import { callHook, callsOf, tryOrUndefined, type Route } from '../../../introspection';
import { modelOf, resolveIncludes, resolvePath, suggestion, type QuerySet } from '../../../query';
import { CursorPagination, stateOf, type GenericAPIView, type Serializer } from '../../../rest';
import { lostParameter, parentPath } from '../../../rows';
import type { Audit } from '../checking/audit';
import { checkFilters, checkList, checkOrdering, checkRows, checkWriter } from './row-checks';

type APIAudit = Audit<GenericAPIView>;

export async function checkGenericView(audit: APIAudit): Promise<void> {
  const { view, route } = audit;
  const { pagination = route.settings.pagination } = view;
  if (!isSafe(view.request)) checkWriter(audit);
  const rows = await checkRows(audit, audit.runs('getObject') || listsOwnRows(audit));
  if (audit.runs('list'))
    checkList(audit, rows, 'pagination', pagination !== undefined || !audit.reliesOn('paginateQueryset'));
  if (rows) {
    view.queryset ??= rows;
    checkFilters(audit, rows);
    checkLookups(audit, rows);
    if (pagination instanceof CursorPagination) checkOrdering(audit, rows, pagination.ordering, 'pagination');
  }
  // An export has columns, unless it has a serializer.
  if (audit.runs('getSerializer') && (view.serializerClass ?? !('columns' in view)))
    await checkSerializers(audit, rows !== undefined);
}

/** Whether the view lists its own queryset, rather than calling `list(rows)`. */
function listsOwnRows(audit: APIAudit): boolean {
  const calls = audit.route.definition.ownClasses.flatMap((Class) => callsOf(Class, Class));
  return audit.runs('list') && !calls.some(({ name, hasArguments }) => name === 'list' && hasArguments);
}

function checkLookups(audit: APIAudit, rows: QuerySet<unknown>): void {
  const { view, className } = audit;
  const { lookupField, lookupUrlKwarg = lookupField } = view;
  for (const lookup of Object.values(view.parentLookups))
    audit.attempt('unknown-field', () => parentPath(view, rows, lookup));
  for (const param of Object.keys(view.parentLookups)) checkParent(audit, param);
  if (!audit.runs('getObject')) return;
  const level = audit.reliesOn('getObject') ? 'error' : 'warning';
  audit.attempt('unknown-field', () => resolvePath(modelOf(rows), lookupField, `${className}.lookupField`), level);
  if (audit.lacks(lookupUrlKwarg))
    audit.report('missing-parameter', `${className} needs :${lookupUrlKwarg} in its route.`, {
      cure: 'Add it, or set `lookupField`.',
      level: level,
    });
}

function checkParent(audit: APIAudit, param: string): void {
  const { className, route, routes } = audit;
  const isIn = ({ path }: Route): boolean => RoutePath.from(path)?.names.includes(param) ?? true;
  if (isIn(route) && audit.lacks(param)) audit.reportError('missing-parameter', lostParameter(className, param));
  else if (!routes.some((other) => other.definition?.Class === route.definition.Class && isIn(other)))
    audit.report('missing-parameter', `${className}.parentLookups names :${param}, which none of its routes has.`, {
      cure: suggestion(param, route.params ?? []),
      level: 'warning',
    });
}

async function checkSerializers(audit: APIAudit, hasRows: boolean): Promise<void> {
  const { view } = audit;
  for (const options of isSafe(view.request) ? [{}] : [{}, { data: {} }]) {
    const make = (): unknown => callHook(view, 'getSerializer', undefined, options);
    if (audit.reliesOn('getSerializer') && !view.serializerClass && audit.reliesOn('getSerializerClass'))
      audit.attempt('missing-serializer', make);
    const serializer = (await tryOrUndefined(make)) as (Serializer & { model?: unknown }) | undefined;
    // Without rows, a serializer that takes its model from the view has nothing to be checked against.
    if (serializer && (hasRows || !('model' in serializer) || serializer.model))
      await tryOrUndefined(checkFields.bind(undefined, audit, serializer));
  }
}

function checkFields(audit: APIAudit, serializer: Serializer): void {
  const attempt = (work: () => unknown): boolean => audit.attempt('unknown-field', work);
  const className = serializer.constructor.name;
  attempt(() => {
    const fields = stateOf(serializer).tryFields(attempt);
    const { model } = stateOf(serializer).parts;
    for (const { name, includes, schema } of fields) {
      const { viewName, nested } = schema();
      if (viewName !== undefined) audit.requireRoute(`${className}.${name}`, viewName);
      if (nested) checkFields(audit, nested.shown);
      else if (model) attempt(() => resolveIncludes(model, includes(), `${className}.${name}`));
    }
  });
}
