import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { prisma } from 'express-cbv/prisma';
import type { Engine } from '../../../typeorm/test/support/engines';
import { declarationOf } from './column-types';
import { columnsOf, foreignKeysOf, modelOptionsOf, type Schema } from './schema';
import { prismaAdapter } from '../../../typeorm/test/support/drivers';

const ROOT = join(__dirname, '../../../..');
const CACHE = join(ROOT, 'node_modules/.cache/express-cbv-schemas');
const GENERATOR = join(ROOT, 'packages/prisma/dist/generator');
const PROVIDERS = { postgres: 'postgresql', mysql: 'mysql', sqlite: 'sqlite' };
const load = createRequire(__filename);

export async function openPrisma(schema: Schema, engine: Engine, url: string) {
  const folder = await generate(prismaSchemaOf(schema, engine));
  const client = new (load(join(folder, 'client')).PrismaClient)({ adapter: prismaAdapter(engine, url) });
  return {
    database: prisma(client, modelOptionsOf(schema, engine)),
    models: load(join(folder, 'models.cjs')),
    client,
    close: () => client.$disconnect(),
  };
}

/** Returns the folder with the client and the models. Generating takes seconds, so it is cached by content. */
async function generate(text: string): Promise<string> {
  const generator = readdirSync(GENERATOR).map((file) => readFileSync(join(GENERATOR, file), 'utf8'));
  const inputs = JSON.stringify([text, generator, load('prisma/package.json').version]);
  const folder = join(CACHE, createHash('sha256').update(inputs).digest('hex').slice(0, 16));
  if (existsSync(folder)) return folder;

  // Another test file may be generating the same schema.
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  const file = join(draft, 'schema.prisma');
  // Generating does not use the schema engine, which Prisma would otherwise download.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  try {
    writeFileSync(file, text);
    const command = [load.resolve('prisma/build/index.js'), 'generate', '--schema', file];
    await promisify(execFile)(process.execPath, command, { cwd: ROOT, env });
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

function prismaSchemaOf(schema: Schema, engine: Engine): string {
  const text = [
    block('datasource db', [`provider = "${PROVIDERS[engine]}"`]),
    block('generator client', ['provider = "prisma-client-js"', 'output = "client"', 'previewFeatures = ["views"]']),
    block('generator views', ['provider = "node packages/prisma/bin.js"', 'output = "models.cjs"']),
    ...Object.keys(schema).map((name) => modelOf(schema, name, engine)),
  ].join('\n');
  return engine === 'sqlite' ? text.replace(/@db\.\w+(\(.*?\))?/g, '') : text;
}

function modelOf(schema: Schema, name: string, engine: Engine): string {
  const table = schema[name]!;
  const foreignKeys = foreignKeysOf(schema);
  const fields = columnsOf(table).map(({ name: column, type, nullable }) => {
    const { sql, prisma: declared = `Unsupported("${sql}")` } = declarationOf(type, engine);
    const optional = nullable && !declared.includes('[]') ? '?' : '';
    return `${column} ${declared.replace(/^\S+/, `$&${optional}`)}${table.key.join() === column ? ' @id' : ''}`;
  });
  const owning = foreignKeys
    .filter(({ source }) => source === name)
    .map(
      (key) =>
        `${key.name} ${key.target}${key.nullable ? '?' : ''} @relation("${name}_${key.name}", fields: [${key.columns.join()}], ` +
        `references: [${key.references.join()}], onDelete: ${key.onDelete ? 'Cascade' : 'NoAction'}, onUpdate: NoAction)`,
    );
  const inverse = foreignKeys
    .filter(({ target }) => target === name)
    .map((key) => `${key.inverse} ${key.source}${key.isUnique ? '?' : '[]'} @relation("${key.source}_${key.name}")`);
  // Prisma takes a table without a primary key only as a view.
  return block(`${table.key.length > 0 ? 'model' : 'view'} ${name}`, [
    ...[...fields, ...owning, ...inverse],
    ...(table.key.length > 1 ? [`@@id([${table.key.join()}])`] : []),
    ...(table.unique ?? []).map((columns) => `@@unique([${columns.join()}])`),
  ]);
}

function block(header: string, lines: readonly string[]): string {
  return `${header} {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}
