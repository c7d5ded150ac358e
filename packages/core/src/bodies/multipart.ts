import busboy from 'busboy';
import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { OversizedFile, UploadedFile } from '../../../fields';
import { printable } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import { DEFAULT_LIMITS } from '../limits';
import { tooManyParameters } from '../parameters';
import { formOf, type Parser } from './parsers';
import { tooLarge, type RawBody } from './raw-body';

type Part = Promise<[name: string, value: unknown]>;

/** How much of its files a page reads past, even if its limits are lower. */
const SKIPPABLE_BYTES = DEFAULT_LIMITS.files * DEFAULT_LIMITS.fileBytes;

/** Reads `multipart/form-data`. Each file is streamed to a temporary file, and returned as an `UploadedFile`. */
export class MultiPartParser implements Parser {
  readonly mediaTypes = ['multipart/form-data'];

  parse(body: RawBody): Promise<object> {
    return readForm(body, false);
  }
}

/** Reads past a file that is over the limit, so that a page can show the rest of the form again. */
export const PAGE_MULTIPART_PARSER: Parser = {
  mediaTypes: ['multipart/form-data'],
  parse: (body) => readForm(body, true),
};

async function readForm(body: RawBody, skipsOversized: boolean): Promise<object> {
  const parts: Part[] = [];
  try {
    await readParts(body, parts, skipsOversized);
    return formOf(await Promise.all(parts));
  } catch (error) {
    // Waits for pending writes, or a file could be left behind after its folder is removed.
    await Promise.allSettled(parts);
    if (error instanceof HttpError || 'syscall' in (error as Error)) throw error;
    throw new BadRequest(`The body is not a multipart form: ${printable((error as Error).message)}`);
  }
}

function readParts(body: RawBody, parts: Part[], skipsOversized: boolean): Promise<void> {
  const { bodyBytes, parameters, files, fileBytes } = body.limits;
  const limits = { parts: parameters + 1, fileSize: fileBytes + 1, fieldSize: bodyBytes + 1 };
  const parser = busboy({ headers: { 'content-type': body.contentType }, defParamCharset: 'utf8', limits });
  const source = body.stream(bodyBytes + Math.max(files * fileBytes, skipsOversized ? SKIPPABLE_BYTES : 0));
  // Deferred, because busboy keeps processing its current chunk after a listener returns.
  const abort = (error: Error): void => {
    process.nextTick(() => parser.destroy(error));
  };

  let textBytes = 0;
  parser.on('field', (name, value: string | undefined) => {
    if (value === undefined)
      abort(new HttpError(415, 'A part of the form has a charset that is not known. Send UTF-8.'));
    else if ((textBytes += Buffer.byteLength(value)) > bodyBytes) abort(tooLarge('The text of a form', bodyBytes));
    parts.push(Promise.resolve([name, value]));
  });
  let fileCount = 0;
  parser.on('file', (name, file, info) => {
    file.on('limit', () => {
      if (!skipsOversized) abort(tooLarge('A file', fileBytes));
    });
    // A browser submits an empty file input as a file with no name.
    if (!info.filename || ++fileCount > files) {
      if (info.filename) abort(new HttpError(413, `A request can have at most ${String(files)} files.`));
      file.on('error', () => undefined).resume();
      return;
    }
    const part: Part = store(file, info.filename, info.mimeType, body).then((upload) => [name, upload]);
    part.catch(abort);
    parts.push(part);
  });
  parser.on('partsLimit', () => {
    abort(tooManyParameters(parameters));
  });
  return pipeline(source, parser);
}

async function store(file: Readable, name: string, type: string, body: RawBody): Promise<UploadedFile | OversizedFile> {
  const path = body.temporaryPath();
  const output = createWriteStream(path);
  await pipeline(file, output);
  const { fileBytes } = body.limits;
  return output.bytesWritten > fileBytes
    ? new OversizedFile(fileBytes)
    : new UploadedFile(name, type, output.bytesWritten, path);
}
