// What the tools know of `View`.
import { builtInNames, GUARDS, misspeltNames } from './checking/names';
import { declareBuiltIn } from './introspection/built-in';
import { View } from './view';

declareBuiltIn(View, {
  calls: { checkPermissions: 'getPermissions', handleException: 'getLoginUrl?' },
  check(audit) {
    const { view, route, className } = audit;
    const names = builtInNames(route.definition).filter((name) => !GUARDS.includes(name));
    for (const { name, right, error } of misspeltNames(route.definition, names)) {
      // A longer word, such as `orderings`, may be there for a template.
      audit.reportError('ignored-name', error, name.slice(0, -1) === right ? 'warning' : 'error');
    }
    const { loginUrl = route.settings.loginUrl } = view;
    const origin = view.loginUrl ? `${className}.loginUrl` : 'The "loginUrl" of configure()';
    if (loginUrl && !loginUrl.includes('/')) audit.requireRoute(origin, loginUrl);
  },
});
