import { ValidationError, type UploadedFile } from 'express-cbv';
import { randomUUID } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';

export const COVERS = process.env.COVERS ?? join(__dirname, '../covers');

const SIGNATURES = { png: '89504e47', jpg: 'ffd8ff' };

/** A file name of our own for a picture. Its kind is read from its first bytes, and not from what the client says. */
export async function nameCover(file: UploadedFile): Promise<string> {
  const start = (await file.bytes()).toString('hex', 0, 4);
  const [kind] = Object.entries(SIGNATURES).find(([, signature]) => start.startsWith(signature)) ?? [];
  if (!kind) throw new ValidationError({ picture: 'This file is not a PNG or JPEG picture.' });
  return `${randomUUID()}.${kind}`;
}

export async function storeCover(file: UploadedFile, name: string): Promise<void> {
  await mkdir(COVERS, { recursive: true });
  await file.saveAs(join(COVERS, name));
}

export async function removeCover(name: string | null): Promise<void> {
  if (name) await rm(join(COVERS, name), { force: true });
}
