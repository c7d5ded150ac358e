// Installs today's package into empty projects, and there compiles and runs the consumer apps of each release.
import { join } from 'node:path';
import { test } from 'node:test';
import { checkApps, compileApps, copyApps, NEWEST, OLDEST, ORM_PACKAGES } from '../install/consumer-apps.mjs';
import { emptyProject, packInto } from '../install/consumer-project.mjs';
import { extractApps } from './release-folder.mjs';
import { RELEASES } from './releases.mjs';

for (const { name, type, packages } of [NEWEST, OLDEST]) {
  test(`released consumer apps, as ${name}`, async (context) => {
    const project = emptyProject(context, type);
    project.install('--no-audit', '--prefer-offline', packInto(project.folder), ...packages, ...ORM_PACKAGES);
    project.linkSqlite();

    for (const release of RELEASES) {
      await context.test(`those of ${release.commit.slice(0, 7)} compile and run`, (inner) => {
        const source = join(extractApps(inner, release), release.consumer ?? 'packages/main/test/install/consumer');
        const { withoutOrm, withOrm } = copyApps(source, project);
        compileApps(project, [...withoutOrm, ...withOrm]);
        checkApps(project, [...withoutOrm, ...withOrm]);
      });
    }
  });
}
