// The report of an import, as a part of its page.
import { html, type Html, type HtmlContent } from '../../../core';
import { gettext, ngettext } from '../../../query';
import { isZip } from '../reading/file';
import { refusedRowsFile } from './downloads';
import { importForm } from './import-page';
import type { ImportPage } from './outcome';
import type { ImportChange, ImportReport } from './report';
import { packed, PREVIEWED } from './upload';

export async function reportHtml(page: ImportPage): Promise<string> {
  const { report } = page;
  if (!report) return '';
  const { errors, moreErrors, changes, ignoredColumns, notes } = report;
  const ignored = gettext('These columns are ignored: {names}.', { names: ignoredColumns.join(', ') });
  const remarks = [...notes, ...(ignoredColumns.length > 0 ? [ignored] : [])];
  const hasProvisional = changes.some(({ values }) => values.some(({ provisional }) => provisional));
  const parts = [
    summaryHtml(page, report),
    remarks.length > 0 && html`<ul>${remarks.map((remark) => html`<li>${remark}</li>`)}</ul>`,
    table(
      gettext('Errors'),
      [gettext('Row'), gettext('Column'), gettext('Cause')],
      errors.map(({ row, column, message }) => [row, column, message]),
      moreErrors,
    ),
    await refusedHtml(page, report),
    table(
      gettext('Changes'),
      [gettext('Row'), gettext('Action'), gettext('Key'), gettext('Values')],
      changes.map(changeCells),
      report.created + report.updated - changes.length,
    ),
    hasProvisional &&
      html`<p>${gettext('A provisional value is not from the file, and may differ when it is stored.')}</p>`,
    report.dryRun && !report.failed && (await confirmHtml(page)),
  ];
  return html`<section class="import-report" aria-label="${gettext('Report')}">${parts}</section>`.toString();
}

/** The heading tells a failure from a success where the app has no styles for the classes. */
function summaryHtml({ isStale, isRepeat }: ImportPage, report: ImportReport): Html {
  const { failed, dryRun, created, updated, unchanged, skipped } = report;
  if (failed)
    return html`<h2>${gettext('The file is refused')}</h2>
<p class="message error" role="alert"><strong>${gettext('Nothing was stored. Mend the file, and send it again.')}</strong></p>`;
  const counts = [
    ngettext('{count} created', '{count} created', created),
    ngettext('{count} updated', '{count} updated', updated),
    ngettext('{count} unchanged', '{count} unchanged', unchanged),
    ...(skipped > 0 ? [ngettext('{count} skipped', '{count} skipped', skipped)] : []),
  ].join(', ');
  const warning = isStale
    ? gettext('The stored rows have changed since the preview, so nothing was stored. Check this new preview.')
    : isRepeat && gettext('This file has been imported already. It was not imported again.');
  const [title, level, text] = dryRun
    ? [gettext('Preview'), 'info', gettext('Nothing is stored yet. The import would give: {counts}.', { counts })]
    : [gettext('Result'), skipped > 0 ? 'warning' : 'success', gettext('The import is done: {counts}.', { counts })];
  return html`<h2>${title}</h2>${warning && html`<p class="message error" role="alert"><strong>${warning}</strong></p>`}
<p class="message ${level}" role="status">${text}</p>`;
}

async function refusedHtml({ refused, submission, fileName }: ImportPage, report: ImportReport): Promise<HtmlContent> {
  if (!refused?.count || !submission) return undefined;
  const { name, url } = await refusedRowsFile(refused, fileName, isZip(submission.bytes));
  const label = refused.isTruncated
    ? gettext('Download the first {count} refused rows', { count: refused.count })
    : gettext('Download the refused rows');
  const remark = report.failed && gettext('The other rows were not stored either, and must be sent again too.');
  return html`<p><a href="${url}" download="${name}">${label}</a>${remark && html`<br><small>${remark}</small>`}</p>`;
}

async function confirmHtml(page: ImportPage): Promise<Html> {
  const previewed = page.submission && (await packed(page.submission.bytes, page.room));
  if (previewed === undefined) return html`<p>${gettext('To store this, choose the file again and press Import.')}</p>`;
  const button = html`<button class="primary">${gettext('Store these changes')}</button>`;
  return importForm(page, { ...page.options, [PREVIEWED]: previewed }, button);
}

function changeCells({ row, action, key, values }: ImportChange): HtmlContent[] {
  const empty = gettext('(empty)');
  const items = values.map(({ column, from, to, provisional }, index) => {
    const old = from !== null && html`<del>${from || empty}</del> → `;
    const mark = provisional && html` <em>${gettext('(provisional)')}</em>`;
    return html`<span><b>${column}:</b> ${old}${to || empty}${mark}${index < values.length - 1 && '; '}</span>`;
  });
  return [row, action === 'create' ? gettext('create') : gettext('update'), key, items];
}

function table(caption: string, headers: readonly string[], rows: readonly HtmlContent[][], more: number): HtmlContent {
  if (rows.length === 0) return undefined;
  return html`<table><caption>${caption}</caption>
<thead><tr>${headers.map((header) => html`<th>${header}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody></table>
${more > 0 && html`<p>${ngettext('And {count} more.', 'And {count} more.', more)}</p>`}`;
}
