// Installs the dependencies of the library and its examples, unless they are those of the lock file already.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const STAMP = 'node_modules/.installed';

// SQLite is compiled for one version of Node.js.
const wanted = createHash('sha256')
  .update(readFileSync('package-lock.json'))
  .update(process.versions.modules)
  .digest('hex');
const isInstalled =
  existsSync(STAMP) && readFileSync(STAMP, 'utf8') === wanted && existsSync('node_modules/better-sqlite3');

if (!isInstalled) {
  console.error('Installing dependencies. This takes a few minutes where SQLite has to be compiled.');
  execSync('npm ci --workspaces --include-workspace-root --include=dev --loglevel=error', {
    stdio: ['ignore', process.stderr, process.stderr],
    env: { JOBS: 'max', ...process.env },
  });
  writeFileSync(STAMP, wanted);
}
