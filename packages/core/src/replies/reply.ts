import type { Application, Response } from 'express';
import { gettext, ImproperlyConfigured, isRecord, QuerySet, type Awaitable } from '../../../query';
import { BadRequest } from '../errors';

/** The status and the headers of a reply. */
export interface ReplyOptions {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string | string[]>>;
}

/**
 * What a handler returns. Nothing is sent until every hook has seen it.
 *
 * @example return new Reply('User-agent: *', { headers: { 'Content-Type': 'text/plain' } });
 */
export class Reply {
  status: number;
  readonly headers: Record<string, string | string[]>;

  /** As in Express, a string is sent as HTML unless `Content-Type` is set. */
  constructor(
    readonly body?: string | Uint8Array,
    options: ReplyOptions = {},
  ) {
    if (typeof options !== 'object')
      throw new ImproperlyConfigured('The options of a reply are `{ status, headers }`.');
    const { status = 200, headers } = options;
    this.status = status;
    this.headers = Object.assign({}, headers);
  }

  /** Writes the body, after the status and headers are set. Override it to create a new kind of reply. */
  write(response: Response): Awaitable<void> {
    const { body } = this;
    response.send(typeof body === 'object' ? Buffer.from(body.buffer, body.byteOffset, body.byteLength) : body);
  }

  /** Returns the reply with its body rendered, for caching, or `undefined` if it has no complete body. */
  settle(response: Response): Awaitable<Reply | undefined> {
    return this.constructor === Reply
      ? this.withBody(
          this.body ?? '',
          typeof this.body === 'object' ? 'application/octet-stream' : 'text/html',
          response,
        )
      : undefined;
  }

  /** Returns a plain reply with this one's status and headers. `type` is used unless `Content-Type` is already set. */
  protected withBody(body: string | Uint8Array, type: string, response: Response): Reply {
    const isTyped =
      response.hasHeader('Content-Type') || Object.keys(this.headers).some((name) => /^content-type$/i.test(name));
    const reply = new Reply(body, { status: this.status, headers: this.headers });
    if (!isTyped) reply.headers['Content-Type'] = type;
    return reply;
  }

  /** Releases the reply's resources, whether or not it was sent. */
  close(): void {
    // A plain reply has nothing to release.
  }
}

/** The reply that `json` returns. Its `data` can be changed until it is sent. */
export class DataReply extends Reply {
  constructor(
    public data: unknown,
    options?: ReplyOptions,
  ) {
    super(undefined, options);
    if (
      data instanceof QuerySet ||
      (isRecord(data) && Object.values(data).some((value) => value instanceof QuerySet))
    ) {
      throw new ImproperlyConfigured('A queryset is not JSON until it has been read.', {
        cure: 'Pass `await queryset.toArray()`.',
      });
    }
  }

  override write(response: Response): Awaitable<void> {
    response.json(this.data);
  }

  override settle(response: Response): Awaitable<Reply | undefined> {
    return this.withBody(toJson(this.data, response.app), 'application/json', response);
  }
}

/** Serializes `data` as `response.json` does. */
export function toJson(data: unknown, app: Application): string {
  const replacer = app.get('json replacer') as ((key: string, value: unknown) => unknown) | undefined;
  const text = JSON.stringify(data ?? null, replacer, app.get('json spaces') as number | undefined);
  return app.get('json escape')
    ? text.replace(/[<>&]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`)
    : text;
}

/** Sends `data` as JSON, using the app's JSON settings. */
export function json(data: unknown, options?: ReplyOptions): Reply {
  return new DataReply(data, options);
}

/** Redirects to `url`. The status defaults to 302. */
export function redirect(url: string, options?: ReplyOptions): Reply {
  if (typeof url !== 'string' || typeof (options ?? {}) !== 'object') {
    throw new ImproperlyConfigured("redirect() takes a URL and then options, as in `redirect('/', { status: 301 })`.");
  }
  if (/^(javascript|data|vbscript):/i.test(url)) throw new BadRequest(gettext('A redirect cannot lead to a script.'));
  const location = url.replace(/[^!-~]+|["<>\\`]|%(?![\da-f]{2})/gi, (text) =>
    encodeURIComponent(Buffer.from(text).toString()),
  );
  return new Reply(undefined, { status: 302, ...options, headers: { ...options?.headers, Location: location } });
}
