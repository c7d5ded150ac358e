import type { Request } from 'express';
import type { Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import getRawBody from 'raw-body';
import { markAsForm } from '../../../fields';
import { isRecord } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import type { Limits } from '../limits';
import type { Parser } from './parsers';

const UNPACKERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** The data in the body of `request`, whether it is still to be read or the app's middleware has read it. */
export async function readBody(request: Request, parsers: readonly Parser[], limits: Limits): Promise<unknown> {
  if (request.get('Transfer-Encoding') === undefined && !Number(request.get('Content-Length'))) return {};
  const contentType = request.get('Content-Type') ?? '';
  const parser = parsers.find(({ mediaTypes }) => request.is([...mediaTypes]));
  if (!parser) {
    const known = parsers.map(({ mediaTypes }) => mediaTypes[0]).join(', ');
    throw new HttpError(415, `A body of the type "${contentType}" cannot be read. Send one of: ${known}.`);
  }

  const parse = (bytes: Buffer, type: string): unknown =>
    bytes.length === 0 ? {} : parser.parse({ bytes, contentType, limits, text: () => decode(bytes, type) });
  const given: unknown = request.body;
  let data = given;
  if (!request.readableEnded) data = await parse(await readBytes(request, limits.bodyBytes), contentType);
  else if (Buffer.isBuffer(given)) data = await parse(given, contentType);
  else if (isRecord(given) && request.is(['urlencoded', 'multipart'])) markAsForm(given);
  checkDepth(data, limits.jsonDepth);
  return data === undefined ? {} : data;
}

async function readBytes(request: Request, limit: number): Promise<Buffer> {
  const encoding = request.get('Content-Encoding')?.toLowerCase() ?? 'identity';
  const unpacker = UNPACKERS.get(encoding)?.();
  if (!unpacker && encoding !== 'identity') throw new HttpError(415, `The encoding "${encoding}" cannot be read.`);
  try {
    if (!unpacker) return await getRawBody(request, { limit, length: request.get('Content-Length') });
    request.once('error', (error) => unpacker.destroy(error));
    return await getRawBody(request.pipe(unpacker), { limit });
  } catch (error) {
    // The rest is thrown away, so that the client can finish sending and hear the answer.
    request.unpipe().resume();
    unpacker?.on('error', () => undefined).destroy();
    if ((error as { status?: number }).status === 413)
      throw new HttpError(413, `A body can have at most ${String(limit)} bytes.`);
    throw new BadRequest('The body could not be read to its end.', { cause: error });
  }
}

function decode(bytes: Buffer, contentType: string): string {
  const charset = /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1] ?? 'utf-8';
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_ENCODING_NOT_SUPPORTED')
      throw new HttpError(415, `The charset "${charset}" is not known.`);
    throw new BadRequest(`The body is not text in ${charset}.`, { cause: error });
  }
}

/** Level by level, since data that is too deep is too deep to recurse into. */
function checkDepth(data: unknown, most: number): void {
  const isNest = (value: unknown): value is object => Array.isArray(value) || isRecord(value);
  let level = [data].filter(isNest);
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > most) throw new BadRequest(`A body can be nested at most ${String(most)} deep.`);
    level = level.flatMap((nest) => Object.values(nest).filter(isNest));
  }
}
