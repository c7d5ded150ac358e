// Records the exported names of each entry point, and their members, in packages/main/api. With --check, it writes nothing,
// and fails where the record is stale. It also fails where a public name has no doc comment, or a public type has `any`.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readApi } from './api-surface.mjs';

const HEADING = '// Written by `npm run api`. `A.b` is a member of the value A, and `A#b` is one of the type A.';

const root = join(import.meta.dirname, '..');
const { entries, faults } = readApi(root);

for (const [entry, lines] of entries) {
  const file = join(root, 'packages/main/api', `${entry}.txt`);
  const record = [HEADING, ...lines.filter(({ isOwn }) => isOwn).map(({ text }) => text), ''].join('\n');
  if (!process.argv.includes('--check')) writeFileSync(file, record);
  else if (!existsSync(file) || readFileSync(file, 'utf8') !== record)
    faults.push(`${entry}: the public API has changed. If that is meant, run \`npm run api\`.`);
}

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
