// Installs the package into empty projects outside the checkout, as a user would, and runs the apps in consumer/.
import assert from 'node:assert/strict';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import pg from 'pg';
import { checkout, emptyProject, packInto, run } from './consumer-project.mjs';

const PROJECTS = [
  {
    name: 'npm pack, as ES modules on Express 5 and the newest TypeScript',
    type: 'module',
    packages: ['express@5', '@types/express@5', 'typescript@latest', '@types/node@20'],
    source: packInto,
  },
  {
    name: 'a git URL, as CommonJS on Express 4 and TypeScript 5.4',
    type: 'commonjs',
    packages: ['express@4', '@types/express@4', 'typescript@5.4', '@types/node@20.16'],
    source: () => `git+${pathToFileURL(checkout).href}`,
  },
];

const MIDDLEWARE = ['compression', 'express-session', 'helmet', 'passport', 'passport-local'];
const IN_AN_EXISTING_APP = [
  '302 /login?next=%2Fnotes',
  '200 in',
  '403 Sorry: PermissionDenied',
  '302 /notes',
  '200 Saved: First, Second',
  '201 {"id":3,"text":"Third"}',
  '200 Own: First, Second, Third',
];

const WITH_AN_ORM = {
  shop: '200 Catalogue: Newer, Older\n302 /login?next=%2Fshop%2Fbooks%2F1',
  api:
    '200 {"count":1,"next":null,"previous":null,"results":[{"id":1,"title":"Older","price":"5.00","authors":[],' +
    '"publisher":{"slug":"north"},"label":"Older (fiction)"}]}',
  forms: '200 Email Message\n200 Title Price Publisher Authors',
};
const POSTGRES = process.env.TEST_POSTGRES_URL;
const OTHER_NODES = process.env.TEST_NODES?.split(delimiter) ?? [];

for (const { name, type, packages, source } of PROJECTS) {
  test(`installs and runs from ${name}`, async (context) => {
    const { folder, install, linkSqlite, compileAndRun } = emptyProject(context, type);
    cpSync(join(import.meta.dirname, 'consumer'), folder, { recursive: true });

    install(source(folder), ...packages, 'nunjucks', '@types/nunjucks', ...MIDDLEWARE);
    assert.equal(existsSync(join(folder, 'node_modules/typeorm')), false);
    assert.equal(compileAndRun('planets'), '200 Venus, Mars');

    for (const node of [process.execPath, ...OTHER_NODES]) {
      assert.equal(run(folder, node, 'planets.js'), '200 Venus, Mars');
      assert.deepEqual(run(folder, node, 'existing.mjs').split('\n'), IN_AN_EXISTING_APP);
    }

    const bare =
      "const { View } = require('express-cbv'); require('express-cbv/testing'); require('express-cbv/openapi');";
    writeFileSync(join(folder, 'bare.cjs'), `${bare} module.exports = require('express')().all('/', View.asView());`);
    assert.equal(run(folder, 'npx', 'express-cbv', 'check', 'bare.cjs'), 'No mistakes were found.');

    install('typeorm', 'pg');
    linkSqlite();
    for (const [app, answers] of Object.entries(WITH_AN_ORM))
      assert.equal(compileAndRun(app, { experimentalDecorators: true, skipLibCheck: true }), answers);

    assert.equal(compileAndRun('hooks', { declaration: true }), '');

    // SQLite has been compiled for this version of Node.js alone.
    await context.test(
      'with an ORM on other versions of Node.js',
      { skip: !POSTGRES || OTHER_NODES.length === 0 },
      async (inner) => {
        const setting = `SHOP_POSTGRES_URL=${await scratchDatabase(inner)}`;
        for (const node of OTHER_NODES)
          for (const [app, answers] of Object.entries(WITH_AN_ORM))
            assert.equal(run(folder, 'env', setting, node, `${app}.js`), answers);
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
