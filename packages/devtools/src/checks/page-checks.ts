import { RoutePath } from '../../../core';
import {
  Calendar,
  CreateView,
  DeleteView,
  fillUrl,
  makeForm,
  ModelFormView,
  PLACEHOLDER,
  routeLookups,
  type DetailView,
  type Form,
  type FormFields,
  type FormOptions,
  type FormView,
  type ListView,
  type RedirectView,
} from '../../../generic';
import { callHook, tryOrUndefined } from '../../../introspection';
import { catchConfigError, modelOf, QuerySet, resolvePath, tableOf, type ModelReference } from '../../../query';
import { filterParameters, Paginator, type RowView } from '../../../rows';
import type { Audit } from '../checking/audit';
import { checkRequired } from './required-check';
import { checkFilters, checkList, checkRows, checkWriter } from './row-checks';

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
  checkFilters(audit, rows);
  const parameters = [view.searchParam, ...filterParameters(view.filterFields ?? [])];
  audit.requireAmong(`${className}.filterItems`, Object.keys(view.filterItems), parameters, 'among its filters');
  if (isDated && audit.reliesOn('getDateField')) checkDateField(audit, rows);
}

export async function checkDetail(audit: Audit<DetailView>): Promise<void> {
  const rows = await checkRows(audit, audit.runs('getObject'));
  if (rows) checkLookup(audit, rows);
  if (rows && 'dateField' in audit.view) checkDateField(audit, rows);
}

export async function checkForm(audit: Audit<FormView>): Promise<void> {
  if (!(audit.view instanceof ModelFormView)) await checkFields(audit, undefined);
}

export async function checkModelForm(audit: Audit<ModelFormView>): Promise<void> {
  const { view } = audit;
  checkWriter(audit);
  await adoptFormModel(view);
  const rows = await checkRows(audit, true);
  if (!rows) return;
  if (!(view instanceof CreateView)) checkLookup(audit, rows);
  await checkFields(audit, tableOf(rows));
}

/** A form class that has a model is enough. */
export async function adoptFormModel(view: RowView): Promise<void> {
  if (view.model ?? view.queryset ?? !(view instanceof ModelFormView)) return;
  const model = await tryOrUndefined(async () => {
    const Class = (await callHook(view, 'getFormClass')) as new () => { model?: ModelReference<unknown> };
    return new Class().model;
  });
  Object.assign(view, { model });
}

function checkLookup(audit: Audit<DetailView | ModelFormView>, rows: AnyRows): void {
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

async function checkFields(audit: Audit<FormView>, table: AnyRows | undefined): Promise<void> {
  const { view, className } = audit;
  const isPlain = ['getForm', 'getFormClass'].every((hook) => audit.reliesOn(hook)) && audit.runs('getFormKwargs');
  const asksOnly = view instanceof DeleteView && !view.formClass;
  const options: FormOptions = { view, queryset: table, fields: view.fields ?? (asksOnly ? [] : undefined) };
  const make = (fields = options.fields): Form => makeForm(view, view.formClass, { ...options, fields });
  let fields: FormFields = [];
  const isKnown =
    isPlain &&
    (await tryOrUndefined(() =>
      audit.attempt('missing-form', () => (fields = callHook(make(), 'getFields') as FormFields)),
    ));
  if (!isKnown) return;
  // A form with a single field would mistake the other fields' hooks for typos.
  const error = await tryOrUndefined(() => catchConfigError(() => make().initial));
  if (error?.code === 'ignored-name') audit.reportError('ignored-name', error);
  else
    for (const field of error ? fields : [])
      await tryOrUndefined(() => audit.attempt('unknown-field', () => make([field]).initial));
  const names = fields.map((field) => (typeof field === 'string' ? field : field.name));
  for (const setting of ['labels', 'helpTexts', 'widgets', 'initial'] as const)
    audit.requireAmong(`${className}.${setting}`, Object.keys(view[setting] ?? {}), names, 'among its fields');
  if (audit.reliesOn('getSuccessUrl') && audit.reliesOn('formValid')) checkSuccessUrl(audit, table, names);
  if (audit.reliesOn('getSuccessMessage')) checkSuccessMessage(audit, table, names);
  const storesAsItIs = view instanceof CreateView && !view.formClass && audit.reliesOn('formValid');
  if (table && storesAsItIs && !error) checkRequired(audit, modelOf(table), names);
}

function placeholderNames({ view }: Audit, table: AnyRows | undefined, fields: readonly string[]): string[] {
  return [...fields, ...Object.keys(view.params), ...(table ? ['pk', ...modelOf(table).memberNames()] : [])];
}

function checkSuccessMessage(audit: Audit<FormView>, table: AnyRows | undefined, fields: readonly string[]): void {
  const named = Array.from((audit.view.successMessage ?? '').matchAll(PLACEHOLDER), ([, name = '']) => name);
  const known = placeholderNames(audit, table, fields);
  audit.requireAmong(`${audit.className}.successMessage`, named, known, 'a field or a parameter of the route');
}

function checkSuccessUrl(audit: Audit<FormView>, table: AnyRows | undefined, fields: readonly string[]): void {
  const { view, className } = audit;
  const model = table && modelOf(table);
  const { successUrl } = view;
  if (successUrl) {
    const values = Object.fromEntries(placeholderNames(audit, table, fields).map((name) => [name, '1']));
    audit.attempt('unknown-field', () => fillUrl(successUrl, values, `${className}.successUrl`));
  } else if (!('getAbsoluteUrl' in Object(model?.rowClass?.prototype)) && (!model || model.rowClass)) {
    audit.report('missing-success-url', `${className} has nowhere to go after a valid form.`, {
      cure: 'Set `successUrl`.',
    });
  }
}
