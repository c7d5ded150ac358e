import { join } from 'node:path';
import { Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { printable } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import type { RequestContext } from '../request-context';
import type { Limits } from '../limits';

const UNPACKERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** The body of a request, for a parser to read once. */
export class RawBody {
  /** The whole `Content-Type`. */
  readonly contentType: string;
  readonly limits: Limits;
  readonly #context: RequestContext;
  #files = 0;

  constructor(context: RequestContext) {
    this.contentType = context.request.get('Content-Type') ?? '';
    this.limits = context.limits;
    this.#context = context;
  }

  /** The bytes, unpacked. The stream fails with 413 once there are more than `most`. */
  stream(most = this.limits.bodyBytes): Readable {
    const { request } = this.#context;
    if (request.readableEnded) return Readable.from([request.body as Buffer]);
    const encoding = request.get('Content-Encoding')?.toLowerCase() ?? 'identity';
    const unpacker = UNPACKERS.get(encoding)?.();
    if (!unpacker && encoding !== 'identity')
      throw new HttpError(415, `The encoding "${printable(encoding)}" cannot be read.`);
    if (Number(request.get('Content-Length')) > most) throw tooLarge('A body', most);

    const counted = limitedTo(most);
    const fail = (cause?: unknown): unknown =>
      counted.destroy(new BadRequest('The body could not be read to its end.', { cause }));
    // The request is never destroyed. The rest of it is thrown away, so that the client can finish and hear the answer.
    counted.once('close', () => {
      request.unpipe().resume();
      unpacker?.destroy();
    });
    if (request.destroyed) fail();
    request.once('error', fail);
    return (unpacker ? request.pipe(unpacker).on('error', fail) : request).pipe(counted);
  }

  bytes(): Promise<Buffer> {
    return buffer(this.stream());
  }

  /** The bytes in their charset. */
  async text(): Promise<string> {
    const bytes = await this.bytes();
    const charset = /;\s*charset="?([^";\s]+)/i.exec(this.contentType)?.[1] ?? 'utf-8';
    try {
      return new TextDecoder(charset, { fatal: true }).decode(bytes);
    } catch (error) {
      const isUnknown = (error as { code?: string }).code === 'ERR_ENCODING_NOT_SUPPORTED';
      throw isUnknown
        ? new HttpError(415, `The charset "${printable(charset)}" is not known.`)
        : new BadRequest(`The body is not text in ${charset}.`);
    }
  }

  /** A new path, in a folder that is removed when the request has ended. */
  temporaryPath(): string {
    return join(this.#context.uploadFolder(), String(++this.#files));
  }
}

export function tooLarge(what: string, most: number): HttpError {
  return new HttpError(413, `${what} can have at most ${String(most)} bytes.`);
}

function limitedTo(most: number): Transform {
  let seen = 0;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      done((seen += chunk.length) > most ? tooLarge('A body', most) : null, chunk);
    },
  });
}
