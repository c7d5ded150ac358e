// Which check runs on which of the library's views.
import { builtInNames, GUARDS, misspeltNames, View } from '../../../core';
import {
  BulkActionView,
  DetailView,
  FormSetView,
  FormView,
  ListView,
  ModelFormView,
  PageView,
  RedirectView,
} from '../../../generic';
import { GenericAPIView } from '../../../rest';
import type { Audit } from '../checking/audit';
import { declareCheck } from '../checking/view-checks';
import { checkGenericView } from './api-checks';
import { checkBulkAction, checkForm, checkFormSet, checkModelForm } from './form-checks';
import { checkDetail, checkListPage, checkRedirect } from './page-checks';
import { checkTemplate } from './template-check';

declareCheck(View, checkView);
declareCheck(RedirectView, checkRedirect);
declareCheck(PageView, checkTemplate);
declareCheck(ListView, checkListPage);
declareCheck(DetailView, checkDetail);
declareCheck(FormView, checkForm);
declareCheck(ModelFormView, checkModelForm);
declareCheck(FormSetView, checkFormSet);
declareCheck(BulkActionView, checkBulkAction);
declareCheck(GenericAPIView, checkGenericView);

function checkView(audit: Audit): void {
  const { view, route, className } = audit;
  const names = builtInNames(route.definition).filter((name) => !GUARDS.includes(name));
  for (const { name, right, error } of misspeltNames(route.definition, names)) {
    // A longer word, such as `orderings`, may be there for a template.
    audit.reportError('ignored-name', error, name.slice(0, -1) === right ? 'warning' : 'error');
  }
  const { loginUrl = route.settings.loginUrl } = view;
  const origin = view.loginUrl ? `${className}.loginUrl` : 'The "loginUrl" of configure()';
  if (loginUrl && !loginUrl.includes('/')) audit.requireRoute(origin, loginUrl);
}
