import { isAmongNames } from '../../../core';
import { suggestion } from '../../../query';

/** What DRF's `@action` takes, by the name that it has here. */
const PORTED = Object.entries({
  permissions: 'permissionClasses',
  authenticators: 'authenticationClasses',
  throttles: 'throttleClasses',
  parsers: 'parserClasses',
  renderers: 'rendererClasses',
  pagination: 'paginationClass',
  filterFields: 'filtersetFields filtersetClass',
  openapi: 'schema name description suffix',
  urlPath: 'urlPath',
  urlName: 'urlName',
});

/** Returns what to write for an option of an action that is not among the view's `settings`. */
export function cureOfActionOption(name: string, settings: readonly string[]): string {
  const [ours] = PORTED.find(([, theirs]) => isAmongNames(name, theirs)) ?? [];
  return ours ? `Use "${ours}".` : (suggestion(name, settings) ?? `The settings are: ${settings.join(', ')}.`);
}
