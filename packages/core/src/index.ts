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
export { checkDepth, readBody } from './bodies/read-body';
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
export { droppable, isChunks, type Exchange, type RequestEvent } from './exchange';
export { begin, defaults, handlerName, routesOf, runHandler, verify } from './extension';
export { describeFilters, type Filter, type FilterFields } from './filtering/field-filters';
export { filterRows, requestedOrdering } from './filtering/filter-rows';
export { final } from './final';
export { synchronous, type HookResult } from './hook';
export { DEFAULT_LIMITS, type Limits } from './limits';
export type { Message, Messages } from './messages';
export { isSafe } from './origin';
export { pageNumber, Paginator, type Page, type PaginatorOptions } from './paginator';
export { AllowAny, IsAdminUser, IsAuthenticated, IsAuthenticatedOrReadOnly, ownedBy } from './permissions/built-in';
export { warnOfUnscoped } from './permissions/list-warning';
export { allOf, anyOf, not, type Permission, type PermissionRule } from './permissions/permission';
export type { FilterBackend, Pagination, Renderer, ResultPage } from './policies';
export { DataReply, json, redirect, Reply, toJson, type ReplyOptions } from './replies/reply';
export { stream } from './replies/stream';
export { RoutePath } from './routing/route-path';
export { viewRouter, type ViewRouter, type ViewSetRoute } from './routing/view-router';
export { defaultQueryset, getObjectOr404, modelNameOf, ordered, withIncludes, type Rows } from './rows';
export { checkPolicies, configure, type Settings } from './settings';
export { findObject, guarded, requirePermissions } from './single-object';
export { memoryCounters, redisCounters, type Counters } from './throttling/counters';
export {
  AddressRateThrottle,
  AnonRateThrottle,
  RateThrottle,
  ScopedRateThrottle,
  UserRateThrottle,
  type Throttle,
} from './throttling/throttles';
export { addQuery, localUrl, onThisSite, originOf, splitUrl } from './urls';
export type { User, ViewRequest } from './user';
export { View, viewInternals, type Overrides, type Step } from './view';
