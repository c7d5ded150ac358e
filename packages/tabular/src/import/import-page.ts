import { escapeHtml, tag, type Attributes } from '../../../core';
import { getLanguage, gettext, ngettext } from '../../../query';
import type { Heading } from '../reading/header';
import { OPTION_NAMES, type ReadingOptions } from '../reading/options';
import type { ImportChange, ImportReport } from './report';
import { PREVIEWED } from './upload';

const FIELDS: Record<keyof ReadingOptions, () => { help: string; choices?: Record<string, string> }> = {
  dateOrder: () => ({
    help: gettext('Order of dates'),
    choices: { dmy: gettext('Day first (dmy)'), mdy: gettext('Month first (mdy)') },
  }),
  decimalMark: () => ({
    help: gettext('Decimal mark'),
    choices: { '.': gettext('Point: 1,234.5'), ',': gettext('Comma: 1.234,5') },
  }),
  firstYear: () => ({ help: gettext('The earliest year that two digits can mean') }),
  encoding: () => ({ help: gettext('Encoding, such as windows-1250') }),
  sheet: () => ({ help: gettext('Sheet of a workbook') }),
};

/** With `showsOptions`, the reading options are unfolded. */
export function formHtml(columns: readonly Heading[], options: ReadingOptions, showsOptions: boolean): string {
  const names = columns.map(
    ({ name, isNeeded }) =>
      tag('code', {}, escapeHtml(name)) + (isNeeded ? '' : ` ${escapeHtml(gettext('(optional)'))}`),
  );
  // The sentence is escaped before the markup of the names goes in.
  const help = escapeHtml(
    gettext('CSV, TSV, XLSX, JSON or JSON Lines, with the columns {names}.', { names: '{names}' }),
  );
  const parts = [
    textTag('label', { for: 'import-file' }, gettext('File')),
    tag('input', {
      id: 'import-file',
      name: 'file',
      type: 'file',
      required: true,
      'aria-describedby': 'import-columns',
    }),
    tag(
      'p',
      { id: 'import-columns' },
      help.replace('{names}', () => names.join(', ')),
    ),
    tag(
      'details',
      { open: showsOptions },
      textTag('summary', {}, gettext('Options')) + OPTION_NAMES.map((name) => optionHtml(name, options)).join(''),
    ),
    tag(
      'p',
      {},
      [
        textTag('button', { name: 'dryRun', value: '1' }, gettext('Preview')),
        textTag('button', {}, gettext('Import')),
      ].join(' '),
    ),
  ];
  return tag('form', { method: 'post', enctype: 'multipart/form-data', action: '?' }, parts.join('\n'));
}

/** `previewed` is the encoded file of a dry run, if it is small enough for the page to submit again. */
export function reportHtml(report: ImportReport, options: ReadingOptions, previewed: string | undefined): string {
  const { failed, dryRun, errors, moreErrors, changes, ignoredColumns, notes } = report;
  const moreChanges = report.created + report.updated - changes.length;
  const remarks = [
    ...notes,
    ...(ignoredColumns.length > 0
      ? [gettext('These columns are ignored: {names}.', { names: ignoredColumns.join(', ') })]
      : []),
  ];
  const parts = [
    textTag('p', { role: failed ? 'alert' : 'status' }, summaryOf(report)),
    ...remarks.map((remark) => textTag('p', {}, remark)),
    table(
      gettext('Errors'),
      [gettext('Row'), gettext('Column'), gettext('Cause')],
      errors.map(({ row, column, message }) => [String(row ?? ''), column ?? '', message]),
      moreErrors,
    ),
    table(
      gettext('Changes'),
      [gettext('Row'), gettext('Action'), gettext('Key'), gettext('Values')],
      changes.map(changeCells),
      moreChanges,
    ),
    dryRun && !failed ? confirmHtml(options, previewed) : '',
  ];
  return tag('section', { 'aria-label': gettext('Report') }, parts.join('\n'));
}

/** The page of a view that has no template. */
export function plainPage(content: string): string {
  const title = escapeHtml(gettext('Import'));
  return `<!doctype html>
<html lang="${getLanguage()}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>${title}</title>
<main><h1>${title}</h1>${content}</main>`;
}

function summaryOf({ failed, dryRun, created, updated, unchanged, skipped }: ImportReport): string {
  if (failed) return gettext('Nothing was stored. Mend the file, and send it again.');
  const counts = [
    ngettext('{count} created', '{count} created', created),
    ngettext('{count} updated', '{count} updated', updated),
    ngettext('{count} unchanged', '{count} unchanged', unchanged),
    ...(skipped > 0 ? [ngettext('{count} skipped', '{count} skipped', skipped)] : []),
  ].join(', ');
  return dryRun
    ? gettext('Nothing is stored yet. The import would give: {counts}.', { counts })
    : gettext('The import is done: {counts}.', { counts });
}

function changeCells({ row, action, key, values }: ImportChange): string[] {
  const empty = gettext('(empty)');
  const texts = values.map(
    ({ column, from, to }) => `${column}: ${from === null ? '' : `${from || empty} → `}${to || empty}`,
  );
  return [String(row), action === 'create' ? gettext('create') : gettext('update'), key, texts.join('; ')];
}

function confirmHtml(options: ReadingOptions, previewed: string | undefined): string {
  if (previewed === undefined)
    return textTag('p', {}, gettext('To store this, choose the file again and press Import.'));
  const hidden = Object.entries<string | number | undefined>({ ...options, [PREVIEWED]: previewed }).map(
    ([name, value]) => (value === undefined ? '' : tag('input', { type: 'hidden', name, value })),
  );
  return tag(
    'form',
    { method: 'post', enctype: 'multipart/form-data', action: '?' },
    hidden.join('') + textTag('button', {}, gettext('Store these changes')),
  );
}

function optionHtml(name: keyof ReadingOptions, options: ReadingOptions): string {
  const { help, choices } = FIELDS[name]();
  const [id, given] = [`import-${name}`, options[name]];
  const items = Object.entries({ '': gettext('Tell from the file'), ...choices }).map(([value, label]) =>
    textTag('option', { value, selected: value === given }, label),
  );
  const control = choices ? tag('select', { id, name }, items.join('')) : tag('input', { id, name, value: given });
  return tag('div', {}, `${tag('label', { for: id }, `${escapeHtml(help)} (${tag('code', {}, name)})`)} ${control}`);
}

function table(caption: string, headers: readonly string[], rows: readonly string[][], more: number): string {
  if (rows.length === 0) return '';
  const line = (cell: string, texts: readonly string[]): string =>
    tag('tr', {}, texts.map((text) => textTag(cell, {}, text)).join(''));
  const content =
    textTag('caption', {}, caption) +
    tag('thead', {}, line('th', headers)) +
    tag('tbody', {}, rows.map((row) => line('td', row)).join(''));
  return (
    tag('table', {}, content) +
    (more > 0 ? textTag('p', {}, ngettext('And {count} more.', 'And {count} more.', more)) : '')
  );
}

function textTag(name: string, attrs: Attributes, text: string): string {
  return tag(name, attrs, escapeHtml(text));
}
