// Installs the package into empty projects outside the checkout, as a user would, and runs the apps in consumer/.
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import pg from 'pg';
import { checkApps, compileApps, copyApps, NEWEST, OLDEST, ORM_PACKAGES } from './consumer-apps.mjs';
import { checkout, emptyProject, packInto, run } from './consumer-project.mjs';

const PROJECTS = [
  { ...NEWEST, from: 'npm pack', source: packInto },
  { ...OLDEST, from: 'a git URL', source: () => `git+${pathToFileURL(checkout).href}` },
];
const POSTGRES = process.env.TEST_POSTGRES_URL;
const OTHER_NODES = process.env.TEST_NODES?.split(delimiter) ?? [];

for (const { name, type, packages, from, source } of PROJECTS) {
  test(`installs and runs from ${from}, as ${name}`, async (context) => {
    const project = emptyProject(context, type);
    const { folder, install, linkSqlite } = project;
    const { withoutOrm, withOrm } = copyApps(join(import.meta.dirname, 'consumer'), project);

    install(source(folder), ...packages);
    assert.equal(existsSync(join(folder, 'node_modules/typeorm')), false);
    compileApps(project, withoutOrm);
    for (const node of [process.execPath, ...OTHER_NODES]) checkApps(project, withoutOrm, [node]);

    const bare =
      "const { View } = require('express-cbv'); require('express-cbv/testing'); require('express-cbv/openapi');";
    writeFileSync(join(folder, 'bare.cjs'), `${bare} module.exports = require('express')().all('/', View.asView());`);
    const loadsAdmin = 'Object.keys(require.cache).some((file) => /packages.admin/.test(file))';
    const answers = `${bare} require('express-cbv/rest'); require('express-cbv/tabular'); const before = ${loadsAdmin};
      require('express-cbv/admin').adminSite({ permissions: [() => true] }).register(class Book {}); console.log(before, ${loadsAdmin});`;
    assert.equal(run(folder, process.execPath, '-e', answers), 'false true');
    assert.equal(run(folder, 'npx', 'express-cbv', 'check', 'bare.cjs'), 'No mistakes were found.');

    install(...ORM_PACKAGES);
    linkSqlite();
    compileApps(project, withOrm);
    checkApps(project, withOrm);

    // SQLite has been compiled for this version of Node.js alone.
    await context.test(
      'with an ORM on other versions of Node.js',
      { skip: !POSTGRES || OTHER_NODES.length === 0 },
      async (inner) => {
        const setting = `SHOP_POSTGRES_URL=${await scratchDatabase(inner)}`;
        for (const node of OTHER_NODES) checkApps(project, withOrm, ['env', setting, node]);
      },
    );
  });
}

async function scratchDatabase(context) {
  const name = `express_cbv_install_${process.pid}`;
  const client = new pg.Client(POSTGRES);
  await client.connect();
  await client.query(`CREATE DATABASE ${name}`);
  context.after(() => client.query(`DROP DATABASE ${name} WITH (FORCE)`).finally(() => client.end()));
  return Object.assign(new URL(POSTGRES), { pathname: name }).href;
}
