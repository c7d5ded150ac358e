import express from 'express';
import * as cbv from 'express-cbv';
import { configure, ListView, viewRouter } from 'express-cbv';
import * as rest from 'express-cbv/rest';
import { serve } from './support/app';

const method = () => undefined;
const snakeCase = (name: string) => name.replace(/[A-Z]/g, '_$&').toLowerCase();

/** A subclass called Mine, with `members` as its methods and fields. */
function subclass(Base: any, members: Record<string, unknown>): any {
  const entries = Object.entries(members);
  const isMethod = ([, value]: [string, unknown]) => typeof value === 'function';
  class Mine extends Base {
    constructor(...args: unknown[]) {
      super(...args);
      Object.assign(this, Object.fromEntries(entries.filter((entry) => !isMethod(entry))));
    }
  }
  Object.assign(Mine.prototype, Object.fromEntries(entries.filter(isMethod)));
  return Mine;
}

function expectRefusal(work: () => unknown, problem: string, cure: string) {
  expect(work).toThrow(cbv.ImproperlyConfigured);
  expect(work).toThrow(problem);
  expect(work).toThrow(cure);
}

const mount = (Class: any) => Class.asView(Class.prototype instanceof rest.ViewSet ? { get: 'options' } : {});

describe('a view', () => {
  const NAMES: [Base: any, names: string, cure: string, value?: unknown][] = [
    [cbv.View, 'getPermissionDeniedMessage', '`permissionDeniedMessage`'],
    [cbv.View, 'getRedirectFieldName', '`redirectFieldName`'],
    [cbv.View, 'permissionRequired loginRequired testFunc hasPermission permissionClasses', '"permissions"'],
    [cbv.View, 'getPermissionRequired getTestFunc', '"getPermissions"'],
    [cbv.View, 'handleNoPermission', '"handleException"'],
    [cbv.TemplateView, 'templateEngine', '`templateName`', 'jinja2'],
    [cbv.TemplateView, 'responseClass renderToResponse', 'render'],
    [cbv.DateDetailView, 'getDateField', '`dateField`'],
    [cbv.DateDetailView, 'getAllowFuture', '`allowFuture`'],
    [cbv.MonthArchiveView, 'getMonthFormat', '`monthFormat`'],
    [cbv.WeekArchiveView, 'getWeekFormat', '`weekFormat`'],
    [cbv.YearArchiveView, 'getMakeObjectList', '`makeObjectList`'],
    [cbv.YearArchiveView, 'yearFormat', '`year`', '%y'],
    [cbv.DayArchiveView, 'dayFormat', '`day`', '%j'],
    [cbv.DayArchiveView, 'getYearFormat getDayFormat', '`setup()`'],
    [cbv.UpdateView, 'formsValid formsetValid', '"formValid"'],
    [cbv.UpdateView, 'formsInvalid formsetInvalid', '"formInvalid"'],
    [cbv.UpdateView, 'getInlines constructInlines inlinesNames getInlinesNames inlineModel getInlineModel', 'inlines'],
    [cbv.UpdateView, 'formKwargs', '`getFormKwargs()`', {}],
    [cbv.UpdateView, 'exclude', '`fields`', ['price']],
    [cbv.FormView, 'formsetClass getFormsetClass getFormset constructFormset', 'FormSetView'],
    [cbv.FormView, 'formsetKwargs getFormsetKwargs factoryKwargs getFactoryKwargs', 'FormSetView'],
    [ListView, 'getSearchFields', '`searchFields`'],
    [ListView, 'filtersetFields filtersetClass getFiltersetClass getFilterset getFiltersetKwargs', 'filterFields'],
    [ListView, 'getStrict', 'never dropped'],
    [subclass(ListView, { filterFields: ['title'] }), 'strict', 'never dropped', false],
    [rest.ListAPIView, 'getSearchFields', '`searchFields`'],
    [rest.ListAPIView, 'getSearchTerms', '`filterQueryset()`'],
    [rest.ListAPIView, 'getOrdering getDefaultOrdering', '`ordering`'],
    [rest.ListAPIView, 'paginator paginationClass', 'pagination'],
    [rest.CreateAPIView, 'getSuccessHeaders', '`create()`'],
    [rest.APIView, 'initial initializeRequest', '"setup"'],
    [rest.APIView, 'getParsers parserClasses getParserContext', 'parsers'],
    [rest.APIView, 'getRenderers rendererClasses', 'renderers'],
    [rest.APIView, 'getAuthenticators authenticationClasses', '"authenticators"'],
    [rest.APIView, 'getThrottles throttleClasses', '"throttles"'],
    [rest.APIView, 'performAuthentication', '"authenticate"'],
    [rest.APIView, 'getRendererContext', '`render(data, view)`'],
    [rest.APIView, 'contentNegotiationClass getContentNegotiator performContentNegotiation', 'negotiate'],
    [rest.APIView, 'getFormatSuffix', '`formatParam`'],
    [rest.APIView, 'metadataClass', '`options()`'],
    [rest.APIView, 'versioningClass determineVersion', 'Pass `versioning` to `configure`'],
    [rest.APIView, 'schema', '`openapi = null`', null],
    [rest.APIView, 'getViewName getViewDescription', 'openapi'],
    [rest.APIView, 'defaultResponseHeaders', 'finalizeResponse', {}],
    [rest.APIView, 'getAuthenticateHeader', '`challenge`'],
    [rest.APIView, 'permissionDenied throttled raiseUncaughtException', '"handleException"'],
    [rest.APIView, 'getExceptionHandler getExceptionHandlerContext', '"handleException"'],
    [rest.ViewSet, 'lookupField', '"lookupUrlKwarg"', 'slug'],
    [rest.ViewSet, 'lookupValueRegex lookupValueConverter', '`this.params`', '[0-9]+'],
    [rest.ViewSet, 'getExtraActions getExtraActionUrlMap', '`@action`'],
    [rest.ViewSet, 'reverseAction', '`reverse()`'],
    [rest.ViewSet, 'partial_update', '"partialUpdate"'],
  ];

  it.each(NAMES.flatMap(([Base, names, ...more]) => names.split(' ').map((name) => [name, Base, more] as const)))(
    'is refused for %s, in either spelling',
    (name, Base, [cure, value = method]) => {
      for (const spelling of [name, snakeCase(name)]) {
        const Mine = subclass(Base, { [spelling]: value });
        expectRefusal(() => mount(Mine), `Mine.${spelling} would be ignored.`, cure);
      }
    },
  );

  it.each<[any, Record<string, unknown>]>([
    [cbv.FormView, { initial: { title: 'A' } }],
    [cbv.TemplateView, { initial: method, getParsers: method, paginator: {}, exclude: [], formsValid: method }],
    [ListView, { strict: false, getOrdering: method }],
    [cbv.DayArchiveView, { yearFormat: '%Y', dayFormat: '%d %B', getNextDay: method }],
    [rest.APIView, { initial: 5, throttled: true, schema: {}, versioningClass: null, lookupField: 'slug' }],
    [rest.APIView, { _getParsers: method, getSuccessHeaders: method }],
    [rest.ViewSet, { lookupField: 'slug', lookupUrlKwarg: 'slug', partialUpdate: method }],
  ])('keeps a name of another family, or with a value of its own: %p, %p', (Base, members) => {
    expect(mount(subclass(Base, members))).toBeInstanceOf(Function);
  });

  it('keeps a member that it reads, that one of its settings reads, or that is routed', () => {
    class Calling extends subclass(rest.APIView, { getParsers: method }) {
      setup() {
        this.parsers = this.getParsers();
      }
    }
    const Searching = subclass(rest.ListAPIView, { getSearchFields: method, getViewName: method });
    class Search {
      filterQueryset(rows: any, _request: unknown, view: any) {
        return rows.filter(view.getSearchFields());
      }
    }
    class Routed extends rest.ViewSet {
      @rest.action({ detail: false })
      throttled() {}

      @rest.action({ detail: false })
      permission() {}
    }
    const permissions = [(_request: unknown, view: any) => view.getViewName() === 'open'];
    expect(mount(Calling)).toBeInstanceOf(Function);
    expect(Searching.asView({ filterBackends: [new Search()], permissions })).toBeInstanceOf(Function);
    expect(() => Searching.asView({ permissions })).toThrow('getSearchFields');
    expect(() => viewRouter().register('routed', Routed)).not.toThrow();
  });

  it('is refused for a hook that only calls `super`', () => {
    class Mine extends (rest.APIView as any) {
      initial() {
        super.initial();
      }
    }
    expect(() => mount(Mine)).toThrow('Mine.initial would be ignored.');
  });

  it.each([
    ['permission_classes', '"permissions"'],
    ['permissionClasses', '"permissions"'],
    ['search_fields', '"searchFields"'],
    ['metadataClass', '`options()`'],
  ])('is refused for %s as a static field, and as an override', (name, cure) => {
    const Mine = Object.assign(subclass(rest.ListAPIView, {}), { [name]: [] });
    expectRefusal(() => mount(Mine), `Mine.${name} would be ignored. Remove \`static\`.`, cure);
    expectRefusal(() => rest.ListAPIView.asView({ [name]: [] }), `was given "${name}"`, cure);
  });

  it('keeps static constants, classes and common words', () => {
    const statics = { PAGINATE_BY: 5, Model: Object, permission: 'books.view' };
    expect(mount(Object.assign(subclass(ListView, {}), statics))).toBeInstanceOf(Function);
  });

  it('works as the cures say', async () => {
    class Row {
      id = 0;
      title = '';
      note = '';
    }
    class Rows extends rest.ListCreateAPIView<Row> {
      override model = Row;
      override permissions = [cbv.AllowAny];
      override serializerClass = subclass(rest.ModelSerializer, { fields: ['title'] });
      override setup() {
        this.searchFields = [this.query.in ?? 'title'];
        this.parsers = [new rest.FormParser()];
        this.renderers = [{ mediaType: 'text/plain', format: 'text', render: (data) => JSON.stringify(data) }];
      }
      override async create() {
        const reply = await super.create();
        reply.headers['X-Made'] = 'yes';
        return reply;
      }
    }
    const database = cbv.memory([{ model: Row, rows: [{ id: 1, title: 'Sea', note: 'Land' }] }]);
    const client = serve((app) => app.all('/', Rows.asView()), { database });
    await client.get('/?search=land').expect('Content-Type', /plain/).expect('[]');
    await client.get('/?search=land&in=note').expect('[{"title":"Sea"}]');
    await client.post('/').send({ title: 'Air' }).expect(415);
    await client.post('/').type('form').send({ title: 'Air' }).expect(201).expect('X-Made', 'yes');
  });
});

describe('a pagination or a throttle', () => {
  const each = (table: [string, string][]) =>
    table.flatMap(([names, cure]) =>
      names.split(' ').flatMap((name) => [...new Set([name, snakeCase(name)])].map((spelling) => [spelling, cure])),
    );

  it.each(
    each([
      ['pageSize maxPageSize pageSizeQueryParam pageQueryParam cursorQueryParam', 'to the constructor'],
      ['defaultLimit maxLimit limitQueryParam offsetQueryParam getOrdering', 'to the constructor'],
      ['getPageSize getLimit', '`setup()`'],
      ['getPaginatedResponse getNextLink getPreviousLink', '`wrap`'],
      ['getPaginatedResponseSchema getSchemaOperationParameters', '`describe()`'],
      ['getCount djangoPaginatorClass', '`{ count: false }`'],
      ['invalidPageMessage invalidCursorMessage', '`NotFound`'],
      ['paginateQueryset getPageNumber getOffset lastPageStrings encodeCursor decodeCursor', '`paginate()`'],
      ['offsetCutoff', 'Remove it'],
    ]),
  )('is refused for the pagination member %s', (name, cure) => {
    const pagination = new (subclass(rest.PageNumberPagination, { [name]: 5 }))({ pageSize: 5 });
    const problem = `ListAPIView.pagination holds a Mine whose "${name}" would be ignored.`;
    expectRefusal(() => rest.ListAPIView.asView({ pagination }), problem, cure);
  });

  it.each(
    each([
      ['rate getRate parseRate throttleRates scope scopeAttr', 'to the constructor'],
      ['getCacheKey getIdent cacheFormat', '`identify()`'],
      ['allowRequest throttleSuccess throttleFailure', '`wait()`'],
      ['cache timer', '`counters`'],
    ]),
  )('is refused for the throttle member %s', (name, cure) => {
    const throttles = [new (subclass(cbv.UserRateThrottle, { [name]: 'x' }))('5/min')];
    expectRefusal(() => cbv.View.asView({ throttles }), `holds a Mine whose "${name}" would be ignored.`, cure);
  });

  it.each<[any, string, string]>([
    [rest.PageNumberPagination, 'max_page_size', '`{ maxPageSize }`'],
    [rest.PageNumberPagination, 'lastPageStrings', '`paginate()`'],
    [rest.LimitOffsetPagination, 'max_limit', '`{ maxLimit }`'],
    [rest.CursorPagination, 'offsetCutoff', 'Remove it'],
  ])('is refused by configure for an option: %p, %s', (Class, name, cure) => {
    const pagination = new Class({ pageSize: 5, defaultLimit: 5, [name]: 9 });
    expectRefusal(() => configure(express(), { pagination }), `${Class.name} whose "${name}"`, cure);
  });

  it('keeps the members that it reads, and all those of a class of the app', () => {
    class Sized extends rest.PageNumberPagination {
      pageSize = 5;
      override describe() {
        return { parameters: {}, properties: { size: { const: this.pageSize } } };
      }
    }
    const throttles = [new cbv.UserRateThrottle('5/min', { scope: 'a' }), { rate: 5, wait: method }];
    for (const pagination of [new Sized({ pageSize: 5 }), { pageSize: 5, paginate: method as any }])
      expect(() => configure(express(), { pagination, throttles })).not.toThrow();
  });

  it('follows the `ordering` field of a subclass of CursorPagination', async () => {
    class Newest extends rest.CursorPagination {
      constructor() {
        super({ pageSize: 1 });
        Object.defineProperty(this, 'ordering', { value: '-id', enumerable: true });
      }
    }
    const serializerClass = subclass(rest.ModelSerializer, { fields: ['id'] });
    const view = rest.ListAPIView.asView({
      queryset: [{ id: 1 }, { id: 2 }],
      serializerClass,
      pagination: new Newest(),
    });
    expect((await serve((app) => app.all('/', view)).get('/')).body.results).toEqual([{ id: 2 }]);
  });
});

describe('a route', () => {
  it.each([
    ['permission_classes', 'permissions'],
    ['authenticationClasses', 'authenticators'],
    ['throttleClasses', 'throttles'],
    ['parserClasses', 'parsers'],
    ['rendererClasses', 'renderers'],
    ['paginationClass', 'pagination'],
    ['filtersetFields', 'filterFields'],
    ['filtersetClass', 'filterFields'],
    ['serializer_class', 'serializerClass'],
    ['url_path', 'urlPath'],
    ['url_name', 'urlName'],
    ...['schema', 'name', 'description', 'suffix'].map((name) => [name, 'openapi']),
  ])('is refused for %s in @action', (name, ours) => {
    class Books extends rest.GenericViewSet {
      @rest.action({ detail: false, [name]: [] })
      recent() {}
    }
    expectRefusal(() => viewRouter().register('books', Books), `Books.recent is given "${name}"`, `"${ours}"`);
  });

  it.each<any>([{ basename: 'tome' }, { base_name: 'tome' }, 'tome'])(
    'names the routes, for %p in register',
    (options) => {
      const router = viewRouter().register('books', rest.ModelViewSet, options);
      expect(() => router.view('/other', cbv.View.asView(), { name: 'tome-list' })).toThrow('tome-list');
    },
  );

  it.each(['trailingSlash', 'trailing_slash'])('is refused for %s: false', (name) => {
    expectRefusal(() => viewRouter({ [name]: false }), `would ignore "${name}"`, 'optional');
    expect(() => viewRouter({ [name]: true })).not.toThrow();
  });
});
