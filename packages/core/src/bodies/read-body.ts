import { writeFile } from 'node:fs/promises';
import { markAsForm, UploadedFile } from '../../../fields';
import { isRecord, printable, ValidationError } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import type { RequestContext } from '../request-context';
import { DEFAULT_LIMITS } from '../limits';
import { formOf, type Parser } from './parsers';
import { RawBody } from './raw-body';

/** A file that multer has added to the request. */
interface MulterFile {
  readonly fieldname: string;
  readonly originalname: string;
  readonly mimetype: string;
  readonly size: number;
  readonly path?: string;
  readonly buffer: Buffer;
}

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
    data = markAsForm({ ...data, ...(await multerFiles(request, body)) });
  checkDepth(data, body.limits.jsonDepth);
  return data === undefined ? {} : data;
}

async function multerFiles(request: object, body: RawBody): Promise<object> {
  const { file, files } = request as { file?: unknown; files?: Record<string, unknown> };
  const all = [file, ...Object.values(files ?? {}).flat()].filter(
    (item): item is MulterFile => isRecord(item) && 'originalname' in item,
  );
  const uploads = all.map(
    async ({ fieldname, originalname, mimetype, size, path, buffer }): Promise<[string, UploadedFile]> => {
      const upload = new UploadedFile(originalname, mimetype, size, path ?? body.temporaryPath());
      if (path === undefined) await writeFile(upload.path, buffer);
      return [fieldname, upload];
    },
  );
  return formOf(await Promise.all(uploads));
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
