import { createReadStream, type ReadStream } from 'node:fs';
import { copyFile, readFile } from 'node:fs/promises';
import { gettext, ValidationError } from '../../query';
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

/** Stands in a form's data for a file that was over the request's limit, and was not stored. */
export class OversizedFile {
  /** Whether a field has an error about it. */
  isReported = false;

  constructor(readonly maxBytes: number) {}
}

export function readUpload({ maxBytes = Infinity, accept }: FieldSpec, raw: unknown): UploadedFile {
  if (raw instanceof OversizedFile) {
    raw.isReported = true;
    throw tooLarge(Math.min(maxBytes, raw.maxBytes));
  }
  if (!(raw instanceof UploadedFile))
    throw new ValidationError(gettext('Send a file, in a form with enctype="multipart/form-data".'));
  if (raw.size === 0) throw new ValidationError(gettext('The file is empty.'), { code: 'empty' });
  if (raw.size > maxBytes) throw tooLarge(maxBytes);
  if (accept && !accept.some((wanted) => matchesAccept(raw, wanted.toLowerCase()))) {
    throw new ValidationError(gettext('Choose a file of one of these kinds: {kinds}.', { kinds: accept.join(', ') }), {
      code: 'invalid_extension',
    });
  }
  return raw;
}

function tooLarge(maxBytes: number): ValidationError {
  return new ValidationError(gettext('Choose a file of at most {size}.', { size: formatSize(maxBytes) }), {
    code: 'max_size',
  });
}

/** Both 2,000,000 and 2 × 1,024 × 1,024 bytes are "2 MB". It rounds down, so that a file of that size fits. */
function formatSize(bytes: number): string {
  const base = bytes % 1024 === 0 && bytes % 1000 !== 0 ? 1024 : 1000;
  const inUnit = (power: number): { size: number } => ({ size: Math.floor((bytes * 10) / base ** power) / 10 });
  if (bytes >= base ** 3) return gettext('{size} GB', inUnit(3));
  if (bytes >= base ** 2) return gettext('{size} MB', inUnit(2));
  return bytes >= base ? gettext('{size} KB', inUnit(1)) : gettext('{size} bytes', inUnit(0));
}

function matchesAccept({ name, type }: UploadedFile, wanted: string): boolean {
  if (wanted.startsWith('.')) return name.toLowerCase().endsWith(wanted);
  return wanted.endsWith('/*') ? type.startsWith(wanted.slice(0, -1)) : type === wanted;
}
