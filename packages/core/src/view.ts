import type { NextFunction, Request, RequestHandler, Response } from 'express';
import {
  andThen,
  rejecting,
  ImproperlyConfigured,
  internals,
  isRecord,
  type Awaitable,
  type Database,
  type ModelReference,
  type QuerySet,
} from '../../query';
import { findUser, withChallenge, type Authenticator } from './authentication';
import { cachedReply } from './caching/cached-reply';
import { checkClass } from './checking/class-check';
import { asError, MethodNotAllowed, NotAuthenticated, PermissionDenied, Throttled } from './errors';
import { markHandled, RequestContext } from './request-context';
import { begin, defaults, handlerName, readInput, runHandler, verify } from './extension';
import { final } from './final';
import { ownMethodsOf } from './hook';
import { ViewDefinition } from './view-definition';
import type { Limits } from './limits';
import { redirectToLogin } from './login';
import { Messages } from './messages';
import { isRead, isSafe } from './methods';
import { isCrossOrigin } from './origin';
import { Authorization } from './permissions/authorization';
import type { Permission } from './permissions/permission';
import { Reply } from './replies/reply';
import { reverse } from './routing/reverse';
import type { RouteParams } from './routing/route-path';
import type { Settings } from './settings';
import { longestWait, type Throttle } from './throttling/throttles';
import { trace } from './tracing/tracer';
import { localUrl } from './urls';
import { userOf, type User, type ViewRequest } from './user';

const HTTP_METHOD_NAMES = Object.freeze(['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace']);

/** The settings of a view that `asView()` can replace. Null switches off one that is optional. */
export type Overrides<V> = { readonly [Name in Exclude<keyof V, RequestMember>]?: V[Name] | null };

type RequestMember =
  'request' | 'response' | 'params' | 'query' | 'queryAll' | 'user' | 'database' | 'reverse' | 'messages';

/** How the library's other views reach what is private here. Apps do not get it. */
export let viewInternals: {
  exchangeOf(view: View): RequestContext;
  accessOf(view: View): Authorization;
  handlerOf(view: View, method: string): string | undefined;
  methodsOf(view: View): string[];
  /** A view that has been given a request, and has run no hook. */
  withRequest(definition: ViewDefinition, request: Request, response: Response): View;
  /** Throws the refusal of the permissions, if they refuse. */
  judge(view: View): Awaitable<void>;
  readInput(view: View): Awaitable<void>;
};

/**
 * The base of every view. Each request gets a new instance. Add a handler for each HTTP method that it answers.
 *
 * @example
 * class Hello extends View {
 *   get() {
 *     return json({ hello: this.params.name });
 *   }
 * }
 * app.all('/hello/:name', Hello.asView());
 */
export class View {
  /** The methods that may be dispatched, in lower case. */
  httpMethodNames: readonly string[] = HTTP_METHOD_NAMES;
  /** All must allow the request. The default is that of `configure`, else none. */
  permissions?: readonly Permission[];
  /** The message of a refusal. The default is that of the permission that refused. */
  permissionDeniedMessage?: string;
  /** Where a refused visitor is sent to sign in. The default is that of `configure`. */
  loginUrl?: string | null;
  /** The query parameter that tells the login page where to return. */
  redirectFieldName: string | null = 'next';
  /** Refuses a visitor with 403, instead of sending them to sign in. */
  raiseException = false;
  /** Accepts unsafe methods from any site. */
  csrfExempt = false;
  /** The ways to find the user, tried in order. Without any, it is the one that the app's middleware has found. */
  authenticators?: readonly Authenticator[];
  /** The limits on how often a client may ask. */
  throttles?: readonly Throttle[];
  /** Which rate of a `ScopedRateThrottle` applies. */
  throttleScope?: string;
  /** For how many seconds the reply to a GET is kept, and given again to the same user. */
  cacheTimeout?: number | null;
  /** Replaces some of the limits on what a request may hold. */
  limits?: Partial<Limits>;
  /** The zone in which days begin, and in which people type times. The default is that of `configure`. */
  timeZone?: string;

  #current?: RequestContext;
  #messages?: Messages;
  #access?: Authorization;
  #judging?: Awaitable<void>;

  static {
    viewInternals = {
      exchangeOf: (view) => view.#context,
      accessOf: (view) => view.#granted,
      handlerOf: (view, method) => view.#handlerName(method),
      methodsOf: (view) => view.allowedMethods(),
      judge: (view) => view.#judge(),
      readInput: (view) => view[readInput](),
      withRequest(definition, request, response) {
        const view = definition.make();
        view.#receive(definition, request, response, () => undefined);
        view[begin]();
        return view;
      },
    };
  }

  /** An Express handler for this view. `constructorArguments` are passed to each instance. */
  static asView<V extends View, Arguments extends unknown[]>(
    this: new (...constructorArguments: Arguments) => V,
    overrides: NoInfer<Overrides<V>> = {},
    ...constructorArguments: Arguments
  ): RequestHandler {
    if (typeof this !== 'function')
      throw new ImproperlyConfigured('Call asView, and mount what it returns: `BookList.asView()`.');
    const definition = new ViewDefinition(this, overrides, constructorArguments);
    const { sample } = definition;
    const base = { prototype: View.prototype, handlers: HTTP_METHOD_NAMES, verify: sample[verify].bind(sample) };
    const mistake = checkClass(definition, base);
    return definition.standFor<RequestHandler>((request, response, next) => {
      if (mistake) throw mistake;
      const view = definition.make();
      const context = view.#receive(definition, request, response, next);
      if (context.settings.trace) trace(view, definition, context);
      void view.#serve(context);
    });
  }

  /** Express's request. */
  get request(): ViewRequest {
    return this.#context.request;
  }

  /** Express's response. A handler may answer through it, instead of returning a reply. */
  get response(): Response {
    return this.#context.writer.lend();
  }

  /** The parameters of the route, as text. */
  get params(): Readonly<Record<string, string>> {
    return this.#context.params;
  }

  /** The query of the URL, as flat text whatever Express's query parser is. The last of a repeated name wins. */
  get query(): Readonly<Record<string, string | undefined>> {
    return this.#context.query;
  }

  /** `request.user`, or undefined for a visitor who has not signed in. */
  get user(): User | undefined {
    return userOf(this.request);
  }

  set user(user: User | undefined) {
    this.request.user = user;
  }

  /** The database that was given to `configure`. */
  get database(): Database {
    const { database } = this.#settings;
    if (database) return database;
    throw new ImproperlyConfigured(`${this.#context.viewName} needs a database.`, {
      cure: 'Call `configure(app, { database })`, or give it a `queryset`.',
    });
  }

  /** Notices for the next page that this visitor is shown. */
  get messages(): Messages {
    return (this.#messages ??= new Messages(this.#context));
  }

  /** Every value of a name in the query. */
  queryAll(name: string): string[] {
    return this.#context.search.getAll(name);
  }

  /** The path of the route called `name`, with the paths that its router is mounted at. */
  reverse(name: string, params?: RouteParams): string {
    return reverse(this.request, name, params);
  }

  /** All rows of `model`. */
  protected objects<T>(model: ModelReference<T>): QuerySet<T> {
    return internals.make(() => internals.sourceOf(this.database.objects(model))());
  }

  /** Runs `callback` once the current transaction has committed, or at once when there is none. */
  protected onCommit(callback: () => unknown): void {
    this.database.onCommit(callback);
  }

  #receive(definition: ViewDefinition, request: Request, response: Response, next: NextFunction): RequestContext {
    return (this.#current = new RequestContext(definition.className, request, response, next, this));
  }

  /** The order of a request. */
  async #serve(context: RequestContext): Promise<void> {
    const { writer } = context;
    try {
      let reply: Reply;
      try {
        reply = await this.#answer(context);
      } catch (error) {
        if (writer.isAnswered) throw error;
        reply = await context.replyFrom(this.handleException(asError(error)), 'handleException');
      }
      if (!writer.isAnswered && !isOwn(this, 'finalizeResponse'))
        reply = await context.replyFrom(this.finalizeResponse(reply), 'finalizeResponse');
      const sending = writer.isAnswered ? undefined : writer.send(reply);
      if (sending) await sending;
    } catch (error) {
      context.fail(error);
    }
    context.finish(this, isOwn(this, 'teardown') ? undefined : () => this.teardown());
  }

  #answer(context: RequestContext): Awaitable<Reply> {
    this[begin]();
    const early = context.firstReply([
      () => this.setup(),
      () => this.negotiate(),
      () => andThen(this.authenticate(), (result) => this.#noUserIn(result)),
      () => this.checkOrigin(),
      () => this.checkPermissions(),
      () => andThen(this.#judge(), () => this.checkThrottles()),
    ]);
    return andThen(early, (reply) => reply ?? this.#dispatchOrRecall(context));
  }

  #dispatchOrRecall(context: RequestContext): Awaitable<Reply> {
    const run = (): Awaitable<Reply> => context.replyFrom(this.dispatch(), 'dispatch');
    if (!this.cacheTimeout || !isRead(this.request) || this.messages.waiting.length > 0) return run();
    return andThen(this.getCacheKey(), (key) =>
      key === null ? run() : cachedReply(context, key, this.cacheTimeout ?? 0, run),
    );
  }

  /** Does nothing. Override to prepare what other hooks need. No permission has been checked yet. */
  protected setup(): StepResult {}

  /** Does nothing, as a page has one format. Override to choose a format or a language from the request. */
  protected negotiate(): StepResult {}

  /** Sets `this.user` by the `authenticators`, if there are any. Override to set it another way. */
  protected authenticate(): StepResult {
    const authenticators = this.#authenticators;
    return authenticators && markHandled(andThen(findUser(authenticators, this), (user) => void (this.user = user)));
  }

  /** Refuses an unsafe method that a page of another site has sent. */
  protected checkOrigin(): StepResult {
    if (this.csrfExempt || isSafe(this.request)) return;
    if (isCrossOrigin(this.request, this.#settings.trustedOrigins ?? [])) {
      throw new PermissionDenied('This request came from another site.');
    }
  }

  /** Refuses the request unless every permission allows it. Override to add a check: they are judged either way. */
  protected checkPermissions(): StepResult {
    return this.#forOverride('checkPermissions', this.#judge());
  }

  /** Refuses a client that has asked more often than one of the `throttles` allows. */
  protected checkThrottles(): StepResult {
    const throttles = this.throttles ?? this[defaults]().throttles;
    const check = (seconds: number | undefined): void => {
      if (seconds !== undefined) throw new Throttled(seconds);
    };
    return throttles && markHandled(longestWait(throttles, this).then(check));
  }

  /** Calls the handler of the method. Override to wrap every handler: permissions have been checked by now. */
  protected dispatch(): Awaitable<Reply> {
    const name = this.#handlerName(this.request.method.toLowerCase());
    if (!name) return this.httpMethodNotAllowed();
    const reply = this.#context.replyFrom(this[runHandler](name), name);
    return this.#forOverride('dispatch', reply);
  }

  /** Answers 405. */
  protected httpMethodNotAllowed(): Awaitable<Reply> {
    throw new MethodNotAllowed(this.allowedMethods());
  }

  /** Answers with the methods that are allowed. */
  protected options(): Awaitable<Reply> {
    return new Reply(undefined, { headers: { Allow: this.allowedMethods().join(', ') } });
  }

  /** Sends a refused visitor to sign in, and throws all else on to Express. Override to answer an error here. */
  protected handleException(error: Error): Awaitable<Reply> {
    const refusal = withChallenge(error, this.#authenticators);
    if (refusal instanceof NotAuthenticated && !this.raiseException) return this.#sendToLogin(refusal);
    throw refusal;
  }

  /** Returns the reply as it is. Override to change any reply before it is sent. */
  protected finalizeResponse(reply: Reply): Awaitable<Reply> {
    return reply;
  }

  /** Does nothing. Override to free what the request held: it runs once, however the request has ended. */
  protected teardown(): Awaitable<void> {}

  /** `permissions`, else those of `configure`. Override to choose them by the request. */
  protected getPermissions(): Awaitable<readonly Permission[]> {
    return this.permissions ?? this.#settings.permissions ?? [];
  }

  /** The path and query. Override to add what else the reply depends on, or give null to leave it uncached. */
  protected getCacheKey(): Awaitable<string | null> {
    return localUrl(this.request);
  }

  /** `loginUrl`, else that of `configure`. */
  protected getLoginUrl(): Awaitable<string | null | undefined> {
    return this.loginUrl === undefined ? this.#settings.loginUrl : this.loginUrl;
  }

  /** The methods that have a handler, in upper case. */
  protected allowedMethods(): string[] {
    const methods: string[] = [];
    for (const method of this.httpMethodNames) if (this.#handlerOf(method)) methods.push(method.toUpperCase());
    return methods;
  }

  /** The rows of `queryset` that the permissions let this user reach. */
  @final
  protected async scoped<T>(queryset: QuerySet<T>): Promise<QuerySet<T>> {
    return this.#granted.narrow(queryset);
  }

  /** Refuses `object`, one of the rows of `queryset`, unless the permissions let this user reach it. */
  @final
  protected async checkObjectPermissions<T>(object: T, queryset?: QuerySet<T>): Promise<void> {
    await this.#granted.check(object, queryset);
  }

  protected [begin](): void {}

  protected [verify](): void {}

  protected [readInput](): Awaitable<void> {}

  protected [defaults](): Settings {
    return {};
  }

  protected [handlerName](method: string): string | undefined {
    return typeof Reflect.get(this, method) === 'function' ? method : undefined;
  }

  protected [runHandler](name: string, ...args: unknown[]): unknown {
    return (Reflect.get(this, name) as (...args: unknown[]) => unknown).apply(this, args);
  }

  /** An override gets a promise from `super` every time, and not only when something has been waited for. */
  #forOverride<Result>(hook: string, result: Awaitable<Result>): Awaitable<Result> {
    return isOwn(this, hook) ? result : markHandled(Promise.resolve(result));
  }

  get #authenticators(): readonly Authenticator[] | undefined {
    return this.authenticators ?? this[defaults]().authenticators;
  }

  async #sendToLogin(refusal: NotAuthenticated): Promise<Reply> {
    const loginUrl = await this.getLoginUrl();
    if (!loginUrl) throw refusal;
    const url = loginUrl.includes('/') ? loginUrl : this.reverse(loginUrl);
    return redirectToLogin(this.request, url, this.redirectFieldName);
  }

  /** It judges once. A refusal is kept, so that an override which catches it lets nobody in. */
  #judge(): Awaitable<void> {
    if (this.#access) return undefined;
    const grant = (access: Authorization): void => void (this.#access = access);
    const judge = (): Awaitable<void> =>
      andThen(this.getPermissions(), (permissions) => andThen(Authorization.of(this, permissions), grant));
    return (this.#judging ??= markHandled(rejecting(judge)));
  }

  get #granted(): Authorization {
    if (this.#access) return this.#access;
    throw new ImproperlyConfigured(`${this.#context.viewName} reads a row before its permissions have been checked.`, {
      cure: 'Read it in `dispatch()` or a handler. To judge a row, give a permission `hasObjectPermission()`.',
    });
  }

  #noUserIn(result: unknown): unknown {
    if (result === this.#context.response || result instanceof Reply || !isRecord(result)) return result;
    throw new ImproperlyConfigured(`${this.#context.viewName}.authenticate() returns a user.`, {
      cure: 'Set `this.user` instead.',
    });
  }

  #handlerName(method: string): string | undefined {
    return this.httpMethodNames.includes(method) ? this.#handlerOf(method) : undefined;
  }

  #handlerOf(method: string): string | undefined {
    return this[handlerName](method) ?? (method === 'head' ? this[handlerName]('get') : undefined);
  }

  get #settings(): Settings {
    return this.#context.settings;
  }

  get #context(): RequestContext {
    if (this.#current) return this.#current;
    throw new ImproperlyConfigured(
      `${this.constructor.name} reads the request in a field or a constructor, before there is one.`,
      { cure: 'Read it in a hook.' },
    );
  }
}

const isOwn = ownMethodsOf(View.prototype);

/** A step before `dispatch` lets the request go on by returning nothing. It may also throw, or return a reply. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- An override with no `return` gives void.
export type StepResult = Awaitable<Reply | void>;
