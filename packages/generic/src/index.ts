export { DetailView, type DetailContext } from './detail-view';
export { ListView, type ListContext } from './list-view';
export type { LinkedPage, PageLink } from './page-links';
export { PageView } from './page-view';
export { RedirectView } from './redirect-view';
export { TemplateReply, type Context } from './template-reply';
export { TemplateView } from './template-view';
