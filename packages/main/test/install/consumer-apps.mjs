// Compiles and runs the apps of a consumer folder. Its apps.json has them in groups, with the lines that each prints.
import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './consumer-project.mjs';

const LIBRARIES = [
  'nunjucks',
  '@types/nunjucks',
  'compression',
  'express-session',
  'helmet',
  'passport',
  'passport-local',
];

export const NEWEST = {
  name: 'ES modules on Express 5 and the newest TypeScript',
  type: 'module',
  packages: ['express@5', '@types/express@5', 'typescript@latest', '@types/node@20', ...LIBRARIES],
};
export const OLDEST = {
  name: 'CommonJS on Express 4 and TypeScript 5.4',
  type: 'commonjs',
  packages: ['express@4', '@types/express@4', 'typescript@5.4', '@types/node@20.16', ...LIBRARIES],
};
export const ORM_PACKAGES = ['typeorm', 'pg'];

/** Copies the apps in `source` into `project`, and gives their groups: `withoutOrm` and `withOrm`. */
export function copyApps(source, project) {
  cpSync(source, project.folder, { recursive: true });
  return JSON.parse(readFileSync(join(source, 'apps.json'), 'utf8'));
}

export function compileApps(project, groups) {
  for (const { prints, compilerOptions } of groups) {
    const files = Object.keys(prints).filter((file) => file.endsWith('.ts'));
    project.compile(files, compilerOptions);
  }
}

/** Runs each app with `command`, and checks what it prints. */
export function checkApps(project, groups, command = [process.execPath]) {
  for (const [file, lines] of groups.flatMap(({ prints }) => Object.entries(prints)))
    assert.equal(run(project.folder, ...command, file.replace(/\.ts$/, '.js')), lines.join('\n'));
}
