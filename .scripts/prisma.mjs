// Takes a Prisma schema for PostgreSQL and a folder, and there generates the client and the models for each database.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, isNewer } from './prisma-generate.mjs';

const [source, output] = process.argv.slice(2);
const written = readFileSync(source, 'utf8').replace(
  '"express-cbv-prisma"',
  JSON.stringify('node packages/prisma/bin.js'),
);
const SCHEMAS = {
  postgresql: written,
  mysql: written.replace('@db.Timestamptz', '@db.DateTime'),
  sqlite: written.replace(/@db\.\w+(\(.*?\))?/g, ''),
};

await Promise.all(
  Object.entries(SCHEMAS).map(async ([provider, schema]) => {
    const folder = join(output, provider);
    if (isNewer(join(folder, 'models.cjs'), source)) return;
    const file = join(folder, 'schema.prisma');
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, schema.replace('"postgresql"', `"${provider}"`));
    await generate(file);
  }),
);
