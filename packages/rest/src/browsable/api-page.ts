import { STATUS_CODES } from 'node:http';
import {
  changedQuery,
  contextOf,
  html,
  htmlPage,
  isRead,
  localUrl,
  markSafe,
  splitUrl,
  tag,
  type Html,
  type HtmlContent,
} from '../../../core';
import { gettext } from '../../../query';
import { dataRenderers } from '../rendering';
import { renderersOf } from '../views/api-request';
import type { APIView } from '../views/api-view';
import { breadcrumbsOf, type Crumb } from './breadcrumbs';
import { filterPanel } from './filter-panel';
import { formPanel } from './form-panel';
import { jsonHtml, linkOrText } from './json-html';
import { scriptUrl } from './script';
import { fieldErrorsOf, type ShownReply } from './shown-reply';
import { STYLES } from './styles';
import type { WriteForm } from './write-forms';

export function apiPage(shown: ShownReply, forms: readonly WriteForm[]): Html {
  const { view } = shown;
  const url = localUrl(view.request);
  const [path] = splitUrl(url);
  const [name, crumbs, errors] = [nameOf(view), breadcrumbsOf(view, path), fieldErrorsOf(shown)];
  const filters = filterPanel(shown, path);
  const isSent = !isRead(view.request);
  const panels = forms.map((form, index) => {
    const isOpen = index === 0 && !filters && form.method !== 'DELETE';
    return formPanel(form, url, isSent ? errors : new Map(), isOpen);
  });
  const hasForms = filters !== undefined || forms.length > 0;
  const body = html`<main>
    <header>
      ${breadcrumbsHtml(crumbs)}
      <div class="row">
        <h1>${name} <span class="muted">${view.action}</span></h1>
        ${hasForms && html`<a class="button to-forms" href="#forms">${gettext('Forms')}</a>`}
        ${isSent ? wayBack(shown, url, crumbs) : formatLinks(view, url)}
      </div>
    </header>
    <div class="columns">
      ${responseHtml(shown, url, errors)}
      ${
        hasForms &&
        html`<section id="forms" tabindex="-1" aria-label="${gettext('Forms')}">
        ${filters}${panels}
        ${
          forms.length > 0 &&
          html`<p class="muted" data-without-script>
          ${gettext('A browser needs JavaScript to send PUT, PATCH, DELETE or raw JSON, so those forms are hidden.')}
        </p>`
        }
      </section>`
      }
    </div>
  </main>`;
  return htmlPage(view, {
    title: `${name} · ${view.request.method} ${path}`,
    head: headHtml(view, path, hasForms),
    body,
  });
}

function headHtml(view: APIView, path: string, hasForms: boolean): Html {
  const given: unknown = contextOf(view).response.locals.cspNonce;
  const nonce = typeof given === 'string' && given;
  const parts = [
    tag('meta', { name: 'robots', content: 'noindex, nofollow' }),
    tag('style', { nonce }, STYLES),
    hasForms ? tag('script', { src: scriptUrl(path), nonce, defer: true, blocking: 'render' }, '') : '',
  ];
  return markSafe(parts.join(''));
}

/** `MyBookViewSet` is "My Book". */
function nameOf(view: APIView): string {
  const name = contextOf(view).viewName.replace(/(?<=.)(ViewSet|APIView|View)$/, '');
  return name.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, ' ');
}

function breadcrumbsHtml(crumbs: readonly Crumb[]): HtmlContent {
  const items = crumbs.map(({ text, url }, index) => {
    if (index === crumbs.length - 1) return html`<li aria-current="page">${text}</li>`;
    return html`<li>${url === undefined ? text : html`<a href="${url}">${text}</a>`}</li>`;
  });
  return items.length > 0 && html`<nav aria-label="${gettext('Breadcrumbs')}"><ol>${items}</ol></nav>`;
}

function formatLinks(view: APIView, url: string): HtmlContent {
  const { formatParam } = view;
  if (formatParam === null) return undefined;
  const [path, query] = splitUrl(url);
  return dataRenderers(renderersOf(view)).map(({ format }) => {
    const href = `${path}?${changedQuery(query, { [formatParam]: format }).toString()}`;
    return html`<a class="button" href="${href}">${format.toUpperCase()}</a>`;
  });
}

/** The page of a write leads to that of GET, or to the parent of a row that is gone. */
function wayBack({ view, status }: ShownReply, url: string, crumbs: readonly Crumb[]): Html {
  const isGone = view.request.method === 'DELETE' && status < 300;
  const hasPage = !isGone && crumbs.at(-1)?.url !== undefined;
  const target =
    (hasPage
      ? undefined
      : crumbs
          .slice(0, -1)
          .reverse()
          .find((crumb) => crumb.url)?.url) ?? url;
  return html`<a class="button primary" href="${target}">${gettext('Back to {path}', { path: splitUrl(target)[0] })}</a>`;
}

function responseHtml(
  { view, status, headers, json }: ShownReply,
  url: string,
  errors: ReadonlyMap<string, string>,
): Html {
  const { method } = view.request;
  const rows = headers.map(
    ([name, value]) => html`<div><dt>${name}</dt><dd>${name === 'Location' ? linkOrText(value) : value}</dd></div>`,
  );
  return html`<section id="response" tabindex="-1" aria-label="${gettext('Response')}" data-errors="${JSON.stringify([...errors])}">
    <div class="request">
      <span class="method ${method}">${method}</span>
      <code dir="ltr">${url}</code>
      <strong class="status ${status < 400 ? 'ok' : 'failed'}">${status} ${STATUS_CODES[status]}</strong>
    </div>
    <dl>${rows}</dl>
    ${json === undefined ? html`<p class="empty muted">${gettext('The reply has no body.')}</p>` : jsonHtml(json)}
  </section>`;
}
