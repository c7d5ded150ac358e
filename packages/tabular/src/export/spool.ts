import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Chunks, RequestContext } from '../../../core';

/** Writes all of `chunks` to a temporary file, and returns that file's content. It stops if the client leaves. */
export async function spool(chunks: Chunks, context: RequestContext): Promise<Chunks> {
  const path = join(context.uploadFolder(), 'export');
  async function* whileWanted(): Chunks {
    for await (const chunk of chunks) {
      if (context.response.destroyed) return;
      yield chunk;
    }
  }
  await pipeline(whileWanted, createWriteStream(path));
  return createReadStream(path);
}
