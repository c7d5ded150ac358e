// Compiles the type tests and the examples of each release against today's package, and runs the examples' own tests.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, run } from '../install/consumer-project.mjs';
import { extractApps, TSC } from './release-folder.mjs';
import { RELEASES } from './releases.mjs';

const JEST = join(checkout, 'node_modules/jest/bin/jest.js');
const JEST_CONFIG = {
  verbose: false,
  testTimeout: 30_000,
  transform: { '\\.ts$': ['ts-jest', { tsconfig: { target: 'ES2022', module: 'commonjs', isolatedModules: true } }] },
};

for (const release of RELEASES) {
  test(`the examples of ${release.commit.slice(0, 7)}`, async (context) => {
    const folder = extractApps(context, release);

    await context.test('the type tests compile', () => {
      assert.equal(run(folder, process.execPath, TSC, '--project', 'packages/main/test/types', '--skipLibCheck'), '');
    });

    await context.test('each example compiles', () => {
      for (const name of readdirSync(join(folder, 'examples'))) {
        const example = join(folder, 'examples', name);
        // References are not inherited, so this leaves out those to the release's own packages.
        writeFileSync(join(example, 'tsconfig.today.json'), JSON.stringify({ extends: './tsconfig.json' }));
        assert.equal(run(example, process.execPath, TSC, '--project', 'tsconfig.today.json'), '');
      }
    });

    await context.test('the library serves its pages and its API', () => {
      assert.ok(runJest(folder, 'examples/library/test/library.test.ts', 'on sqlite') > 0);
    });

    await context.test('the recorded cases replay with TypeORM on SQLite', () => {
      const parts = readdirSync(join(folder, 'examples/django-parity/cases')).filter((name) => name.endsWith('.jsonl'));
      assert.equal(runJest(folder, 'examples/django-parity/test/parity.test.ts', 'typeorm on sqlite'), parts.length);
    });
  });
}

/** Runs the tests of `file` whose names match `pattern`. It throws if one fails, and else gives the number that passed. */
function runJest(folder, file, pattern) {
  const config = JSON.stringify({ ...JEST_CONFIG, rootDir: folder, cacheDirectory: join(folder, 'jest-cache') });
  const report = join(folder, 'jest-report.json');
  const options = ['--config', config, '--testNamePattern', pattern, '--json', '--outputFile', report];
  // TEST_ALL would replay the cases in a second time zone.
  run(folder, 'env', '-u', 'TEST_ALL', process.execPath, JEST, ...options, '--runTestsByPath', file);
  return JSON.parse(readFileSync(report, 'utf8')).numPassedTests;
}
