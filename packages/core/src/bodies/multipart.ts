import busboy from 'busboy';
import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { UploadedFile } from '../../../fields';
import { printable } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import { tooManyParameters } from '../parameters';
import { formOf, type Parser } from './parsers';
import { tooLarge, type RawBody } from './raw-body';

/** Reads `multipart/form-data`. Each file is streamed to a temporary file, and returned as an `UploadedFile`. */
export class MultiPartParser implements Parser {
  readonly mediaTypes = ['multipart/form-data'];

  async parse(body: RawBody): Promise<object> {
    const parts: Promise<[string, unknown] | undefined>[] = [];
    try {
      await readParts(body, parts);
      return formOf((await Promise.all(parts)).filter((part) => part !== undefined));
    } catch (error) {
      // Waits for pending writes, or a file could be left behind after its folder is removed.
      await Promise.allSettled(parts);
      if (error instanceof HttpError || 'syscall' in (error as Error)) throw error;
      throw new BadRequest(`The body is not a multipart form: ${printable((error as Error).message)}`);
    }
  }
}

function readParts(body: RawBody, parts: Promise<[string, unknown] | undefined>[]): Promise<void> {
  const { bodyBytes, parameters, files, fileBytes } = body.limits;
  const limits = { parts: parameters + 1, files, fileSize: fileBytes + 1, fieldSize: bodyBytes + 1 };
  const parser = busboy({ headers: { 'content-type': body.contentType }, defParamCharset: 'utf8', limits });
  const source = body.stream(bodyBytes + files * fileBytes);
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
  parser.on('file', (name, file, info) => {
    file.on('limit', () => {
      abort(tooLarge('A file', fileBytes));
    });
    const part = store(file, info, body).then((upload): [string, unknown] | undefined => upload && [name, upload]);
    part.catch(abort);
    parts.push(part);
  });
  parser.on('partsLimit', () => {
    abort(tooManyParameters(parameters));
  });
  parser.on('filesLimit', () => {
    abort(new HttpError(413, `A request can have at most ${String(files)} files.`));
  });
  return pipeline(source, parser);
}

async function store(
  file: Readable,
  { filename, mimeType }: busboy.FileInfo,
  body: RawBody,
): Promise<UploadedFile | undefined> {
  // A browser submits an empty file input as a file with no name.
  if (!filename) {
    file.on('error', () => undefined).resume();
    return undefined;
  }
  const path = body.temporaryPath();
  const output = createWriteStream(path);
  await pipeline(file, output);
  return new UploadedFile(filename, mimeType, output.bytesWritten, path);
}
