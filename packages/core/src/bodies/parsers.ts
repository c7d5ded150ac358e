import busboy from 'busboy';
import { markAsForm } from '../../../fields';
import type { Awaitable } from '../../../query';
import { BadRequest, HttpError } from '../errors';
import type { Limits } from '../limits';
import { parseParameters, tooManyParameters } from '../parameters';

/** The body of a request, unpacked and within its limit of size. */
export interface RawBody {
  readonly bytes: Buffer;
  /** The whole `Content-Type`. */
  readonly contentType: string;
  readonly limits: Limits;
  /** The bytes in their charset. */
  text(): string;
}

/** Turns the body of a request into data. */
export interface Parser {
  /** As `request.is` takes them, such as `application/json` or `+json`. */
  readonly mediaTypes: readonly string[];
  parse(body: RawBody): Awaitable<unknown>;
}

export class JSONParser implements Parser {
  readonly mediaTypes = ['application/json', '+json'];

  parse(body: RawBody): unknown {
    const text = body.text();
    try {
      return JSON.parse(text);
    } catch (error) {
      throw new BadRequest(`The body is not JSON: ${(error as Error).message}`, { cause: error });
    }
  }
}

export class FormParser implements Parser {
  readonly mediaTypes = ['application/x-www-form-urlencoded'];

  parse(body: RawBody): object {
    return formOf(parseParameters(body.text(), body.limits.parameters));
  }
}

/** A file is given as a `File`. */
export class MultiPartParser implements Parser {
  readonly mediaTypes = ['multipart/form-data'];

  async parse(body: RawBody): Promise<object> {
    try {
      return formOf(await readParts(body));
    } catch (error) {
      if (error instanceof HttpError) throw error;
      throw new BadRequest(`The body is not a multipart form: ${(error as Error).message}`, { cause: error });
    }
  }
}

function readParts({ bytes, contentType, limits }: RawBody): Promise<[string, unknown][]> {
  return new Promise((resolve, reject) => {
    const parts: [string, unknown][] = [];
    const sizes = { parts: limits.parameters + 1, fieldSize: Infinity, fieldNameSize: Infinity };
    busboy({ headers: { 'content-type': contentType }, defParamCharset: 'utf8', limits: sizes })
      .on('field', (name, value) => parts.push([name, value]))
      .on('file', (name, file, { filename, mimeType }) => {
        const chunks: Buffer[] = [];
        file.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
        // A browser sends a file input that is empty as a file with no name.
        if (filename) file.on('end', () => parts.push([name, new File(chunks, filename, { type: mimeType })]));
      })
      .on('partsLimit', () => {
        reject(tooManyParameters(limits.parameters));
      })
      .on('error', reject)
      .on('close', () => {
        resolve(parts);
      })
      .end(bytes);
  });
}

/** A name that is repeated has an array of values. */
function formOf(entries: Iterable<[string, unknown]>): object {
  const values = new Map<string, unknown[]>();
  for (const [name, value] of entries) values.set(name, [...(values.get(name) ?? []), value]);
  const form = Object.fromEntries(Array.from(values, ([name, all]) => [name, all.length > 1 ? all : all[0]]));
  return markAsForm(Object.setPrototypeOf(form, null) as object);
}
