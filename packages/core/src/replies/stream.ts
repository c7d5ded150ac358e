import type { Response } from 'express';
import { AsyncResource } from 'node:async_hooks';
import { ReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { Reply, type ReplyOptions } from './reply';

/** A Node.js stream, a web stream or an async generator. */
export type Chunks = AsyncIterable<string | Uint8Array>;

/**
 * Streams a body with backpressure, and stops reading it when the client disconnects.
 *
 * @example return stream(createReadStream(path), { headers: { 'Content-Type': 'application/pdf' } });
 */
export function stream(chunks: Chunks, options?: ReplyOptions): Reply {
  return new StreamReply(chunks, options);
}

/** Whether sending `reply` may run the app's code, as a generator does and a file does not. */
export function runsAppCode(reply: Reply): boolean {
  return reply instanceof StreamReply && !reply.isFile;
}

/** What Node.js's streams and those of the readable-stream package have in common. */
type Destroyable = Chunks & Partial<Pick<Readable, 'on' | 'destroy'>>;

class StreamReply extends Reply {
  readonly #chunks: Destroyable;

  constructor(chunks: Chunks, options?: ReplyOptions) {
    super(undefined, options);
    this.#chunks = chunks instanceof ReadableStream ? Readable.fromWeb(chunks) : chunks;
    // An unhandled `error` event crashes the process. The error is thrown again when the stream is read.
    this.#chunks.on?.('error', () => undefined);
  }

  get isFile(): boolean {
    return this.#chunks instanceof ReadStream;
  }

  /** Nothing is sent before the first chunk, so a stream that fails immediately still gets an error page. */
  override async write(response: Response): Promise<void> {
    if (!response.hasHeader('Content-Type')) response.type('bin');
    if (response.req.method === 'HEAD') {
      response.end();
      return;
    }
    const bytes = Readable.from(this.#chunks, { objectMode: false });
    // The socket asks for the next chunk, and would take the generator out of the request's transaction.
    bytes._read = AsyncResource.bind(bytes._read.bind(bytes));
    try {
      // Waits for the response to close, because a generator that is awaiting its next chunk cannot be stopped.
      await new Promise((resolve, reject) => bytes.on('error', reject).pipe(response).once('close', resolve));
    } finally {
      bytes.unpipe(response).destroy();
    }
  }

  override close(): void {
    this.#chunks.destroy?.();
  }
}
