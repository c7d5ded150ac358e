import type { Response } from 'express';
import { Readable } from 'node:stream';
import { Reply, type ReplyOptions } from './reply';

/** A Node.js stream, a web stream or an async generator. */
export type Chunks = AsyncIterable<string | Uint8Array>;

/**
 * A body that is sent at the client's pace, and no longer read once the client has left.
 *
 * @example return stream(createReadStream(path), { headers: { 'Content-Type': 'application/pdf' } });
 */
export function stream(chunks: Chunks, options?: ReplyOptions): Reply {
  return new StreamReply(chunks, options);
}

/** What Node.js's streams and those of the readable-stream package have in common. */
type Destroyable = Chunks & Partial<Pick<Readable, 'on' | 'destroy'>>;

class StreamReply extends Reply {
  readonly #chunks: Destroyable;

  constructor(chunks: Chunks, options?: ReplyOptions) {
    super(undefined, options);
    this.#chunks = chunks instanceof ReadableStream ? Readable.fromWeb(chunks) : chunks;
    // An error that nobody listens for ends the process. This one is thrown again when the stream is read.
    this.#chunks.on?.('error', () => undefined);
  }

  /** Nothing is sent before the first chunk, so a stream that fails at once gets a proper error page. */
  override async write(response: Response): Promise<void> {
    if (!response.hasHeader('Content-Type')) response.type('bin');
    if (response.req.method === 'HEAD') {
      response.end();
      return;
    }
    const bytes = Readable.from(this.#chunks, { objectMode: false });
    try {
      // A generator that is waiting for its next chunk cannot be stopped, so it is not waited for.
      await new Promise((resolve, reject) => bytes.on('error', reject).pipe(response).once('close', resolve));
    } finally {
      bytes.unpipe(response).destroy();
    }
  }

  override close(): void {
    this.#chunks.destroy?.();
  }
}
