import { execFile } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

export const root = join(import.meta.dirname, '..');

const command = createRequire(import.meta.url).resolve('prisma/build/index.js');
const env = {
  ...process.env,
  PATH: [join(root, 'node_modules/.bin'), process.env.PATH].join(delimiter),
  // Generating does not use the schema engine, which Prisma would otherwise download.
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  CHECKPOINT_DISABLE: '1',
};

/** Whether `output` was written after `schema` and the generators last changed. */
export function isNewer(output, schema) {
  const inputs = [schema, join(root, 'packages/prisma/dist/generator/describe-schema.js'), command];
  return existsSync(output) && inputs.every((input) => statSync(input).mtimeMs < statSync(output).mtimeMs);
}

export function generate(schema) {
  return promisify(execFile)(process.execPath, [command, 'generate', '--schema', schema], { cwd: root, env });
}
