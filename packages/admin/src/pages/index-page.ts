import { gettext, html, type Context, type Html, type View } from '../../../main';
import { AdminModel } from '../admin-model';
import type { Site } from '../registration';
import { messagesHtml, sitePage } from './layout';

export async function indexPage(view: View, site: Site, context: Context): Promise<Html> {
  const items = [];
  for (const model of await AdminModel.visibleIn(view, site)) {
    const label = gettext('Add {name}', { name: model.name });
    const add =
      (await model.can('add')) &&
      html`<a class="button" href="${model.path('add')}" aria-label="${label}" title="${label}">+</a>`;
    items.push(html`<li class="card row"><a href="${model.path('list')}">${model.pluralName}</a>${add}</li>`);
  }
  const list =
    items.length > 0
      ? html`<ul class="index">${items}</ul>`
      : html`<p>${gettext('There is nothing here that you may see.')}</p>`;
  return sitePage(view, site, { title: gettext('Home'), content: [messagesHtml(context), list] });
}
