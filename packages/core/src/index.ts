import './built-in-views';

export {
  BasicAuthentication,
  BearerAuthentication,
  SessionAuthentication,
  TokenAuthentication,
  withChallenge,
  type Authenticator,
} from './authentication';
export { MultiPartParser } from './bodies/multipart';
export { FormParser, JSONParser, type Parser } from './bodies/parsers';
export type { RawBody } from './bodies/raw-body';
export { readBody, readJsonText } from './bodies/read-body';
export type { CacheStore } from './caching/store';
export type { Audit } from './checking/audit';
export { check, type CheckOptions } from './checking/check';
export { type Mistake } from './checking/mistakes';
export { checkRequired } from './checking/required-check';
export { checkFilters, checkList, checkOrdering, checkRows, checkWriter } from './checking/row-checks';
export { digestOf, hasPreconditions, meetsPreconditions } from './conditional';
export {
  AuthenticationFailed,
  BadRequest,
  HttpError,
  MethodNotAllowed,
  NotAuthenticated,
  NotFound,
  PermissionDenied,
  Throttled,
} from './errors';
export { markHandled, isChunks, type RequestContext, type RequestEvent } from './request-context';
export { begin, defaults, handlerName, readInput, routesOf, runHandler, verify } from './extension';
export { describeFilters, filterParameters, type Filter, type FilterFields } from './filtering/field-filters';
export { filterRows, requestedOrdering } from './filtering/filter-rows';
export { final } from './final';
export { ownMethodsOf, synchronous, type HookResult } from './hook';
export { escapeHtml, tag, type Attributes } from './html';
export { ViewDefinition } from './view-definition';
export { declareBuiltIn } from './introspection/built-in';
export { isApp } from './introspection/express-layers';
export { allSteps, flowOf, type FlowStep } from './introspection/flow';
export { callHook, tryOrUndefined, sampleView, viewWith } from './introspection/mock-request';
export { mainMethods, routesIn, viewRoutesIn, type Route, type ViewRoute } from './introspection/routes';
export { sampleRows, SOMEONE } from './introspection/sample-rows';
export { callsOf } from './introspection/source-scan';
export { DEFAULT_LIMITS, type Limits } from './limits';
export type { Message, Messages } from './messages';
export { isRead, isSafe } from './methods';
export { pageNumber, Paginator, type Page, type PaginatorOptions } from './paginator';
export {
  AllowAny,
  IsAdminUser,
  IsAuthenticated,
  IsAuthenticatedOrReadOnly,
  ownedBy,
  ownerPathsIn,
} from './permissions/built-in';
export { warnOfUnscoped } from './permissions/list-warning';
export { allOf, anyOf, nameOfPermission, not, type Permission, type PermissionRule } from './permissions/permission';
export type { FilterBackend, PageDescription, Pagination, Renderer, ResultPage } from './policies';
export { DataReply, json, redirect, Reply, toJson, type ReplyOptions } from './replies/reply';
export { stream, type Chunks } from './replies/stream';
export { RoutePath } from './routing/route-path';
export { viewRouter, type ViewRouter, type ViewSetRoute } from './routing/view-router';
export {
  defaultQueryset,
  getObjectOr404,
  hasRows,
  modelNameOf,
  ordered,
  withIncludes,
  type Rows,
  type RowSettings,
} from './rows';
export { checkPolicy, configure, POLICY_NAMES, rootOf, perApp, settingsOfApp, type Settings } from './settings';
export { findObject, guarded, requirePermissions } from './single-object';
export { inColumns, treeRows } from './text-layout';
export { memoryCounters, redisCounters, type Counters } from './throttling/counters';
export {
  AddressRateThrottle,
  AnonRateThrottle,
  RateThrottle,
  ScopedRateThrottle,
  UserRateThrottle,
  type Throttle,
} from './throttling/throttles';
export { inspector, type InspectorOptions } from './tracing/inspector';
export type { Trace, TraceOptions, TraceStep } from './tracing/trace';
export { untraced } from './tracing/tracer';
export { addQuery, changedQuery, localUrl, onThisSite, originOf, splitUrl } from './urls';
export type { User, ViewRequest } from './user';
export { View, viewInternals, type Overrides, type StepResult } from './view';
