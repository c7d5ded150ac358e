import type { Response } from 'express';
import { ImproperlyConfigured, type Awaitable } from '../../../query';
import { BadRequest } from '../errors';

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

  /** As in Express, a string is HTML unless a header says otherwise. */
  constructor(
    readonly body?: string | Uint8Array,
    options: ReplyOptions = {},
  ) {
    if (typeof options !== 'object')
      throw new ImproperlyConfigured('The options of a reply are `{ status, headers }`.');
    const { status = 200, headers } = options;
    this.status = status;
    this.headers = { ...headers };
  }

  /** Writes the body, once the status and headers are set. A new kind of reply overrides it. */
  write(response: Response): Awaitable<void> {
    const { body } = this;
    response.send(typeof body === 'object' ? Buffer.from(body.buffer, body.byteOffset, body.byteLength) : body);
  }

  /** Frees what the reply holds, whether or not it was sent. */
  close(): void {
    // A plain reply holds nothing.
  }
}

class JsonReply extends Reply {
  constructor(
    readonly data: unknown,
    options?: ReplyOptions,
  ) {
    super(undefined, options);
  }

  override write(response: Response): void {
    response.json(this.data);
  }
}

/** `data` as JSON, by the app's own JSON settings. */
export function json(data: unknown, options?: ReplyOptions): Reply {
  return new JsonReply(data, options);
}

/** Sends the client to `url`, with 302 unless `status` says otherwise. */
export function redirect(url: string, options?: ReplyOptions): Reply {
  if (typeof url !== 'string' || typeof (options ?? {}) !== 'object') {
    throw new ImproperlyConfigured("redirect() takes a URL and then options, as in `redirect('/', { status: 301 })`.");
  }
  if (/^(javascript|data|vbscript):/i.test(url)) throw new BadRequest('A redirect cannot lead to a script.');
  const location = url.replace(/[^!-~]+|["<>\\`]|%(?![\da-f]{2})/gi, (text) =>
    encodeURIComponent(Buffer.from(text).toString()),
  );
  return new Reply(undefined, { status: 302, ...options, headers: { ...options?.headers, Location: location } });
}
