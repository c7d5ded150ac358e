// The hooks that each built-in hook calls. `inspect`, `check`, OpenAPI and the reference read this.
import { declareFlow, optional, type HookCall } from '../../introspection';
import {
  ArchiveIndexView,
  DayArchiveView,
  MonthArchiveView,
  TodayArchiveView,
  WeekArchiveView,
  YearArchiveView,
} from './dates/archives';
import { DateDetailView } from './dates/date-detail-view';
import { DateListView } from './dates/date-list-view';
import { DetailView } from './detail-view';
import { BulkActionView } from './editing/bulk-action-view';
import { CreateView } from './editing/create-view';
import { DeleteView } from './editing/delete-view';
import { DetailFormView } from './editing/detail-form-view';
import { FormView } from './editing/form-view';
import { FormSetView } from './editing/formset-view';
import { ModelFormView } from './editing/model-form-view';
import { UpdateView } from './editing/update-view';
import { ListView } from './list-view';
import { PageView } from './page-view';
import { RedirectView } from './redirect-view';
import { TemplateView } from './template-view';

const SHOW = ['getContextData', 'render'];
const SUBMIT = [optional('formValid'), optional('formInvalid')];
const ROW_AND_FORM = ['getQueryset', 'getObject', 'getForm'];
const OPTIONAL_FIELDS = { getFormKwargs: ['getFormClass', 'getInitial', 'getPrefix'] };
const ONE_ROW = { getObject: ['getSlugField'], getContextData: ['getContextObjectName'] };

declareFlow(RedirectView, {
  calls: { get: ['getRedirectUrl'], post: ['get'], put: ['get'], patch: ['get'], delete: ['get'], options: ['get'] },
});

declareFlow(PageView, { calls: { render: ['getTemplateNames'] } });
declareFlow(TemplateView, { calls: { get: SHOW } });

declareFlow(DetailView, {
  calls: { get: ['getQueryset', 'getObject', ...SHOW], ...ONE_ROW },
  state: ['object'],
});
declareFlow(DateDetailView);

declareFlow(ListView, {
  calls: {
    get: ['getQueryset', 'filterQueryset', 'getAllowEmpty', 'paginateQueryset', ...SHOW],
    getQueryset: ['getOrdering'],
    paginateQueryset: ['getPaginateBy', optional('getPaginateOrphans'), optional('getPaginator')],
    getContextData: ['getContextObjectName', optional('getOrdering')],
  },
  state: ['objectList', 'page'],
});

declareFlow(DateListView, {
  calls: {
    get: [
      'getQueryset',
      'filterQueryset',
      'getDateField',
      'getAllowFuture',
      'getDatedItems',
      'paginateQueryset',
      ...SHOW,
    ],
    getOrdering: ['getDateField'],
    getDatedQueryset: ['getAllowEmpty'],
    getDateList: ['getDateListPeriod'],
    getNeighbours: ['getAllowEmpty', 'getAllowFuture'],
  },
});

const DATED = ['getDatedQueryset', 'getNeighbours'];
declareFlow(ArchiveIndexView, { calls: { getDatedItems: ['getDatedQueryset', 'getDateList'] } });
declareFlow(YearArchiveView, { calls: { getDatedItems: ['getYear', ...DATED, 'getDateList'] } });
declareFlow(MonthArchiveView, {
  calls: { getDatedItems: ['getYear', 'getMonth', 'getDatedQueryset', 'getDateList', 'getNeighbours'] },
});
declareFlow(WeekArchiveView, { calls: { getDatedItems: ['getYear', 'getWeek', ...DATED] } });
declareFlow(DayArchiveView, { calls: { getDatedItems: ['getYear', 'getMonth', 'getDay', ...DATED] } });
declareFlow(TodayArchiveView, { calls: { getDatedItems: ['getToday', ...DATED] } });

declareFlow(FormView, {
  calls: {
    ...handlersAfter(['getForm']),
    getForm: ['getFormClass', 'getFormKwargs'],
    getFormKwargs: ['getInitial', 'getPrefix'],
    formValid: ['getSuccessMessage', optional('getSuccessUrl')],
    formInvalid: SHOW,
  },
  state: ['form'],
});

declareFlow(ModelFormView, { calls: ONE_ROW, state: ['object'] });
declareFlow(CreateView, { calls: handlersAfter([optional('getFormClass'), 'getQueryset', 'getForm']) });
declareFlow(UpdateView, {
  calls: handlersOfRow([optional('getFormClass'), ...ROW_AND_FORM], [optional('getFormKwargs')]),
});
declareFlow(DeleteView, {
  calls: {
    ...handlersOfRow([optional('getFormClass'), ...ROW_AND_FORM]),
    delete: ['post'],
    ...OPTIONAL_FIELDS,
  },
});
declareFlow(DetailFormView, { calls: { ...handlersOfRow(ROW_AND_FORM), ...OPTIONAL_FIELDS } });
declareFlow(FormSetView, { calls: handlersAfter([optional('getFormClass'), 'getQueryset', 'getForm']) });
declareFlow(BulkActionView, {
  calls: {
    ...handlersAfter(['getQueryset', 'filterQueryset', 'getForm']),
    ...OPTIONAL_FIELDS,
    formValid: ['performAction', 'getSuccessMessage', optional('getSuccessUrl')],
  },
  state: ['selected', 'count'],
});

/** Returns the calls that a form view's handlers make. `steps` are the calls that create the form. */
function handlersAfter(steps: readonly HookCall[]): Record<string, readonly HookCall[]> {
  return { get: [...steps, ...SHOW], post: [...steps, ...SUBMIT], put: ['post'] };
}

/** As `handlersAfter`, for a view of a stored row, which has an ETag. `checks` come just before the validation. */
function handlersOfRow(steps: readonly HookCall[], checks: HookCall[] = []): Record<string, readonly HookCall[]> {
  const etag = optional('getObjectETag');
  return { get: [...steps, ...checks, ...SHOW, etag], post: [...steps, etag, ...checks, ...SUBMIT], put: ['post'] };
}
