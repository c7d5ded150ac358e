import './built-in-views';

export { checkNamedTemplate } from './checks/template-check';
export { DetailView, type DetailContext } from './detail-view';
export { ListView, type ListContext } from './list-view';
export type { LinkedPage, PageLink } from './page-links';
export { PageView } from './page-view';
export { RedirectView } from './redirect-view';
export { TemplateReply, type Context } from './template-reply';
export { TemplateView } from './template-view';
export {
  ArchiveIndexView,
  DayArchiveView,
  MonthArchiveView,
  TodayArchiveView,
  WeekArchiveView,
  YearArchiveView,
} from './dates/archives';
export { DateDetailView } from './dates/date-detail-view';
export type { DatedItems } from './dates/date-list-view';
export { CreateView } from './editing/create-view';
export { DeleteView } from './editing/delete-view';
export { FormView, type FormClass, type FormContext } from './editing/form-view';
export { UpdateView } from './editing/update-view';
export type { BoundField } from './forms/bound-field';
export { Form, type FormOptions } from './forms/form';
export type { FormFields, FormItem, SelectOption, Widget, WidgetControl } from './forms/form-item';
export type { SortLink } from './list-controls';
