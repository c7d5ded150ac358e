import { html, markSafe, type Html, type View } from '../../../core';
import { gettext, isRecord, ngettext } from '../../../query';
import type { DisplayField } from '../display/model-display';
import type { Form } from '../forms/form';
import type { ListContext } from '../list-view';
import { fieldsOf, framed, NO_VALUE, pageLinksHtml } from './parts';

const MAX_CELL_LENGTH = 80;

export async function listPage(view: View, context: ListContext<unknown>): Promise<Html> {
  const { objectList, pageObj, filterForm, sortLinks = {} } = context;
  const [display, fields] = await fieldsOf(view, objectList);
  const linked = fields.find(({ member }) => member === display.labelFields[0]) ?? fields[0];
  const headings = fields.map((field) => {
    const link = Object.hasOwn(sortLinks, field.name) ? sortLinks[field.name] : undefined;
    const order = link?.direction && html` aria-sort="${link.direction}"`;
    return html`<th scope="col"${classOf(field)}${order}>${link ? html`<a href="${link.url}">${field.label}</a>` : field.label}</th>`;
  });
  const cellOf = (row: unknown, field: DisplayField): Html => {
    const text = field.text(row, MAX_CELL_LENGTH) || NO_VALUE;
    const url = field === linked ? urlOf(row) : undefined;
    return html`<td${classOf(field)}>${url === undefined ? text : html`<a href="${url}">${text}</a>`}</td>`;
  };
  const rows = objectList.map((row) => html`<tr>${fields.map((field) => cellOf(row, field))}</tr>`);
  const count = ngettext('{count} row', '{count} rows', pageObj?.paginator.count ?? objectList.length);
  return framed(view, context, gettext('{name} list', { name: display.name }), [
    filterForm && filtersHtml(filterForm),
    rows.length > 0 &&
      html`<div class="table" tabindex="0" role="region" aria-label="${display.name}">
<table><thead><tr>${headings}</tr></thead><tbody>${rows}</tbody></table></div>`,
    html`<div class="row"><span class="muted">${count}</span>${pageLinksHtml(pageObj)}</div>`,
  ]);
}

function filtersHtml(form: Form): Html {
  return html`<form class="card filters" role="search">${markSafe(form)}<button>${gettext('Apply')}</button></form>`;
}

function classOf({ isNumber }: DisplayField): Html | false {
  return isNumber && html` class="number"`;
}

function urlOf(row: unknown): string | undefined {
  return isRecord(row) && typeof row.getAbsoluteUrl === 'function' ? (row.getAbsoluteUrl as () => string)() : undefined;
}
