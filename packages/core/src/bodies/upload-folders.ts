import { mkdtempSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const PREFIX = 'express-cbv-upload-';
const DAY = 24 * 60 * 60_000;

let sweptAt = 0;

/** Creates a folder for the uploads of one request. */
export function makeUploadFolder(): string {
  if (Date.now() - sweptAt > DAY) void sweep().catch(() => undefined);
  return mkdtempSync(join(tmpdir(), PREFIX));
}

export function removeUploadFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true });
}

/** Removes the folders that a killed process left behind. A folder older than a day cannot be in use. */
async function sweep(): Promise<void> {
  sweptAt = Date.now();
  const folders = (await readdir(tmpdir()))
    .filter((name) => name.startsWith(PREFIX))
    .map((name) => join(tmpdir(), name));
  await Promise.allSettled(
    folders.map(async (folder) => Date.now() - (await stat(folder)).mtimeMs > DAY && removeUploadFolder(folder)),
  );
}
