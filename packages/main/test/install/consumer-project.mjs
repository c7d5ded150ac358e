// An empty project outside the checkout, into which the package is installed as a user would.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const checkout = resolve(import.meta.dirname, '../../../..');
// `npm run` passes on the settings of our .npmrc, which a user does not have.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(workspaces|legacy_peer_deps|local_prefix)$/.test(name)),
);
// Generating does not use the schema engine, which Prisma would otherwise download.
Object.assign(env, { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' });

const STRICTEST = {
  strict: true,
  noImplicitOverride: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
};

export function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')} failed:\n${error.stdout}`, { cause: error });
  }
}

export function packInto(folder) {
  return join(folder, run(checkout, 'npm', 'pack', '--silent', '--pack-destination', folder));
}

export function emptyProject(context, type) {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-consumer-'));
  context.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type }));
  return {
    folder,
    install: (...names) => run(folder, 'npm', 'install', '--loglevel=error', ...names),
    /** The checkout has compiled SQLite already. */
    linkSqlite() {
      rmSync(join(folder, 'node_modules/better-sqlite3'), { recursive: true, force: true });
      symlinkSync(join(checkout, 'node_modules/better-sqlite3'), join(folder, 'node_modules/better-sqlite3'));
    },
    compile(files, options) {
      const compilerOptions = { target: 'ES2022', module: 'nodenext', types: ['node'], ...STRICTEST, ...options };
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
      run(folder, 'npx', 'tsc');
    },
  };
}
