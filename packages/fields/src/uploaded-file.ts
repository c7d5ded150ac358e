import { createReadStream, type ReadStream } from 'node:fs';
import { copyFile, readFile } from 'node:fs/promises';
import { ValidationError } from '../../query';
import type { FieldSpec } from './field-spec';

/** An uploaded file. It is stored in a temporary folder, which is removed after `teardown`. */
export class UploadedFile {
  constructor(
    /** `name` and `type` come from the client and cannot be trusted. Never use `name` as a path. */
    readonly name: string,
    readonly type: string,
    readonly size: number,
    readonly path: string,
  ) {}

  stream(): ReadStream {
    return createReadStream(this.path);
  }

  bytes(): Promise<Buffer> {
    return readFile(this.path);
  }

  /** Copies the file to `destination`. */
  saveAs(destination: string): Promise<void> {
    return copyFile(this.path, destination);
  }
}

export function readUpload({ maxBytes = Infinity, accept }: FieldSpec, raw: unknown): UploadedFile {
  if (!(raw instanceof UploadedFile))
    throw new ValidationError('Send a file, in a form with enctype="multipart/form-data".');
  if (raw.size === 0) throw new ValidationError('The file is empty.');
  if (raw.size > maxBytes) throw new ValidationError(`Choose a file of at most ${String(maxBytes)} bytes.`);
  if (accept && !accept.some((wanted) => matchesAccept(raw, wanted.toLowerCase()))) {
    throw new ValidationError(`Choose a file of one of these kinds: ${accept.join(', ')}.`);
  }
  return raw;
}

function matchesAccept({ name, type }: UploadedFile, wanted: string): boolean {
  if (wanted.startsWith('.')) return name.toLowerCase().endsWith(wanted);
  return wanted.endsWith('/*') ? type.startsWith(wanted.slice(0, -1)) : type === wanted;
}
