// The parts that the built-in pages share.
import { html, htmlPage, markSafe, type Html, type HtmlContent, type Message, type View } from '../../../core';
import { gettext, loadRelations, QuerySet, readMember, tableOf, type Field, type Relation } from '../../../query';
import { rowAccessOf, type RowView } from '../../../rows';
import { ModelDisplay, type DisplayField } from '../display/model-display';
import type { Form } from '../forms/form';
import type { LinkedPage } from '../page-links';
import type { Context } from '../template-reply';

export const NO_VALUE = '—';

export function framed(view: View, { messages }: Context, title: string, content: HtmlContent): Html {
  const notes = (Array.isArray(messages) ? (messages as Message[]) : []).map(
    ({ level, text }) => html`<p class="message ${level}" role="status">${text}</p>`,
  );
  return htmlPage(view, { title, body: html`<main><h1>${title}</h1>${notes}${content}</main>` });
}

/** The table of the view's rows, if it has any. */
export function tableOfPage(view: View): QuerySet<unknown> | undefined {
  return hasRowSettings(view) ? rowAccessOf(view).loaded : undefined;
}

function hasRowSettings(view: View): view is RowView {
  return 'queryset' in view;
}

/** Returns the fields to show of `rows`, after loading their relations. */
export async function fieldsOf(view: View, rows: readonly unknown[]): Promise<[ModelDisplay, DisplayField[]]> {
  const table = tableOfPage(view) ?? QuerySet.from(rows);
  const display = new ModelDisplay(view, table.model);
  // The rows of `values()` have only some columns.
  const isRead = (member: Field | Relation): boolean => !isUnloaded(member, rows);
  const isWhole = table.model.key.every(isRead);
  const fields = display.fieldNames
    .map((name) => display.field(name))
    .filter(
      ({ member }) =>
        rows.some((row) => readMember(row, member) !== undefined) || (member.kind === 'relation' && isWhole),
    );
  const missing = fields.filter(({ member }) => !isRead(member)).flatMap(({ include }) => include);
  if (missing.length > 0) await loadRelations(tableOf(table), rows, missing, 'A built-in template');
  return [display, fields];
}

/** A form that posts to its own page. */
export function formHtml(form: Pick<Form, 'isMultipart' | 'toString'>, button: Html): Html {
  const encoding = form.isMultipart && html` enctype="multipart/form-data"`;
  return html`<form method="post" class="card"${encoding}>${markSafe(form)}${button}</form>`;
}

/** Renders the links to the other pages of a list, as the built-in pages do. With only one page, it renders nothing. */
export function pageLinksHtml(page: LinkedPage<unknown> | null): Html {
  if (!page?.hasOtherPages) return html``;
  const links = page.links.map(({ number, url, isCurrent }) =>
    url === null
      ? html`<span>…</span>`
      : html`<a href="${url}"${isCurrent && html` aria-current="page"`}>${number}</a>`,
  );
  const previous =
    page.previousUrl !== null && html`<a href="${page.previousUrl}" rel="prev">${gettext('Previous')}</a>`;
  const next = page.nextUrl !== null && html`<a href="${page.nextUrl}" rel="next">${gettext('Next')}</a>`;
  return html`<nav class="pages row" aria-label="${gettext('Pages')}">${previous}${links}${next}</nav>`;
}

function isUnloaded(member: Field | Relation, rows: readonly unknown[]): boolean {
  return rows.some((row) => readMember(row, member) === undefined);
}
