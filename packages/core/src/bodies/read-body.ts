import { markAsForm } from '../../../fields';
import { isRecord, printable, ValidationError } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import type { RequestContext } from '../request-context';
import { DEFAULT_LIMITS } from '../limits';
import { filesOfMiddleware } from './middleware-files';
import type { Parser } from './parsers';
import { RawBody } from './raw-body';

/** Returns the parsed body of a request, whether or not the app's middleware has already read it. */
export async function readBody(context: RequestContext, parsers: readonly Parser[]): Promise<unknown> {
  const { request } = context;
  if (request.get('Transfer-Encoding') === undefined && !Number(request.get('Content-Length'))) return {};
  const body = new RawBody(context);
  const parser = parsers.find(({ mediaTypes }) => request.is([...mediaTypes]));
  if (!parser) {
    const known = parsers.map(({ mediaTypes }) => mediaTypes[0]).join(', ');
    throw new HttpError(
      415,
      `A body of the type "${printable(body.contentType)}" cannot be read. Send one of: ${known}.`,
    );
  }

  let data: unknown = request.body;
  if (!request.readableEnded || Buffer.isBuffer(data)) data = await parser.parse(body);
  else if (isRecord(data) && request.is(['urlencoded', 'multipart']))
    data = markAsForm({ ...data, ...(await filesOfMiddleware(request, body)) });
  checkDepth(data, body.limits.jsonDepth);
  return data === undefined ? {} : data;
}

/** Checks one level at a time, because recursion could overflow the stack on deeply nested data. */
function checkDepth(data: unknown, maxDepth: number): void {
  const isContainer = (value: unknown): value is object => Array.isArray(value) || isRecord(value);
  let level = [data].filter(isContainer);
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > maxDepth) throw new BadRequest(`Data can be nested at most ${String(maxDepth)} deep.`);
    level = level.flatMap((container) => Object.values(container).filter(isContainer));
  }
}

/** Parses JSON that a user has typed into a field. */
export function readJsonText(text: string, depth = DEFAULT_LIMITS.jsonDepth): unknown {
  try {
    const value: unknown = JSON.parse(text);
    checkDepth(value, depth);
    return value;
  } catch (error) {
    throw new ValidationError(error instanceof SyntaxError ? 'Give valid JSON.' : (error as Error).message);
  }
}
