import type { Response } from 'express';
import { isRecord, type Awaitable } from '../../query';
import { matchesIfNoneMatch } from './conditional';
import { isRead } from './methods';
import { Reply } from './replies/reply';

/** How long a handler that used `this.response` and returned nothing has to start its response. */
const GRACE_MILLISECONDS = 3000;

/** The headers that middleware and a view may each add to. */
const CUMULATIVE = /^(set-cookie|vary)$/i;

/** Wraps Express's response, and tracks whether it was sent or the client disconnected. */
export class ResponseWriter {
  readonly #response: Response;
  #closed?: Promise<void>;
  #isLent = false;
  #isPending = false;

  constructor(response: Response) {
    this.#response = response;
    if (!response.socket) this.#closed = whenClosed(response);
  }

  /** Resolves when the response has ended or the client has disconnected. */
  get closed(): Promise<void> {
    return (this.#closed ??= whenClosed(this.#response));
  }

  /** Whether the view has written to the response directly, or has started to. */
  get isAnswered(): boolean {
    return this.#response.headersSent || this.#isPending;
  }

  /**
   * Returns the response for app code. `render`, `sendFile` and piping respond after they return, so they are tracked.
   */
  lend(): Response {
    const response = this.#response;
    if (this.#isLent) return response;
    this.#isLent = true;
    response.once('pipe', () => (this.#isPending = true));
    for (const name of ['render', 'sendFile'] as const) {
      const method = response[name].bind(response) as (...args: unknown[]) => void;
      response[name] = (...args: unknown[]) => {
        method(...args);
        // With a callback, `render` only produces a string.
        this.#isPending ||= name === 'sendFile' || typeof args.at(-1) !== 'function';
      };
    }
    return response;
  }

  /**
   * Waits to see whether a hook that returned nothing writes to the response. After the timeout, its writes are
   * ignored.
   */
  async answersItself(): Promise<boolean> {
    if (this.isAnswered || !this.#isLent) return this.isAnswered;
    let timer: NodeJS.Timeout | undefined;
    const isLate = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, GRACE_MILLISECONDS, true)));
    const timedOut = await Promise.race([this.closed, isLate]);
    clearTimeout(timer);
    return !timedOut || this.#hasStarted();
  }

  /** Writes `reply`. If that fails before anything is sent, the status and headers are restored. */
  async send(reply: Reply): Promise<void> {
    const response = this.#response;
    if (response.destroyed) return;
    const [status, headers] = [response.statusCode, response.getHeaders()];
    try {
      await this.#write(reply);
    } catch (error) {
      if (!response.headersSent) this.#restore(status, headers);
      throw error;
    }
  }

  /** Prepares the response for the app's error middleware. */
  prepareFor(error: Error): void {
    const response = this.#response;
    // Destroy the connection, so that a partial body does not look complete.
    if (response.headersSent && !response.writableEnded) response.destroy();
    if (!response.headersSent && 'expose' in error && 'headers' in error) this.#setHeaders(error.headers);
  }

  #write(reply: Reply): Awaitable<void> {
    const response = this.#response;
    if (reply.status !== 200) response.status(reply.status);
    for (const [name, value] of Object.entries(reply.headers)) {
      if (CUMULATIVE.test(name)) response.append(name, value);
      else response.set(name, value);
    }
    if (isUnchanged(response)) response.status(304).removeHeader('Content-Type');
    return (response.statusCode === 304 ? new Reply() : reply).write(response);
  }

  /** If the response has not started, ignores writes after the error page. They would throw and crash the process. */
  #hasStarted(): boolean {
    if (this.isAnswered) return true;
    const response = this.#response;
    const ignore = (): Response => response;
    response.once('finish', () =>
      Object.assign(response, {
        setHeader: ignore,
        removeHeader: ignore,
        writeHead: ignore,
        write: ignore,
        end: ignore,
      }),
    );
    return false;
  }

  /** An error page must not be sent with the file name and content type of the download that failed. */
  #restore(status: number, headers: object): void {
    this.#response.statusCode = status;
    for (const name of this.#response.getHeaderNames()) this.#response.removeHeader(name);
    this.#setHeaders(headers);
  }

  #setHeaders(headers: unknown): void {
    if (!isRecord(headers)) return;
    for (const [name, value] of Object.entries(headers)) this.#response.setHeader(name, value as string);
  }
}

function isUnchanged(response: Response): boolean {
  const { req: request } = response;
  if (request.headers['if-none-match'] === undefined) return false;
  const etag = response.get('ETag');
  return response.statusCode === 200 && isRead(request) && etag !== undefined && matchesIfNoneMatch(request, etag);
}

/** A response that is queued behind another on its connection gets no `close` event, so this watches the socket. */
function whenClosed(response: Response): Promise<void> {
  const { socket } = response.req;
  if (response.destroyed || socket.destroyed) return Promise.resolve();
  return new Promise((resolve) => {
    response.on('close', resolve);
    if (response.socket) return;
    const giveUp = (): void => {
      response.destroy().emit('close');
    };
    socket.setMaxListeners(socket.getMaxListeners() + 1).once('close', giveUp);
    response.once('socket', () => socket.off('close', giveUp));
  });
}
