import type { Application, NextFunction, Response } from 'express';
import { channel } from 'node:diagnostics_channel';
import { ImproperlyConfigured, isRecord, QuerySet } from '../../query';
import { asError } from './errors';
import { Reply } from './replies/reply';
import { stream, type Chunks } from './replies/stream';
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

const requests = channel('express-cbv:request');

/** How long a handler that has used `this.response` and returned nothing has to start its answer. */
const GRACE_MILLISECONDS = 3000;

/** One request and its response, as Express hands them over: all that a view does that is no hook. */
export class Exchange {
  readonly app: Application;
  readonly params: Readonly<Record<string, string>>;
  /** The path that the router of the view is mounted at. Express changes its own copy as it moves on. */
  readonly baseUrl: string;
  /** The path of the route within that router. */
  readonly routePath: unknown;
  responseWasUsed = false;

  readonly #next: NextFunction;
  readonly #url: string;
  readonly #started = performance.now();
  readonly #replies: Reply[] = [];
  readonly #closed: Promise<void>;
  #search?: URLSearchParams;
  #query?: Record<string, string>;
  #error?: Error;

  constructor(
    readonly viewName: string,
    readonly request: ViewRequest,
    readonly response: Response,
    next: NextFunction,
  ) {
    this.app = request.app;
    this.params = textParams(request.params);
    this.baseUrl = request.baseUrl;
    this.routePath = (request.route as { path?: unknown } | undefined)?.path;
    this.#next = next;
    this.#url = request.url;
    this.#closed = response.destroyed ? Promise.resolve() : new Promise((resolve) => response.once('close', resolve));
  }

  get search(): URLSearchParams {
    return (this.#search ??= new URLSearchParams(`?${splitUrl(this.#url)[1]}`));
  }

  get query(): Record<string, string> {
    return (this.#query ??= Object.setPrototypeOf(Object.fromEntries(this.search), null) as Record<string, string>);
  }

  /** Whether the view has answered through the response itself, or has piped a stream into it. */
  get isAnswered(): boolean {
    return this.response.headersSent || this.response.listenerCount('unpipe') > 0;
  }

  /** The reply of a step before `dispatch`, if it has answered the request. */
  earlyReply(result: unknown): Reply | undefined {
    if (result instanceof Reply) return result;
    if (result !== false) return this.isAnswered ? new Reply() : undefined;
    throw new ImproperlyConfigured(
      `${this.viewName} returns false from a check. Throw \`PermissionDenied\` to refuse.`,
    );
  }

  /** The reply that `hook` meant by what it returned. */
  async replyFrom(returned: unknown, hook: string): Promise<Reply> {
    const result: unknown = await returned;
    const reply = isChunks(result) ? stream(result) : result;
    if (reply instanceof Reply) {
      this.#replies.push(reply);
      return reply;
    }
    if (await this.#answersItself()) return new Reply();
    throw new ImproperlyConfigured(
      `${this.viewName}.${hook}() returned no reply. Return \`this.render(context)\`, \`json(data)\` or ` +
        '`redirect(url)`, or finish answering through `this.response` before it returns.',
    );
  }

  async send(reply: Reply): Promise<void> {
    const { response } = this;
    if (response.destroyed) return;
    const before = response.getHeaders();
    try {
      if (reply.status !== 200) response.status(reply.status);
      await reply.write(response.set(reply.headers));
    } catch (error) {
      this.#restoreHeaders(before);
      throw error;
    }
  }

  /** Hands `thrown` to the app's error middleware. */
  fail(thrown: unknown): void {
    const { response } = this;
    const error = (this.#error = asError(thrown));
    if (error instanceof ImproperlyConfigured) nameView(error, this.viewName);

    // Half a body must not look like a whole one.
    if (response.headersSent && !response.writableEnded) response.destroy();
    if (!response.headersSent && 'expose' in error && 'headers' in error) this.#setHeaders(error.headers);
    this.#next(error);
  }

  /** Waits for the response to end, whoever ends it, and then runs `teardown`. */
  async finish(view: View, teardown: () => unknown): Promise<void> {
    await this.#closed;
    try {
      for (const reply of this.#replies) reply.close();
      await teardown();
    } catch (error) {
      console.error(`${this.viewName}.teardown() failed.`, error);
    }
    if (requests.hasSubscribers) requests.publish(this.#event(view));
  }

  /** `response.render` and `response.sendFile` answer a moment after they return. */
  async #answersItself(): Promise<boolean> {
    if (this.responseWasUsed && !this.isAnswered) {
      let timer: NodeJS.Timeout | undefined;
      await Promise.race([this.#closed, new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MILLISECONDS)))]);
      clearTimeout(timer);
    }
    return this.isAnswered || this.response.destroyed;
  }

  /** An error page must not go out under the name and type of the download that failed. */
  #restoreHeaders(before: object): void {
    if (this.response.headersSent) return;
    for (const name of this.response.getHeaderNames()) this.response.removeHeader(name);
    this.#setHeaders(before);
  }

  #setHeaders(headers: unknown): void {
    if (!isRecord(headers)) return;
    for (const [name, value] of Object.entries(headers)) this.response.setHeader(name, value as string);
  }

  #event(view: View): RequestEvent {
    const { response, routePath = '' } = this;
    return {
      view,
      route: this.baseUrl + String(routePath),
      status: response.headersSent ? response.statusCode : undefined,
      time: performance.now() - this.#started,
      error: this.#error,
    };
  }
}

/** Express 5 gives the segments of a wildcard as an array, and Express 4 an absent parameter as undefined. */
function textParams(params: Readonly<Record<string, string | string[] | undefined>>): Record<string, string> {
  const text = Object.create(null) as Record<string, string>;
  for (const [name, value] of Object.entries(params)) {
    if (value !== undefined) text[name] = Array.isArray(value) ? value.join('/') : value;
  }
  return text;
}

function isChunks(value: unknown): value is Chunks {
  return isRecord(value) && Symbol.asyncIterator in value && !(value instanceof QuerySet);
}

/** A queryset does not know which view it is in. */
function nameView(error: Error, viewName: string): void {
  if (error.message.startsWith(viewName)) return;
  const message = `${viewName}: ${error.message}`;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}
