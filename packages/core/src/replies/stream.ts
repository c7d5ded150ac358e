import type { Response } from 'express';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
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

class StreamReply extends Reply {
  readonly #chunks: Chunks;

  constructor(chunks: Chunks, options?: ReplyOptions) {
    super(undefined, options);
    this.#chunks = chunks;
    // An error that nobody listens for ends the process. This one is thrown again when the stream is read.
    if (chunks instanceof Readable) chunks.on('error', () => undefined);
  }

  /** Nothing is sent before the first chunk, so a stream that fails at once gets a proper error page. */
  override async write(response: Response): Promise<void> {
    if (!response.hasHeader('Content-Type')) response.type('bin');
    if (response.req.method === 'HEAD') {
      response.end();
      return;
    }
    const bytes = Readable.from(this.#chunks, { objectMode: false });
    response.once('close', () => {
      bytes.destroy();
      this.close();
    });
    bytes.pipe(response);
    await finished(bytes).catch((error: unknown) => {
      if (!response.destroyed) throw error;
    });
  }

  override close(): void {
    if (this.#chunks instanceof Readable) this.#chunks.destroy();
    else if (this.#chunks instanceof ReadableStream) this.#chunks.cancel().catch(() => undefined);
  }
}
