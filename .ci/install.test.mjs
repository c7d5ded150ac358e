// Installs the package into empty projects outside the checkout, as a user would, and runs the apps in consumer/.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

const checkout = resolve(import.meta.dirname, '..');
// `npm run` passes on the settings of our .npmrc, which a user does not have.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(workspaces|legacy_peer_deps|local_prefix)$/.test(name)),
);

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')} failed:\n${error.stdout}`, { cause: error });
  }
}

const PROJECTS = [
  {
    name: 'npm pack, as ES modules on Express 5',
    type: 'module',
    packages: ['express@5', '@types/express@5', 'typescript@6', '@types/node@20'],
    source: (folder) => join(folder, run(checkout, 'npm', 'pack', '--silent', '--pack-destination', folder)),
  },
  {
    name: 'a git URL, as CommonJS on Express 4 and TypeScript 5.4',
    type: 'commonjs',
    packages: ['express@4', '@types/express@4', 'typescript@5.4', '@types/node@20.16'],
    source: () => `git+${pathToFileURL(checkout).href}`,
  },
];

for (const { name, type, packages, source } of PROJECTS) {
  test(`installs and runs from ${name}`, (context) => {
    const folder = mkdtempSync(join(tmpdir(), 'express-cbv-consumer-'));
    context.after(() => rmSync(folder, { recursive: true }));
    cpSync(join(checkout, '.ci/consumer'), folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type }));

    const install = (...names) => run(folder, 'npm', 'install', '--loglevel=error', ...names);
    const compileAndRun = (app, options) => {
      const strictest = {
        strict: true,
        noImplicitOverride: true,
        noUncheckedIndexedAccess: true,
        exactOptionalPropertyTypes: true,
      };
      const compilerOptions = { target: 'ES2022', module: 'nodenext', types: ['node'], ...strictest, ...options };
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [`${app}.ts`] }));
      run(folder, 'npx', 'tsc');
      return run(folder, process.execPath, `${app}.js`);
    };

    install(source(folder), ...packages, 'nunjucks', '@types/nunjucks');
    assert.equal(existsSync(join(folder, 'node_modules/typeorm')), false);
    assert.equal(compileAndRun('planets'), '200 Venus, Mars');

    const bare =
      "const { View } = require('express-cbv'); require('express-cbv/testing'); require('express-cbv/openapi');";
    writeFileSync(join(folder, 'bare.cjs'), `${bare} module.exports = require('express')().all('/', View.asView());`);
    assert.equal(run(folder, 'npx', 'express-cbv', 'check', 'bare.cjs'), 'No mistakes were found.');

    install('typeorm');
    // The checkout has compiled SQLite already.
    symlinkSync(join(checkout, 'node_modules/better-sqlite3'), join(folder, 'node_modules/better-sqlite3'));
    assert.equal(
      compileAndRun('shop', { experimentalDecorators: true, skipLibCheck: true }),
      '200 Catalogue: Newer, Older\n302 /login?next=%2Fshop%2Fbooks%2F1',
    );
    assert.equal(
      compileAndRun('api', { experimentalDecorators: true, skipLibCheck: true }),
      '200 {"count":1,"next":null,"previous":null,"results":[{"id":1,"title":"Older","price":"5.00","authors":[],' +
        '"publisher":{"slug":"north"},"label":"Older (fiction)"}]}',
    );
    assert.equal(
      compileAndRun('forms', { experimentalDecorators: true, skipLibCheck: true }),
      '200 Email Message\n200 Title Price Publisher Authors',
    );
  });
}
