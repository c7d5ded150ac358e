// The pages that ask before a delete or an action, and the page of an import.
import {
  getLanguage,
  gettext,
  html,
  markSafe,
  ngettext,
  type BulkActionContext,
  type Context,
  type Form,
  type Html,
  type HtmlContent,
} from '../../../main';
import type { AdminModel } from '../admin-model';
import type { Deletion, RowGroup } from '../deletion';
import { buttonLink, messagesHtml, modelPage } from './layout';

export interface ActionContext extends BulkActionContext<unknown> {
  readonly action: { readonly name: string; readonly label: string };
  /** The first few of the chosen rows. */
  readonly objectList: readonly unknown[];
  readonly deletion: Deletion | undefined;
  readonly listUrl: string;
}

export function deletePage(model: AdminModel, context: Context): Promise<Html> {
  const { object, form, deletion } = context as { object: unknown; form: Form; deletion: Deletion };
  return modelPage(model, {
    title: gettext('Delete {name}?', { name: model.display.labelOf(object) }),
    trail: [{ label: model.pluralName, url: model.listUrl }],
    content: [
      messagesHtml(context),
      confirmHtml(
        form,
        !deletion.isCustom && html`<p>${gettext('This cannot be undone.')}</p>`,
        deletion,
        model.listUrl,
      ),
    ],
  });
}

export function actionPage(model: AdminModel, context: ActionContext): Promise<Html> {
  const { action, objectList, count, form, deletion, listUrl } = context;
  const names = objectList.map((row) => html`<li>${model.display.labelOf(row)}</li>`);
  const chosen = html`<p>${ngettext('This applies to {count} row.', 'This applies to {count} rows.', count)}</p><ul>${names}${andMore(count - names.length)}</ul>`;
  return modelPage(model, {
    title: action.label,
    trail: [{ label: model.pluralName, url: listUrl }],
    content: [messagesHtml(context), confirmHtml(form, chosen, deletion, listUrl)],
  });
}

export function importPage(model: AdminModel, context: Context): Promise<Html> {
  const cards = [context.reportHtml, context.formHtml].map(
    (markup) => markup !== '' && html`<div class="card import">${markSafe(String(markup))}</div>`,
  );
  return modelPage(model, {
    title: gettext('Import'),
    trail: [{ label: model.pluralName, url: model.listUrl }],
    content: [messagesHtml(context), cards],
  });
}

function confirmHtml(form: Form, subject: HtmlContent, deletion: Deletion | undefined, backUrl: string): Html {
  const { deleted = [], changed = [], protecting = [], forbidden = [], isCustom = false } = deletion ?? {};
  if ((protecting.length > 0 && !isCustom) || forbidden.length > 0) {
    const names = new Intl.ListFormat(getLanguage()).format(forbidden);
    return html`<div class="card confirm">
${groupsHtml(gettext('This cannot be deleted, because these rows refer to it:'), protecting)}
${forbidden.length > 0 && html`<p>${gettext('This would also delete rows that you may not delete: {names}.', { names })}</p>`}
${buttonLink(backUrl, gettext('Back to the list'))}</div>`;
  }
  const affected = isCustom
    ? groupsHtml(gettext('These rows refer to it:'), [...protecting, ...deleted, ...changed])
    : [
        groupsHtml(gettext('These rows will be deleted too:'), deleted),
        groupsHtml(gettext('These rows will lose their link:'), changed),
      ];
  const button = deletion
    ? html`<button class="danger">${gettext('Yes, delete')}</button>`
    : html`<button class="primary">${gettext('Confirm')}</button>`;
  return html`<form class="card confirm" method="post"${form.isMultipart && html` enctype="multipart/form-data"`}>${markSafe(form.summaryHtml)}${subject}
${affected}
${form.boundFields.map(markSafe)}${markSafe(form.hiddenHtml)}<div class="row">${button}${buttonLink(backUrl, gettext('Cancel'))}</div></form>`;
}

function groupsHtml(introduction: string, groups: readonly RowGroup[]): HtmlContent {
  const items = groups.map(({ name, count, hasMore, rows }) => {
    const number = hasMore
      ? ngettext('At least {count} row', 'At least {count} rows', count)
      : ngettext('{count} row', '{count} rows', count);
    const links = rows.map(({ label, url }) => html`<li><a href="${url}">${label}</a></li>`);
    return html`<li><b>${name}</b>: ${number}${links.length > 0 && html`<ul>${links}${!hasMore && andMore(count - links.length)}</ul>`}</li>`;
  });
  return groups.length > 0 && html`<p>${introduction}</p><ul>${items}</ul>`;
}

function andMore(count: number): HtmlContent {
  return count > 0 && html`<li class="muted">${ngettext('and {count} other', 'and {count} others', count)}</li>`;
}
