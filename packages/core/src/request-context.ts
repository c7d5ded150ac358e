import type { NextFunction, Response } from 'express';
import { isPromise } from 'node:util/types';
import { channel } from 'node:diagnostics_channel';
import { andThen, firstInTurn, ImproperlyConfigured, isRecord, QuerySet, type Awaitable } from '../../query';
import { makeUploadFolder, removeUploadFolder } from './bodies/upload-folders';
import { asError } from './errors';
import { DEFAULT_LIMITS, type Limits } from './limits';
import { ResponseWriter } from './response-writer';
import { parseParameters } from './parameters';
import { usePropertyTables } from './property-tables';
import { Reply } from './replies/reply';
import { stream, type Chunks } from './replies/stream';
import { NO_SETTINGS, settingsOf, type Settings } from './settings';
import { splitUrl } from './urls';
import type { ViewRequest } from './user';
import type { View } from './view';

/** What the `express-cbv:request` diagnostics channel carries after each `teardown`. */
export interface RequestEvent {
  readonly view: View;
  /** The path of the route, such as `/shop/books/:pk`. */
  readonly route: string;
  /** The status that was sent. It is undefined when the client left before one was. */
  readonly status: number | undefined;
  /** Milliseconds, from `setup` to the end of `teardown`. */
  readonly time: number;
  /** The error that was passed on to Express. */
  readonly error: Error | undefined;
}

const HANDLED = Symbol('markHandled');

const requests = channel('express-cbv:request');

/** One request and its response, as Express hands them over: all that a view does that is no hook. */
export class RequestContext {
  readonly settings: Settings;
  readonly writer: ResponseWriter;
  readonly params = Object.create(null) as Record<string, string>;
  /** The parameters whose slashes are those of the path. */
  readonly wildcards: string[] = [];
  /** The path that the router of the view is mounted at. Express changes its own copy as it moves on. */
  readonly baseUrl: string;
  /** The path of the route within that router. */
  readonly routePath: unknown;

  readonly #next: NextFunction;
  readonly #url: string;
  readonly #started = performance.now();
  readonly #cleanUps: (() => unknown)[] = [];
  #isFinished = false;
  #uploadFolder?: string;
  #search?: URLSearchParams;
  #query?: Record<string, string>;
  #error?: Error;

  constructor(
    readonly viewName: string,
    readonly request: ViewRequest,
    readonly response: Response,
    next: NextFunction,
    /** A hook may change these, so they are asked for when they are needed. */
    private readonly view: { readonly limits?: Partial<Limits>; readonly timeZone?: string },
  ) {
    this.settings = settingsOf(request);
    // In an app that has been configured, this was done as the request came in.
    if (this.settings === NO_SETTINGS) usePropertyTables(request, response);
    this.writer = new ResponseWriter(response);
    this.baseUrl = request.baseUrl;
    this.routePath = (request.route as { path?: unknown } | undefined)?.path;
    this.#next = next;
    this.#url = request.url;
    this.#readParams(request.params);
  }

  get limits(): Limits {
    const { settings, view } = this;
    return (settings.limits ?? view.limits)
      ? { ...DEFAULT_LIMITS, ...settings.limits, ...view.limits }
      : DEFAULT_LIMITS;
  }

  get timeZone(): string {
    return this.view.timeZone ?? this.settings.timeZone ?? 'UTC';
  }

  /** The path of the route, after that of its router. */
  get route(): string {
    const { baseUrl, routePath = '' } = this;
    return baseUrl + String(routePath);
  }

  /** The status, once it has been sent. */
  get status(): number | undefined {
    return this.response.headersSent ? this.response.statusCode : undefined;
  }

  get search(): URLSearchParams {
    return (this.#search ??= parseParameters(splitUrl(this.#url)[1], this.limits.parameters));
  }

  get query(): Record<string, string> {
    if (this.#query) return this.#query;
    const query = Object.create(null) as Record<string, string>;
    if (this.#url.includes('?')) this.search.forEach((value, name) => (query[name] = value));
    return (this.#query = query);
  }

  /** Runs `cleanUp` after `teardown`, however the request ends. */
  atEnd(cleanUp: () => unknown): void {
    if (this.#isFinished) void this.#afterClosing([cleanUp]);
    else this.#cleanUps.push(cleanUp);
  }

  /** Where the uploaded files go. It is made when it is first asked for, and removed when the request has ended. */
  uploadFolder(): string {
    if (this.#uploadFolder) return this.#uploadFolder;
    this.#uploadFolder = makeUploadFolder();
    this.atEnd(() => this.dropUploads());
    return this.#uploadFolder;
  }

  /** Removes the uploaded files. Long work calls it first, since the process may be killed during that. */
  async dropUploads(): Promise<void> {
    if (this.#uploadFolder) await removeUploadFolder(this.#uploadFolder);
  }

  /** Runs the steps before `dispatch` until one answers the request, and gives its reply. */
  firstReply(steps: readonly (() => unknown)[]): Awaitable<Reply | undefined> {
    const replyIn = (result: unknown): Reply | undefined => {
      if (result instanceof Reply) return result;
      if (result !== false) return this.writer.isAnswered ? new Reply() : undefined;
      throw new ImproperlyConfigured(`${this.viewName} returns false from a check.`, {
        cure: 'Throw `PermissionDenied` to refuse.',
      });
    };
    return firstInTurn(steps, (step) => andThen(step(), replyIn));
  }

  /** The reply that `hook` meant by what it returned. */
  replyFrom(returned: unknown, hook: string): Awaitable<Reply> {
    return andThen(returned, (result) => {
      const reply = result instanceof Reply ? result : isChunks(result) && stream(result);
      if (!reply) return this.#ownAnswer(hook);
      if (reply.close !== Reply.prototype.close) this.atEnd(reply.close.bind(reply));
      return reply;
    });
  }

  /** Hands `thrown` to the app's error middleware. */
  fail(thrown: unknown): void {
    let error = asError(thrown);
    try {
      if (error instanceof ImproperlyConfigured) nameView(error, this.viewName);
      this.writer.prepareFor(error);
    } catch (badHeader) {
      error = asError(badHeader);
    }
    this.#error = error;
    this.#next(error);
  }

  /** Runs `teardown` once the response has ended, whoever ends it. With nothing to run, nothing waits for that. */
  finish(view: View, teardown: (() => unknown) | undefined): void {
    if (teardown) this.#cleanUps.unshift(teardown);
    this.#isFinished = this.#cleanUps.length === 0 && !requests.hasSubscribers;
    if (this.#isFinished) return;
    void this.#afterClosing(this.#cleanUps).then(() => {
      requests.publish(this.#event(view));
    });
  }

  async #afterClosing(steps: readonly (() => unknown)[]): Promise<void> {
    await this.writer.closed;
    for (const step of steps) {
      try {
        await step();
      } catch (error) {
        console.error(`${this.viewName}.teardown() failed.`, error);
      }
    }
  }

  async #ownAnswer(hook: string): Promise<Reply> {
    if (await this.writer.answersItself()) return new Reply();
    const cure =
      hook === 'dispatch'
        ? 'End it with `return super.dispatch()`.'
        : 'Return `this.render(context)`, `json(data)` or `redirect(url)`, or answer through `this.response`.';
    throw new ImproperlyConfigured(`${this.viewName}.${hook}() returned no reply.`, { cure });
  }

  /** Express 5 gives a wildcard as an array. Express 4 numbers it, and gives an absent parameter as undefined. */
  #readParams(params: Readonly<Record<string, string | string[] | undefined>>): void {
    for (const name in params) {
      const value = params[name];
      if (value !== undefined) this.params[name] = Array.isArray(value) ? value.join('/') : value;
      if (Array.isArray(value) || /^\d/.test(name)) this.wildcards.push(name);
    }
  }

  #event(view: View): RequestEvent {
    return {
      view,
      route: this.route,
      status: this.status,
      time: performance.now() - this.#started,
      error: this.#error,
    };
  }
}

export function isChunks(value: unknown): value is Chunks {
  return isRecord(value) && Symbol.asyncIterator in value && !(value instanceof QuerySet);
}

/** An override that forgets to await `super` drops its promise, and a rejection that nobody hears ends the process. */
export function markHandled<Result extends Awaitable<unknown>>(result: Result): Result {
  if (isPromise(result)) Reflect.set(result, HANDLED, result.catch(ignore));
  return result;
}

function ignore(): undefined {
  return undefined;
}

export function isMarkedHandled(promise: Promise<unknown>): boolean {
  return HANDLED in promise;
}

/** A queryset does not know which view it is in. */
function nameView(error: Error, viewName: string): void {
  if (error.message.startsWith(viewName)) return;
  const message = `${viewName}: ${error.message}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}
