// Installs the dependencies of the library and its examples, unless they are those of the lock file already.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const packagesIn = (file) => JSON.parse(readFileSync(file, 'utf8')).packages;

async function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json');
  const wanted = Object.entries(packagesIn('package-lock.json')).filter(([path, { optional }]) => path && !optional);
  // SQLite is compiled for one version of Node.js, and not at all where install scripts were switched off.
  const { default: Sqlite } = await import('better-sqlite3');
  new Sqlite(':memory:').close();
  return wanted.every(([path, { version }]) => path in installed && installed[path].version === version);
}

if (!(await isInstalled().catch(() => false))) {
  console.error('Installing dependencies. This takes a few minutes where SQLite has to be compiled.');
  execSync('npm ci --workspaces --include-workspace-root --include=dev --loglevel=error', {
    stdio: ['ignore', process.stderr, process.stderr],
    env: { JOBS: 'max', ...process.env },
  });
}
