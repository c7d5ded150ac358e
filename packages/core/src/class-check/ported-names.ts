// What views have in Django, DRF, django-filter and django-extra-views, and do not have here.
import { isAmongNames } from './members';

/** Names with one cure. With `when`, other values are the app's own, or ask for what happens anyway. */
type Entry = readonly [names: string, cure: string, when?: (value: unknown, view: object) => boolean];

const isMethod = (value: unknown): boolean => typeof value === 'function';

/** Whether the value is one directive of `strptime` other than `usual`. A longer format may be for a template. */
function isDirectiveOtherThan(usual: string): (value: unknown) => boolean {
  return (value) => typeof value === 'string' && /^%\w$/.test(value) && value !== usual;
}

function assignInSetup(setting: string): string {
  return `Set \`${setting}\`. To choose it for each request, assign it in \`setup()\`.`;
}

const EVERY_VIEW: readonly Entry[] = [
  ['getPermissionDeniedMessage', assignInSetup('permissionDeniedMessage')],
  ['getRedirectFieldName', assignInSetup('redirectFieldName')],
];

const PAGES: readonly Entry[] = [
  ['templateEngine', "End `templateName` with the extension of one of Express's engines."],
  ['responseClass', 'Override `render()`, and return your own reply.'],
];

const ARCHIVES: readonly Entry[] = [
  ['getDateField', assignInSetup('dateField')],
  ['getAllowFuture', assignInSetup('allowFuture')],
  ['getMonthFormat', assignInSetup('monthFormat')],
  ['getWeekFormat', assignInSetup('weekFormat')],
  ['getMakeObjectList', assignInSetup('makeObjectList')],
  [
    'yearFormat',
    'A year has all its digits. For another form, assign `year` in `setup()`.',
    isDirectiveOtherThan('%Y'),
  ],
  ['dayFormat', 'A day is that of the month. For another form, assign `day` in `setup()`.', isDirectiveOtherThan('%d')],
  ['getYearFormat getDayFormat', 'To read another form, assign `year` or `day` in `setup()`.'],
];

const FORMS: readonly Entry[] = [
  ['formsValid formsetValid', 'Use "formValid".'],
  ['formsInvalid formsetInvalid', 'Use "formInvalid".'],
  ['getInlines constructInlines inlinesNames getInlinesNames inlineModel getInlineModel', 'Use "inlines".'],
  ['formKwargs', 'Override `getFormKwargs()`.'],
  ['exclude', 'List the fields to show in `fields`.', Array.isArray],
  [
    'formsetClass getFormsetClass getFormset constructFormset formsetKwargs getFormsetKwargs factoryKwargs getFactoryKwargs',
    'Use "inlines", or a FormSetView with `extra`, `canDelete`, `minNum` and `maxNum`.',
  ],
];

const FORMSETS: readonly Entry[] = [
  ['getOrdering', assignInSetup('ordering')],
  ['canOrder', 'Add a field for the position of a row.', Boolean],
  ['canDeleteExtra', 'Remove it: with `canDelete`, a new row can be deleted too.'],
  ['validateMin validateMax', 'Remove it: `minNum` and `maxNum` are always checked.', (value) => value === false],
  ['absoluteMax', 'Set `limits = { listItems }`.'],
  ['editOnly', 'Set `maxNum = 0`.', Boolean],
  ['paginateBy', 'Slice the rows in `getQueryset()`.', Boolean],
];

const LISTS: readonly Entry[] = [
  ['getSearchFields', assignInSetup('searchFields')],
  ['getSearchTerms', 'Override `filterQueryset()`, and read `this.query` there.', isMethod],
  ['getOrdering getDefaultOrdering', assignInSetup('ordering')],
  ['getFiltersetClass getFilterset getFiltersetKwargs', 'Set `filterFields`, or override `filterQueryset()`.'],
  ['getStrict', 'Remove it: a filter value that cannot be read is never dropped.'],
  [
    'strict',
    'Remove it: a filter value that cannot be read is never dropped.',
    (value, view) => value === false && Boolean(Reflect.get(view, 'filterFields')),
  ],
];

const APIS: readonly Entry[] = [
  ['initial', 'Use "setup", or "checkPermissions" for what needs the user.', isMethod],
  ['initializeRequest', 'Use "setup".'],
  ['getParsers', assignInSetup('parsers')],
  ['getRenderers', assignInSetup('renderers')],
  ['getParserContext', 'Give the parser what it needs when you make it, in `parsers`.'],
  ['getRendererContext', 'A renderer is given the view: `render(data, view)`.'],
  ['contentNegotiationClass getContentNegotiator', 'Override `negotiate()`, and assign `renderers` before `super`.'],
  ['getFormatSuffix', 'Use `formatParam`: a format is chosen by the query or by `Accept`.'],
  ['metadataClass', 'Override `options()`.'],
  ['versioningClass determineVersion', 'Pass `versioning` to `configure`.', Boolean],
  ['schema', 'Set `openapi = null` to leave the view out of the description.', (value) => value === null],
  ['getViewName getViewDescription', 'Set `openapi = { summary, description }`.'],
  ['defaultResponseHeaders', 'Set `reply.headers` in `finalizeResponse(reply)`.'],
  ['getAuthenticateHeader', 'Give the authenticator a `challenge`.'],
  ['permissionDenied throttled', 'Use "handleException".', isMethod],
  ['getExceptionHandler getExceptionHandlerContext raiseUncaughtException', 'Use "handleException".'],
];

/** Those with a row in their routes: generic API views and viewsets. */
const DETAIL_ROUTES: readonly Entry[] = [
  ['lookupField', 'Use "lookupUrlKwarg".', (value, view) => value !== Reflect.get(view, 'lookupUrlKwarg')],
  [
    'lookupValueRegex lookupValueConverter',
    'Remove it: any segment of a path matches. Check `this.params` in `setup()`.',
  ],
  ['getExtraActions getExtraActionUrlMap', 'Mark each method with `@action`.'],
  ['reverseAction', 'Call `reverse()` with the name of the route.'],
];

const GENERIC_APIS: readonly Entry[] = [
  ['getSuccessHeaders', 'Override `create()`, and set `headers` on the reply of `await super.create()`.'],
  ['paginator', assignInSetup('pagination')],
];

/** A family is known by a member that the library's class has, since `core` cannot import those classes. */
const BY_FAMILY = Object.entries({
  dispatch: EVERY_VIEW,
  getContextData: PAGES,
  dateField: ARCHIVES,
  formValid: FORMS,
  minNum: FORMSETS,
  searchFields: LISTS,
  renderers: APIS,
  lookupUrlKwarg: DETAIL_ROUTES,
  serializerClass: GENERIC_APIS,
});

/** Returns what to write instead, if `name` is one of theirs. `builtIns` are the names that `view` inherits. */
export function cureOfPorted(
  name: string,
  value: unknown,
  view: object,
  builtIns: readonly string[],
): string | undefined {
  if (builtIns.includes(name)) return undefined;
  // A `ViewSet` inherits no action, so this spelling has none to be compared with.
  if (name === 'partial_update' && builtIns.includes('lookupUrlKwarg')) return 'Use "partialUpdate".';
  const entries = BY_FAMILY.flatMap(([member, family]) => (builtIns.includes(member) ? family : []));
  const [, cure, when] = entries.find(([names]) => isAmongNames(name, names)) ?? [];
  return !when || when(value, view) ? cure : undefined;
}
