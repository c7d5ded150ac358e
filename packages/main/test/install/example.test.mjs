// Copies examples/library out of the checkout, and runs it on the packed package, as its README says.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, lstatSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { checkout, emptyProject, packInto, run } from './consumer-project.mjs';

const EXAMPLE = join(checkout, 'examples/library');
const DEMO = { username: 'demo', password: 'open sesame' };

test('a copy of the library example installs and runs', async (context) => {
  const { folder, install, linkSqlite } = emptyProject(context);
  for (const file of run(EXAMPLE, 'git', 'ls-files').split('\n')) cpSync(join(EXAMPLE, file), join(folder, file));
  const packed = basename(packInto(folder));
  const readme = readFileSync(join(folder, 'README.md'), 'utf8');
  assert.ok(readme.includes(`\nnpm install ./${packed}\nnpm start\n`), 'The README has other commands than this test.');

  install('--ignore-scripts', `./${packed}`);
  linkSqlite();
  assert.equal(lstatSync(join(folder, 'node_modules/express-cbv')).isSymbolicLink(), false);
  const { origin, stop } = await npmStart(folder);
  const send = (path, options) => fetch(origin + path, { redirect: 'manual', ...options });
  const textAt = async (path, headers) => {
    const reply = await send(path, { headers });
    assert.equal(reply.status, 200, path);
    return reply.text();
  };
  const post = (path, data, headers) =>
    send(path, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', ...headers },
      body: JSON.stringify(data),
    });

  try {
    await context.test('it serves pages, static files and downloads', async () => {
      assert.match(await textAt('/books/emma'), /<h1>Emma<\/h1>/);
      assert.match(await textAt('/archive/2023/01/09'), /Added on 9 January 2023/);
      assert.match(await textAt('/static/library.css'), /\.shelf/);
      assert.match(await textAt('/static/pico/pico.jade.min.css'), /Pico CSS/);
      assert.match(await textAt('/explorer/swagger-ui.css'), /swagger-ui/);
      assert.match(await textAt('/export?format=xlsx'), /^PK/);
    });

    await context.test('a book that is added through the API is on the page of the user who signs in', async () => {
      const { access_token: token } = await (await post('/api/token', DEMO)).json();
      const book = { title: 'Lady Susan', authors: ['jane-austen'], publisher: 'acorn-shelf', genre: 'fiction' };
      const created = await post(
        '/api/my-books/',
        { ...book, year: 1871, price: 4 },
        { Authorization: `Bearer ${token}` },
      );
      assert.equal(created.status, 201);

      const signedIn = await send('/sign-in', { method: 'POST', body: new globalThis.URLSearchParams(DEMO) });
      const [cookie] = signedIn.headers.get('Set-Cookie').split(';');
      assert.match(await textAt('/mine', { Cookie: cookie }), /Lady Susan/);
    });
  } finally {
    await stop();
  }
});

/** Runs `npm start` on a free port. It has a process group of its own, so that `stop` also ends what npm has started. */
async function npmStart(folder) {
  // `npm run` puts the checkout's programs on the PATH, and the copy must have its own compiler.
  const PATH = process.env.PATH.split(':').filter((entry) => !entry.includes('node_modules/.bin'));
  const env = { HOME: process.env.HOME, PATH: PATH.join(':'), PORT: '0' };
  const child = spawn('npm', ['start'], { cwd: folder, env, detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const stop = () => {
    process.kill(-child.pid);
    child.stdout.resume();
    return closed;
  };
  const printed = [];
  for await (const line of createInterface(child.stdout)) {
    const origin = /http:\/\/[\d.:]+/.exec(line)?.[0];
    if (origin) return { origin, stop };
    printed.push(line);
  }
  throw new Error(`npm start failed:\n${printed.join('\n')}`);
}
