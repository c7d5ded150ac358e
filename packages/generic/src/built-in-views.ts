// What the tools know of the pages: the hooks that each hook calls, and the mistakes to look for.
import { declareBuiltIn } from '../../core';
import { checkDetail, checkForm, checkListPage, checkModelForm, checkRedirect } from './checks/page-checks';
import { checkTemplate } from './checks/template-check';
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
import { CreateView } from './editing/create-view';
import { DeleteView } from './editing/delete-view';
import { FormView } from './editing/form-view';
import { ModelFormView } from './editing/model-form-view';
import { UpdateView } from './editing/update-view';
import { ListView } from './list-view';
import { PageView } from './page-view';
import { RedirectView } from './redirect-view';
import { TemplateView } from './template-view';

const SHOW = 'getContextData render';
const SUBMIT = 'formValid? formInvalid?';
const ONE_ROW = { getObject: 'getSlugField', getContextData: 'getContextObjectName' };

declareBuiltIn(RedirectView, {
  calls: { get: 'getRedirectUrl', post: 'get', put: 'get', patch: 'get', delete: 'get', options: 'get' },
  check: checkRedirect,
});

declareBuiltIn(PageView, { calls: { render: 'getTemplateNames' }, check: checkTemplate });
declareBuiltIn(TemplateView, { calls: { get: SHOW } });

declareBuiltIn(DetailView, {
  calls: { get: `getQueryset getObject ${SHOW}`, ...ONE_ROW },
  state: ['object'],
  check: checkDetail,
});
declareBuiltIn(DateDetailView);

declareBuiltIn(ListView, {
  calls: {
    get: `getQueryset filterQueryset getAllowEmpty paginateQueryset ${SHOW}`,
    getQueryset: 'getOrdering',
    paginateQueryset: 'getPaginateBy getPaginateOrphans? getPaginator?',
    getContextData: 'getContextObjectName getOrdering?',
  },
  state: ['objectList', 'page'],
  check: checkListPage,
});

declareBuiltIn(DateListView, {
  calls: {
    get: `getQueryset filterQueryset getDateField getAllowFuture getDatedItems paginateQueryset ${SHOW}`,
    getOrdering: 'getDateField',
    getDatedQueryset: 'getAllowEmpty',
    getDateList: 'getDateListPeriod',
    getNeighbours: 'getAllowEmpty getAllowFuture',
  },
});

const DATED = 'getDatedQueryset getNeighbours';
declareBuiltIn(ArchiveIndexView, { calls: { getDatedItems: 'getDatedQueryset getDateList' } });
declareBuiltIn(YearArchiveView, { calls: { getDatedItems: `getYear ${DATED} getDateList` } });
declareBuiltIn(MonthArchiveView, {
  calls: { getDatedItems: 'getYear getMonth getDatedQueryset getDateList getNeighbours' },
});
declareBuiltIn(WeekArchiveView, { calls: { getDatedItems: `getYear getWeek ${DATED}` } });
declareBuiltIn(DayArchiveView, { calls: { getDatedItems: `getYear getMonth getDay ${DATED}` } });
declareBuiltIn(TodayArchiveView, { calls: { getDatedItems: `getToday ${DATED}` } });

declareBuiltIn(FormView, {
  calls: {
    ...handlersAfter('getForm'),
    getForm: 'getFormClass getFormKwargs',
    getFormKwargs: 'getInitial getPrefix',
    formValid: 'getSuccessMessage getSuccessUrl?',
    formInvalid: SHOW,
  },
  state: ['form'],
  check: checkForm,
});

declareBuiltIn(ModelFormView, { calls: ONE_ROW, state: ['object'], check: checkModelForm });
declareBuiltIn(CreateView, { calls: handlersAfter('getFormClass? getQueryset getForm') });
declareBuiltIn(UpdateView, { calls: handlersAfter('getFormClass? getQueryset getObject getForm getFormKwargs?') });
declareBuiltIn(DeleteView, {
  calls: {
    ...handlersAfter('getFormClass? getQueryset getObject getForm'),
    delete: 'post',
    getFormKwargs: 'getFormClass getInitial getPrefix',
  },
});

/** The handlers of a form, which `steps` make. */
function handlersAfter(steps: string): Record<string, string> {
  return { get: `${steps} ${SHOW}`, post: `${steps} ${SUBMIT}`, put: 'post' };
}
