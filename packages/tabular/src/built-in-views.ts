// Declares the hook flows and the checks of the export and import views, for the development tools.
import { checkList, checkNamedTemplate, checkRows, checkWriter, declareCheck, type Audit } from '../../devtools';
import { declareFlow, optional } from '../../introspection';
import { modelOf, resolveIncludes, type Model } from '../../query';
import { bindColumn, bindColumns, type Columns } from './columns';
import { ExportView } from './export/export-view';
import { importColumns } from './import/import-columns';
import { ImportView } from './import/import-view';

declareFlow(ExportView, {
  calls: {
    get: [
      'getQueryset',
      'filterQueryset',
      'getColumns',
      optional('getSerializerClass'),
      optional('getSerializer'),
      'getFileName',
    ],
    handleException: [optional('getLoginUrl')],
  },
});

declareFlow(ImportView, {
  calls: {
    get: ['getQueryset', 'getColumns'],
    post: [
      'getQueryset',
      'getColumns',
      'open',
      'readRows',
      'validateRow',
      'transformRow',
      optional('saveRow'),
      optional('afterImport'),
    ],
    handleException: [optional('getLoginUrl')],
  },
  state: ['dryRun'],
});

declareCheck(ExportView, async (audit) => {
  const { view } = audit;
  const rows = await checkRows(audit, true);
  checkList(audit, rows, 'pagination', true);
  const hasSerializer = view.serializerClass ?? view.outputSerializerClass ?? !audit.reliesOn('getSerializerClass');
  if (rows && (view.columns ?? !hasSerializer)) checkColumns(audit, modelOf(rows), view.columns);
});

declareCheck(ImportView, async (audit) => {
  const { view, className } = audit;
  checkWriter(audit);
  if (typeof view.builtInTemplate !== 'function') checkNamedTemplate(audit, view.templateName);
  const rows = await checkRows(audit, true);
  if (rows && checkColumns(audit, modelOf(rows), view.columns))
    audit.attempt('unknown-field', () => importColumns(modelOf(rows), view.columns, view, [], className));
});

/** Returns true if the columns are known without a request, and are right. */
function checkColumns(audit: Audit, model: Model, columns: Columns | undefined): boolean {
  const { className } = audit;
  if (!audit.reliesOn('getColumns')) return false;
  const check = (column: Columns[number]): unknown =>
    resolveIncludes(model, bindColumn(model, column, className).includes, `${className}.columns`);
  const results = (columns ?? []).map((column) => audit.attempt('unknown-field', () => check(column)));
  return results.every(Boolean) && audit.attempt('invalid-setting', () => bindColumns(model, columns, className));
}
