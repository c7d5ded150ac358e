import {
  gettext,
  html,
  markSafe,
  ngettext,
  pageLinksHtml,
  type Form,
  type FormSet,
  type Html,
  type HtmlContent,
  type ListContext,
} from '../../../main';
import type { AdminModel } from '../admin-model';
import { BoundedPaginator } from '../bounded-paginator';
import { hierarchyParametersOf, type DateHierarchy } from '../date-hierarchy';
import { exportFormats } from '../file-columns';
import { queryOf, withQuery } from '../urls';
import { buttonLink, hiddenInputs, messagesHtml, modelPage } from './layout';
import { listTable } from './list-table';

export interface AdminListContext extends ListContext<unknown> {
  /** The actions that the user may run. */
  readonly actions: readonly { readonly name: string; readonly label: string }[];
  readonly dates: DateHierarchy | undefined;
  /** The forms of `listEditable`. */
  readonly formset: FormSet | undefined;
}

export async function listPage(model: AdminModel, context: AdminListContext): Promise<Html> {
  const { filterForm, dates, formset, objectList, pageObj } = context;
  const isFiltered = queryOf(model.view, ['page', 'ordering']).size > 0;
  const table =
    objectList.length > 0 || formset
      ? await listTable(model, context)
      : html`<p class="card empty muted">${isFiltered ? gettext('No rows match.') : gettext('There are no rows yet.')}</p>`;
  const footer = html`<div class="row footer"><span class="muted">${countOf(context)}</span>${pageLinksHtml(pageObj)}${
    formset && html`<button class="primary">${gettext('Save')}</button>`
  }</div>`;
  return modelPage(model, {
    title: model.pluralName,
    trail: [],
    tools: await toolsOf(model),
    content: [
      messagesHtml(context),
      filterForm && filtersHtml(model, filterForm, isFiltered),
      dates && datesHtml(dates),
      objectList.length > 0 && actionsHtml(model, context),
      formset
        ? html`<form class="edit-list" method="post">${markSafe(formset.summaryHtml)}${table}${footer}</form>`
        : [table, footer],
    ],
  });
}

async function toolsOf(model: AdminModel): Promise<HtmlContent> {
  const { admin, view } = model;
  const listQuery = String(queryOf(view));
  const formats = exportFormats().map(({ format }) => {
    const query = queryOf(view, ['page', 'format']);
    query.set('format', format);
    return admin.allowExport && html`<a href="${withQuery(model.path('export'), query)}">${format.toUpperCase()}</a>`;
  });
  const canAdd = await model.can('add');
  return [
    admin.allowExport &&
      html`<details class="menu"><summary class="button">${gettext('Export')}</summary><div>${formats}</div></details>`,
    admin.allowImport && canAdd && (await model.can('change')) && buttonLink(model.path('import'), gettext('Import')),
    canAdd &&
      buttonLink(model.url('add', undefined, listQuery), gettext('Add {name}', { name: model.name }), 'primary'),
  ];
}

/** The inputs of the date hierarchy are hidden, since it has links. */
function filtersHtml(model: AdminModel, form: Form, isFiltered: boolean): HtmlContent {
  const periods = hierarchyParametersOf(model);
  const search = model.searchFields.length > 0 ? form.field.search : undefined;
  const fields = form.boundFields.filter((field) => field !== search && !periods.includes(field.name));
  if (!search && fields.length === 0) return markSafe(form.summaryHtml);
  const kept = new URLSearchParams([...queryOf(model.view)].filter(([name]) => periods.includes(name)));
  const inputs = fields.map((field) => markSafe(field.html));
  return html`<form class="card filters" role="search" action="${model.path('list')}">
${markSafe(form.summaryHtml)}${search && html`<div class="search">${markSafe(search.html)}</div>`}${inputs}
<div class="row"><button>${gettext('Apply')}</button>${isFiltered && html`<a href="${model.path('list')}">${gettext('Clear')}</a>`}</div>
${hiddenInputs(kept)}${markSafe(form.hiddenHtml)}</form>`;
}

function datesHtml({ trail, choices }: DateHierarchy): HtmlContent {
  if (trail.length === 1 && choices.length === 0) return null;
  const chosen = trail.map(
    ({ label, url }, index) =>
      html`<a href="${url}"${index === trail.length - 1 && html` aria-current="true"`}>${label}</a>`,
  );
  const links = choices.map(({ label, url }) => html`<a href="${url}">${label}</a>`);
  return html`<nav class="pages dates row" aria-label="${gettext('Dates')}">${chosen}${links}</nav>`;
}

/** The checkboxes of the rows belong to this form, which leads to a confirmation page. */
function actionsHtml(model: AdminModel, context: AdminListContext): HtmlContent {
  const { actions, isPaginated } = context;
  if (actions.length === 0) return null;
  const options = actions.map(({ name, label }) => html`<option value="${name}">${label}</option>`);
  return html`<form id="actions" class="row actions" action="${model.path('action')}">
<select name="_action" required aria-label="${gettext('Action')}"><option value="">${gettext('Choose an action')}</option>${options}</select>
<button>${gettext('Go')}</button>
${isPaginated && html`<label><input type="checkbox" name="_all" value="1">${gettext('All that match, on every page')}</label>`}
${hiddenInputs(queryOf(model.view, ['_action', '_all', '_selected']))}</form>`;
}

function countOf({ paginator }: AdminListContext): string {
  const count = paginator?.count ?? 0;
  return paginator instanceof BoundedPaginator && paginator.hasMore
    ? ngettext('More than {count} row', 'More than {count} rows', count)
    : ngettext('{count} row', '{count} rows', count);
}
