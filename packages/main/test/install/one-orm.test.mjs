// Runs the first app of each ORM's page in the docs, in a project that has no other ORM.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Sqlite from 'better-sqlite3';
import { checkout, emptyProject, packInto, run } from './consumer-project.mjs';

const ORMS = {
  drizzle: {
    packages: ['drizzle-orm@0.45'],
    other: '@prisma/client',
    tables: ['books', 'authors', 'credits (authorId integer, bookId integer)'],
  },
  prisma: {
    packages: ['prisma@7', '@prisma/client@7', '@prisma/adapter-better-sqlite3@7'],
    other: 'drizzle-orm',
    tables: ['Book', 'Author', '_AuthorToBook (A integer, B integer)'],
  },
};

const MAIN = `import { callView } from 'express-cbv/testing';
import { app } from './app.js';
console.log((await callView(app, { url: '/books' })).text);`;

for (const [orm, { packages, other, tables }] of Object.entries(ORMS)) {
  test(`runs the app of docs/${orm}.md`, (context) => {
    const { folder, install, linkSqlite, compile } = emptyProject(context, 'module');
    const page = readFileSync(join(checkout, `docs/${orm}.md`), 'utf8');
    for (const [, name, code] of page.matchAll(/^```\w+\n\/\/ (\S+)\n(.*?)^```/gms))
      writeFileSync(join(folder, name), code);
    const typed = `${readFileSync(join(folder, 'app.ts'), 'utf8')}
      // @ts-expect-error
      () => database.objects(${orm === 'prisma' ? 'Book' : 'schema.books'}).filter({ authors__nam: 'a' });`;
    writeFileSync(join(folder, 'app.ts'), typed);
    writeFileSync(join(folder, 'main.ts'), MAIN);

    const [books, authors, links] = tables;
    new Sqlite(join(folder, 'shop.sqlite'))
      .exec(
        `CREATE TABLE ${books} (id integer PRIMARY KEY, title text); INSERT INTO ${books} VALUES (1, 'Emma'), (2, 'Villette');
        CREATE TABLE ${authors} (id integer PRIMARY KEY, name text); INSERT INTO ${authors} VALUES (7, 'BRONTË');
        CREATE TABLE ${links}; INSERT INTO ${links.split(' ')[0]} VALUES (7, 2);`,
      )
      .close();

    install(
      '--ignore-scripts',
      packInto(folder),
      'express@5',
      '@types/express@5',
      'typescript@6',
      '@types/node@20',
      ...packages,
    );
    linkSqlite();
    for (const name of ['typeorm', other]) assert.equal(existsSync(join(folder, 'node_modules', name)), false);
    if (orm === 'prisma') run(folder, 'npx', 'prisma', 'generate');
    compile(['main.ts'], { skipLibCheck: true });
    assert.deepEqual(JSON.parse(run(folder, process.execPath, 'main.js')), [{ title: 'Villette', authors: [7] }]);
  });
}
