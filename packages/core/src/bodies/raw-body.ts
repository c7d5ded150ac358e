import { join } from 'node:path';
import { Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { printable } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import type { RequestContext } from '../request-context';
import type { Limits } from '../limits';
import { charsetIn, decoderOf } from './charsets';

const DECOMPRESSORS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** The unparsed body of a request. A parser can read it once. */
export class RawBody {
  /** The full `Content-Type` header. */
  readonly contentType: string;
  readonly limits: Limits;
  readonly #context: RequestContext;
  #files = 0;

  constructor(context: RequestContext) {
    this.contentType = context.request.get('Content-Type') ?? '';
    this.limits = context.limits;
    this.#context = context;
  }

  /** Streams the decompressed body. The stream fails with 413 after `maxBytes` bytes. */
  stream(maxBytes = this.limits.bodyBytes): Readable {
    const { request } = this.#context;
    if (request.readableEnded) return Readable.from([request.body as Buffer]);
    const encoding = request.get('Content-Encoding')?.toLowerCase() ?? 'identity';
    const decompressor = DECOMPRESSORS.get(encoding)?.();
    if (!decompressor && encoding !== 'identity')
      throw new HttpError(415, `The encoding "${printable(encoding)}" cannot be read.`);
    if (Number(request.get('Content-Length')) > maxBytes) throw tooLarge('A body', maxBytes);

    const limited = limitedTo(maxBytes);
    const fail = (cause?: unknown): unknown =>
      limited.destroy(new BadRequest('The body could not be read to its end.', { cause }));
    // Drains the request instead of destroying it, so that the client can finish sending and receive the response.
    limited.once('close', () => {
      request.unpipe().resume();
      decompressor?.destroy();
    });
    if (request.destroyed) fail();
    request.once('error', fail);
    return (decompressor ? request.pipe(decompressor).on('error', fail) : request).pipe(limited);
  }

  bytes(): Promise<Buffer> {
    return buffer(this.stream());
  }

  /** Decodes the body using its charset. */
  async text(): Promise<string> {
    const bytes = await this.bytes();
    return decoderOf(charsetIn(this.contentType) ?? 'utf-8')(bytes);
  }

  /** Returns a new path in a folder that is removed when the request ends. */
  temporaryPath(): string {
    return join(this.#context.uploadFolder(), String(++this.#files));
  }
}

export function tooLarge(what: string, maxBytes: number): HttpError {
  return new HttpError(413, `${what} can have at most ${String(maxBytes)} bytes.`);
}

function limitedTo(maxBytes: number): Transform {
  let seen = 0;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      done((seen += chunk.length) > maxBytes ? tooLarge('A body', maxBytes) : null, chunk);
    },
  });
}
