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
export { RawBody } from './bodies/raw-body';
export { readBody, readJsonText } from './bodies/read-body';
export { isBuiltIn, markBuiltIn } from './built-in';
export type { CacheStore } from './caching/store';
export { builtInNames, GUARDS, misspeltNames } from './class-check/names';
export { tokensOf } from './class-check/source-tokens';
export { collectStartupErrors, type StartupError } from './class-check/startup-errors';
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
export { final } from './final';
export { synchronous, type HookResult } from './hook';
export { escapeHtml, tag, type Attributes } from './html';
export { DEFAULT_LIMITS, type Limits } from './limits';
export { isMarkedHandled, markHandled } from './mark-handled';
export { Messages, type Message } from './messages';
export { isRead, isSafe } from './methods';
export { Authorization, authorizationOf, authorize, causeOfRefusal, whenAuthorized } from './permissions/authorization';
export {
  AllowAny,
  IsAdminUser,
  IsAuthenticated,
  IsAuthenticatedOrReadOnly,
  ownedBy,
  ownerPathsIn,
} from './permissions/built-in';
export {
  allOf,
  anyOf,
  nameOfPermission,
  not,
  rulesIn,
  type Permission,
  type PermissionRule,
} from './permissions/permission';
export type { FilterBackend, PageDescription, Pagination, Renderer, ResultPage } from './policies';
export { DataReply, json, redirect, Reply, toJson, type ReplyOptions } from './replies/reply';
export { stream, type Chunks } from './replies/stream';
export { contextOf, isChunks, perRequest, RequestContext, type RequestEvent } from './request-context';
export { isApp, layersOf, mountedIn, mountParamsOf, type Layer } from './routing/express-layers';
export { joinPaths } from './routing/route-names';
export { RoutePath } from './routing/route-path';
export {
  isViewSet,
  nameOfRoute,
  viewRouter,
  type ViewRouter,
  type ViewSetRoutes,
  type ViewSetSteps,
} from './routing/view-router';
export {
  checkPolicy,
  configure,
  perApp,
  POLICY_NAMES,
  rootOf,
  settingsOfApp,
  useSettings,
  type Settings,
} from './settings';
export { defineSteps, handlerNameOf, stepsOf, VIEW_STEPS, type Steps } from './steps';
export { memoryCounters, redisCounters, type Counters } from './throttling/counters';
export {
  AddressRateThrottle,
  AnonRateThrottle,
  RateThrottle,
  ScopedRateThrottle,
  UserRateThrottle,
  type Throttle,
} from './throttling/throttles';
export { useTracer, type TraceOptions } from './tracing';
export { addQuery, changedQuery, localUrl, onThisSite, originOf, splitUrl } from './urls';
export type { User, ViewRequest } from './user';
export { View, type Overrides, type StepResult } from './view';
export { ViewDefinition } from './view-definition';
