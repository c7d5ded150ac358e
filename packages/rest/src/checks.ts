import {
  callHook,
  callsOf,
  checkFilters,
  checkList,
  checkOrdering,
  checkRows,
  checkWriter,
  ifItWorks,
  isSafe,
  type Audit,
} from '../../core';
import { modelOf, resolveIncludes, resolvePath, type QuerySet } from '../../query';
import { CursorPagination } from './pagination/cursor';
import { tolerating } from './serializers/bind';
import type { Serializer } from './serializers/serializer';
import { bound, modelParts } from './serializers/serializer-internals';
import type { GenericAPIView } from './views/generic-api-view';
import { parentPath } from './views/parents';

type APIAudit = Audit<GenericAPIView>;

export async function checkGenericView(audit: APIAudit): Promise<void> {
  const { view, route } = audit;
  const { pagination = route.settings.pagination } = view;
  if (!isSafe(view.request)) checkWriter(audit);
  if (audit.runs('list'))
    checkList(audit, 'pagination', pagination !== undefined || !audit.reliesOn('paginateQueryset'));
  const rows = await checkRows(audit, audit.runs('getObject') || listsOwnRows(audit));
  if (rows) {
    view.queryset ??= rows;
    checkFilters(audit, rows);
    checkLookups(audit, rows);
    if (pagination instanceof CursorPagination) checkOrdering(audit, rows, pagination.ordering, 'pagination');
  }
  if (audit.runs('getSerializer')) await checkSerializers(audit, rows !== undefined);
}

/** `list(rows)` needs no rows of the view's. */
function listsOwnRows(audit: APIAudit): boolean {
  const calls = audit.route.blueprint.ownClasses.flatMap((Class) => callsOf(Class, Class));
  return audit.runs('list') && !calls.some(({ name, hasArguments }) => name === 'list' && hasArguments);
}

function checkLookups(audit: APIAudit, rows: QuerySet<unknown>): void {
  const { view, className } = audit;
  const { lookupField, lookupUrlKwarg = lookupField } = view;
  for (const lookup of Object.values(view.parentLookups))
    audit.attempt('unknown-field', () => parentPath(view, rows, lookup));
  if (!audit.reliesOn('getObject')) return;
  audit.attempt('unknown-field', () => resolvePath(modelOf(rows), lookupField, `${className}.lookupField`));
  if (audit.lacks(lookupUrlKwarg))
    audit.report(
      'missing-parameter',
      `${className} needs :${lookupUrlKwarg} in its route. Add it, or set \`lookupField\`.`,
    );
}

async function checkSerializers(audit: APIAudit, hasRows: boolean): Promise<void> {
  const { view } = audit;
  for (const options of isSafe(view.request) ? [{}] : [{}, { data: {} }]) {
    const make = (): unknown => callHook(view, 'getSerializer', undefined, options);
    if (audit.reliesOn('getSerializer') && !view.serializerClass && audit.reliesOn('getSerializerClass'))
      audit.attempt('missing-serializer', make);
    const serializer = (await ifItWorks(make)) as (Serializer & { model?: unknown }) | undefined;
    // Without rows, a serializer that takes its model from the view has nothing to be checked against.
    if (serializer && (hasRows || !('model' in serializer) || serializer.model))
      await ifItWorks(checkFields.bind(undefined, audit, serializer));
  }
}

function checkFields(audit: APIAudit, serializer: Serializer): void {
  const attempt = (work: () => unknown): boolean => audit.attempt('unknown-field', work);
  const className = serializer.constructor.name;
  attempt(() => {
    const fields = tolerating(attempt, () => serializer[bound]());
    const { model } = serializer[modelParts]();
    for (const { name, includes, outline } of fields) {
      const { viewName, nested } = outline();
      if (viewName !== undefined) audit.requireRoute(`${className}.${name}`, viewName);
      if (nested) checkFields(audit, nested.shown);
      else if (model) attempt(() => resolveIncludes(model, includes, `${className}.${name}`));
    }
  });
}
