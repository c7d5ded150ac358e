// The body of a request to a view that is not an API view.
import { OversizedFile } from '../../../fields';
import { isRecord } from '../../../query';
import { markHandled } from '../mark-handled';
import { contextOf, perRequest } from '../request-context';
import type { View } from '../view';
import { PAGE_MULTIPART_PARSER } from './multipart';
import { FormParser, JSONParser } from './parsers';
import { tooLarge } from './raw-body';
import { readBody } from './read-body';

const PARSERS = [new FormParser(), PAGE_MULTIPART_PARSER, new JSONParser()];

/** Reads a form or JSON, once. A file that is over the limit is an `OversizedFile` in the data. */
export const readFormBody = perRequest((view: View) => markHandled(readBody(contextOf(view), PARSERS)));

/** The files in `data` that are over the limit. */
export function oversizedFilesIn(data: unknown): OversizedFile[] {
  return (isRecord(data) ? Object.values(data).flat() : []).filter((value) => value instanceof OversizedFile);
}

/** Throws 413 if there are any `files`. */
export function refuseOversized([file]: readonly OversizedFile[]): void {
  if (file) throw tooLarge('file', file.maxBytes);
}
