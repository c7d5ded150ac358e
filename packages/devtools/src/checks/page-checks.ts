import { RoutePath } from '../../../core';
import {
  Calendar,
  fillUrl,
  routeLookups,
  type DetailView,
  type ListView,
  type ModelFormView,
  type RedirectView,
} from '../../../generic';
import { modelOf, QuerySet, resolvePath } from '../../../query';
import { filterParameters, Paginator } from '../../../rows';
import type { Audit } from '../checking/audit';
import { checkParents } from './parent-checks';
import { checkFilters, checkList, checkRows } from './row-checks';

type AnyRows = QuerySet<unknown>;

export function checkRedirect(audit: Audit<RedirectView>): void {
  const { view, className, route } = audit;
  const { url, patternName } = view;
  if (url && route.params) audit.attempt('missing-parameter', () => fillUrl(url, view.params, `${className}.url`));
  if (!patternName || url) return;
  audit.requireRoute(`${className}.patternName`, patternName);
  const targets = audit.routes.filter(({ name }) => name === patternName);
  const lacking = targets.map(
    ({ path }) =>
      RoutePath.from(path)?.required.filter((name) => audit.lacks(name) && (name !== 'pk' || audit.lacks('id'))) ?? [],
  );
  if (lacking.length > 0 && lacking.every(({ length }) => length > 0) && audit.reliesOn('getRedirectUrl'))
    audit.report(
      'missing-parameter',
      `${className} needs :${String(lacking[0])} in its route, for the route "${patternName}".`,
    );
}

export async function checkListPage(audit: Audit<ListView>): Promise<void> {
  const { view, className } = audit;
  const isDated = 'dateField' in view;
  const showsNone = Reflect.get(view, 'makeObjectList') === false;
  const rows = await checkRows(audit, true);
  const { paginateBy, paginateOrphans: orphans } = view;
  if (paginateBy) audit.attempt('invalid-setting', () => new Paginator(QuerySet.from([]), paginateBy, { orphans }));
  if (audit.runs('get'))
    checkList(
      audit,
      rows,
      'paginateBy',
      showsNone || view.paginateBy !== undefined || !audit.reliesOn('getPaginateBy'),
    );
  if (!rows) return;
  checkParents(audit, rows);
  checkFilters(audit, rows);
  const parameters = [view.searchParam, ...filterParameters(view.filterFields ?? [])];
  audit.requireAmong(`${className}.filterItems`, Object.keys(view.filterItems), parameters, 'among its filters');
  if (isDated && audit.reliesOn('getDateField')) checkDateField(audit, rows);
}

export async function checkDetail(audit: Audit<DetailView>): Promise<void> {
  const rows = await checkRows(audit, audit.runs('getObject'));
  if (!rows) return;
  checkParents(audit, rows);
  checkLookup(audit, rows);
  if ('dateField' in audit.view) checkDateField(audit, rows);
}

export function checkLookup(audit: Audit<DetailView | ModelFormView>, rows: AnyRows): void {
  const { view, className, route } = audit;
  const { templateNameField: field, slugField, pkUrlKwarg, slugUrlKwarg } = view;
  if (field) audit.attempt('unknown-field', () => resolvePath(modelOf(rows), field, `${className}.templateNameField`));
  if (!audit.runs('getObject') || !audit.reliesOn('getSlugField') || !route.params) return;
  const code = audit.lacks(pkUrlKwarg) && audit.lacks(slugUrlKwarg) ? 'missing-parameter' : 'unknown-field';
  audit.attempt(code, () => routeLookups(view, rows, slugField), audit.reliesOn('getObject') ? 'error' : 'warning');
}

function checkDateField(audit: Audit, rows: AnyRows): void {
  const dateField = Reflect.get(audit.view, 'dateField') as string | undefined;
  audit.attempt('unknown-field', () => new Calendar(audit.view, rows, dateField, true));
}
