import { escapeHtml, tag } from '../../../core';
import type { Heading } from '../reading/header';
import { OPTION_NAMES, type ReadingOptions } from '../reading/options';
import { formatCount } from '../reading/problem';
import type { ImportChange, ImportReport } from './report';
import { PREVIEWED } from './upload';

const FIELDS: Record<keyof ReadingOptions, { help: string; choices?: Record<string, string> }> = {
  dateOrder: { help: 'Order of dates', choices: { dmy: 'Day first (dmy)', mdy: 'Month first (mdy)' } },
  decimalMark: { help: 'Decimal mark', choices: { '.': 'Point: 1,234.5', ',': 'Comma: 1.234,5' } },
  firstYear: { help: 'The earliest year that two digits can mean' },
  encoding: { help: 'Encoding, such as windows-1250' },
  sheet: { help: 'Sheet of a workbook' },
};

export function formHtml(
  columns: readonly Heading[],
  options: ReadingOptions,
  report: ImportReport | undefined,
): string {
  const names = columns.map(
    ({ name, isNeeded }) => tag('code', {}, escapeHtml(name)) + (isNeeded ? '' : ' (optional)'),
  );
  const isAsked = report?.errors.some(({ message }) => message.includes('the option')) ?? false;
  const parts = [
    tag('label', { for: 'import-file' }, 'File'),
    tag('input', {
      id: 'import-file',
      name: 'file',
      type: 'file',
      required: true,
      'aria-describedby': 'import-columns',
    }),
    tag('p', { id: 'import-columns' }, `CSV, TSV, XLSX, JSON or JSON Lines, with the columns ${names.join(', ')}.`),
    tag(
      'details',
      { open: isAsked },
      tag('summary', {}, 'Options') + OPTION_NAMES.map((name) => optionHtml(name, options)).join(''),
    ),
    tag('p', {}, `${tag('button', { name: 'dryRun', value: '1' }, 'Preview')} ${tag('button', {}, 'Import')}`),
  ];
  return tag('form', { method: 'post', enctype: 'multipart/form-data', action: '?' }, parts.join('\n'));
}

/** `previewed` is the encoded file of a dry run, if it is small enough for the page to submit again. */
export function reportHtml(report: ImportReport, options: ReadingOptions, previewed: string | undefined): string {
  const { failed, dryRun, errors, moreErrors, changes, ignoredColumns, notes } = report;
  const moreChanges = report.created + report.updated - changes.length;
  const remarks = [
    ...notes,
    ...(ignoredColumns.length > 0 ? [`These columns are ignored: ${ignoredColumns.join(', ')}.`] : []),
  ];
  const parts = [
    tag('p', { role: failed ? 'alert' : 'status' }, summaryOf(report)),
    ...remarks.map((remark) => tag('p', {}, escapeHtml(remark))),
    table(
      'Errors',
      ['Row', 'Column', 'Cause'],
      errors.map(({ row, column, message }) => [String(row ?? ''), column ?? '', message]),
      moreErrors,
    ),
    table('Changes', ['Row', 'Action', 'Key', 'Values'], changes.map(changeCells), moreChanges),
    dryRun && !failed ? confirmHtml(options, previewed) : '',
  ];
  return tag('section', { 'aria-label': 'Report' }, parts.join('\n'));
}

/** The page of a view that has no template. */
export function plainPage(content: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Import</title>
<main><h1>Import</h1>${content}</main>`;
}

function summaryOf({ failed, dryRun, created, updated, unchanged, skipped }: ImportReport): string {
  if (failed) return 'Nothing was stored. Mend the file, and send it again.';
  const counts = Object.entries({ created, updated, unchanged, ...(skipped > 0 && { skipped }) });
  return `${dryRun ? 'Nothing is stored yet. The import would give' : 'The import is done'}: ${counts.map(([name, count]) => `${formatCount(count)} ${name}`).join(', ')}.`;
}

function changeCells({ row, action, key, values }: ImportChange): string[] {
  const texts = values.map(
    ({ column, from, to }) => `${column}: ${from === null ? '' : `${from || '(empty)'} → `}${to || '(empty)'}`,
  );
  return [String(row), action, key, texts.join('; ')];
}

function confirmHtml(options: ReadingOptions, previewed: string | undefined): string {
  if (previewed === undefined) return tag('p', {}, 'To store this, choose the file again and press Import.');
  const hidden = Object.entries<string | number | undefined>({ ...options, [PREVIEWED]: previewed }).map(
    ([name, value]) => (value === undefined ? '' : tag('input', { type: 'hidden', name, value })),
  );
  return tag(
    'form',
    { method: 'post', enctype: 'multipart/form-data', action: '?' },
    hidden.join('') + tag('button', {}, 'Store these changes'),
  );
}

function optionHtml(name: keyof ReadingOptions, options: ReadingOptions): string {
  const { help, choices } = FIELDS[name];
  const [id, given] = [`import-${name}`, options[name]];
  const items = Object.entries({ '': 'Tell from the file', ...choices }).map(([value, label]) =>
    tag('option', { value, selected: value === given }, label),
  );
  const control = choices ? tag('select', { id, name }, items.join('')) : tag('input', { id, name, value: given });
  return tag('div', {}, `${tag('label', { for: id }, `${help} (${tag('code', {}, name)})`)} ${control}`);
}

function table(caption: string, headers: readonly string[], rows: readonly string[][], more: number): string {
  if (rows.length === 0) return '';
  const line = (cell: string, texts: readonly string[]): string =>
    tag('tr', {}, texts.map((text) => tag(cell, {}, escapeHtml(text))).join(''));
  const content =
    tag('caption', {}, caption) +
    tag('thead', {}, line('th', headers)) +
    tag('tbody', {}, rows.map((row) => line('td', row)).join(''));
  return tag('table', {}, content) + (more > 0 ? tag('p', {}, `And ${formatCount(more)} more.`) : '');
}
