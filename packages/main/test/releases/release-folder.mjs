// Takes a release out of git, into a temporary folder that uses the dependencies of the checkout.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkout, run } from '../install/consumer-project.mjs';

export const TSC = join(checkout, 'node_modules/typescript/bin/tsc');

/** The release's package, built. A dependency that only a release still needs must stay in `devDependencies`. */
export function buildPackage(context, release) {
  const folder = extract(context, release);
  const packages = readdirSync(join(folder, 'packages')).map((name) => `packages/${name}`);
  run(folder, process.execPath, TSC, '--build', '--noCheck', ...packages);
  return folder;
}

/** The release's files, in which `express-cbv` is today's package. */
export function extractApps(context, release) {
  const folder = extract(context, release);
  // With its package.json, the release could import itself by name.
  rmSync(join(folder, 'package.json'));
  for (const [file, replacement] of Object.entries(release.replace ?? {}))
    cpSync(join(checkout, replacement), join(folder, file));
  return folder;
}

export function temporaryFolder(context) {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-release-'));
  context.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

function extract(context, { commit }) {
  fetchIfMissing(commit);
  const folder = temporaryFolder(context);
  run(checkout, 'git', 'archive', '--output', join(folder, 'release.tar'), commit);
  run(folder, 'tar', '-xf', 'release.tar');
  for (const project of ['.', ...readdirSync(join(folder, 'examples')).map((name) => `examples/${name}`)]) {
    const modules = join(checkout, project, 'node_modules');
    if (existsSync(modules)) symlinkSync(modules, join(folder, project, 'node_modules'));
  }
  return folder;
}

function fetchIfMissing(commit) {
  const git = (...args) => spawnSync('git', args, { cwd: checkout, encoding: 'utf8' });
  const isPresent = () => git('cat-file', '-e', `${commit}^{commit}`).status === 0;
  if (isPresent()) return;
  // `--depth` would make a full clone shallow.
  const depth = git('rev-parse', '--is-shallow-repository').stdout?.trim() === 'true' ? ['--depth=1'] : [];
  const { stderr, error } = git('fetch', ...depth, 'origin', commit);
  if (isPresent()) return;
  throw new Error(
    `The released commit ${commit} is not in this clone, and could not be fetched from origin. ` +
      `Run this test in a clone that has the full history.\n${error?.message ?? stderr}`,
  );
}
