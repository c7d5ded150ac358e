// Runs the tests of the adapters again with each other driver, and on MySQL itself. `npm test` has run the usual ones.
import { spawnSync } from 'node:child_process';

const { TEST_POSTGRES_URL, TEST_OTHER_MYSQL_URL } = process.env;
const OF_ANY_ORM = ['random-schemas', 'write-path', 'time-zone-filters', 'expressions'];
const [DRIZZLE, PRISMA] = ['drizzle/test/drizzle.test', 'prisma/test/prisma.test'];

const RUNS = {
  libSQL: {
    env: { TEST_ENGINE: 'sqlite', TEST_DRIVER: 'libsql', TEST_ORM: 'drizzle,prisma' },
    files: [DRIZZLE, PRISMA, ...OF_ANY_ORM],
  },
  PGlite: {
    // It needs no server, and loads itself with `import()`.
    env: {
      TEST_ENGINE: 'postgres',
      TEST_DRIVER: 'pglite',
      TEST_ORM: 'drizzle',
      NODE_OPTIONS: '--experimental-vm-modules',
    },
    files: [DRIZZLE, ...OF_ANY_ORM],
  },
  'postgres.js': TEST_POSTGRES_URL && {
    env: { TEST_ENGINE: 'postgres', TEST_DRIVER: 'postgres.js', TEST_ORM: 'drizzle' },
    files: [DRIZZLE, ...OF_ANY_ORM, 'concurrent-writes'],
  },
  MySQL: TEST_OTHER_MYSQL_URL && {
    env: { TEST_ENGINE: 'mysql', TEST_MYSQL_URL: TEST_OTHER_MYSQL_URL },
    files: [DRIZZLE, PRISMA, 'typeorm/test/(adapter-suite|reading)', 'parity.test', ...OF_ANY_ORM, 'concurrent-writes'],
  },
};

for (const [name, run] of Object.entries(RUNS)) {
  console.error(run ? `\n${name}` : `\n${name} is left out: it has no server.`);
  if (!run) continue;
  const env = { ...process.env, TEST_ALL: '', ...run.env };
  const { status } = spawnSync(process.execPath, ['node_modules/jest/bin/jest.js', ...run.files], {
    env,
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
