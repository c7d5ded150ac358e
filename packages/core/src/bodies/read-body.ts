import type { Http2Stream } from 'node:http2';
import type { Request } from 'express';
import { markAsForm, type UploadedFile } from '../../../fields';
import { gettext, isRecord, printable, ValidationError } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import type { RequestContext } from '../request-context';
import { DEFAULT_LIMITS, type Limits } from '../limits';
import { decoderOf } from './charsets';
import { filesOfMiddleware } from './middleware-files';
import type { Parser } from './parsers';
import { RawBody, tooLarge } from './raw-body';

type BodyContext = Pick<RequestContext, 'limits' | 'timeZone'>;

const contextsByBody = new WeakMap<object, BodyContext>();

/** The limits and the time zone of the request that `data` is the whole body of. */
export function contextOfBody(data: unknown): BodyContext | undefined {
  return contextsByBody.get(data as object);
}

/** Returns the parsed body of a request, whether or not the app's middleware has already read it. */
export async function readBody(context: RequestContext, parsers: readonly Parser[]): Promise<unknown> {
  const { request } = context;
  if (!mayHaveBody(request)) return {};
  const body = new RawBody(context);
  const parser = parsers.find(({ mediaTypes }) => hasType(request, mediaTypes));
  if (!parser) {
    if (body.contentType === '' && !request.readableEnded && (await body.bytes()).length === 0) return {};
    const known = parsers.map(({ mediaTypes }) => mediaTypes[0]).join(', ');
    throw new HttpError(
      415,
      gettext('A body of the type "{type}" cannot be read. Send one of: {types}.', {
        type: printable(body.contentType),
        types: known,
      }),
    );
  }

  let data: unknown = request.body;
  if (!request.readableEnded || Buffer.isBuffer(data)) data = await parser.parse(body);
  else if (isRecord(data) && hasType(request, ['urlencoded', 'multipart']))
    data = markAsForm({ ...data, ...(await filesOfMiddleware(request, body)) });
  checkDepth(data, body.limits.jsonDepth);
  if (typeof data === 'object' && data !== null) rememberContext(data, context);
  return data === undefined ? {} : data;
}

/** The entry lets go of the request at its end. V8 would keep a value that refers to its key until a full collection. */
function rememberContext(data: object, context: RequestContext): void {
  contextsByBody.set(data, context);
  context.atEnd(() => {
    try {
      contextsByBody.set(data, { limits: context.limits, timeZone: context.timeZone });
    } catch {
      // The app's getter for a setting may fail, as for a visitor who is not signed in. The entry then stays.
    }
  });
}

/** In HTTP/2, a body needs neither a length nor a transfer encoding. */
function mayHaveBody(request: Request): boolean {
  const length = request.get('Content-Length');
  if (request.get('Transfer-Encoding') !== undefined || Number(length) > 0) return true;
  return length === undefined && (request as { stream?: Http2Stream }).stream?.endAfterHeaders === false;
}

/** As `request.is`, which takes a request without those two headers for one without a body. */
function hasType(request: Request, types: readonly string[]): boolean {
  const headers = { 'content-type': request.get('Content-Type'), 'content-length': '1' };
  if (headers['content-type'] === 'application/json' && types.includes('application/json')) return true;
  return Boolean(request.is.call({ headers }, [...types]));
}

/** Checks one level at a time, because recursion could overflow the stack on deeply nested data. */
function checkDepth(data: unknown, maxDepth: number): void {
  const isContainer = (value: unknown): value is object => Array.isArray(value) || isRecord(value);
  let level = [data].filter(isContainer);
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > maxDepth)
      throw new BadRequest(gettext('Data can be nested at most {count} deep.', { count: maxDepth }));
    const next: object[] = [];
    for (const container of level)
      for (const value of Object.values(container)) if (isContainer(value)) next.push(value);
    level = next;
  }
}

/** Parses JSON that a user has typed into a field. */
export function readJsonText(text: string, depth = DEFAULT_LIMITS.jsonDepth): unknown {
  try {
    const value: unknown = JSON.parse(text);
    checkDepth(value, depth);
    return value;
  } catch (error) {
    throw new ValidationError(error instanceof SyntaxError ? gettext('Give valid JSON.') : (error as Error).message);
  }
}

/** Parses a field of a form that holds JSON, as text or as a file. */
export async function readJsonPart(part: string | UploadedFile, { jsonDepth, bodyBytes }: Limits): Promise<unknown> {
  if (typeof part === 'string') return readJsonText(part, jsonDepth);
  if (part.size > bodyBytes) throw tooLarge('text', bodyBytes);
  return readJsonText(decoderOf('utf-8')(await part.bytes()), jsonDepth);
}
