// Takes a Prisma schema for PostgreSQL and a folder, and there generates the client and the models for each database.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';

const [source, output] = process.argv.slice(2);
const root = join(import.meta.dirname, '..');
const written = readFileSync(source, 'utf8').replace(
  '"express-cbv-prisma"',
  JSON.stringify('node packages/prisma/bin.js'),
);
const SCHEMAS = {
  postgresql: written,
  mysql: written.replace('@db.Timestamptz', '@db.DateTime'),
  sqlite: written.replace(/@db\.\w+(\(.*?\))?/g, ''),
};
const command = createRequire(import.meta.url).resolve('prisma/build/index.js');
const inputs = [source, join(root, 'packages/prisma/dist/generator/describe-schema.js'), command];
// Generating does not use the schema engine, which Prisma would otherwise download.
const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };

await Promise.all(
  Object.entries(SCHEMAS).map(async ([provider, schema]) => {
    const folder = join(output, provider);
    const [file, models] = [join(folder, 'schema.prisma'), join(folder, 'models.cjs')];
    if (existsSync(models) && inputs.every((input) => statSync(input).mtimeMs < statSync(models).mtimeMs)) return;
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, schema.replace('"postgresql"', `"${provider}"`));
    await promisify(execFile)(process.execPath, [command, 'generate', '--schema', file], { cwd: root, env });
  }),
);
