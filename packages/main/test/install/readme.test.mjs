// Follows the top of the README in an empty folder: its install line, its program, its command and its requests.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { URLSearchParams } from 'node:url';
import { checkout, emptyProject, packInto } from './consumer-project.mjs';

const [TOP] = readFileSync(join(checkout, 'README.md'), 'utf8').split(/^## /m);
const [, PACKAGES] = /^```sh\nnpm install (.*)\n```/m.exec(TOP);
const [, PROGRAM, FILE] = /^```js\n(\/\/ (\S+)\n.*?)^```/ms.exec(TOP);
const [, ARGUMENT] = /Run `node (\S+)`/.exec(TOP);
const REQUESTS = [...TOP.matchAll(/^\$ curl 'http:\/\/127\.0\.0\.1:3000(\S+)'(?: -d '(.*)')?\n(.*)/gm)];
const NODES = [process.execPath, ...(process.env.TEST_NODES?.split(delimiter) ?? [])];

test('the program of the README installs and runs', async (context) => {
  const { folder, install } = emptyProject(context);
  packInto(folder);
  install(...PACKAGES.split(' '));
  writeFileSync(join(folder, FILE), PROGRAM);
  assert.equal(REQUESTS.length, TOP.match(/^\$ /gm).length);

  for (const node of NODES) {
    await context.test(`on ${node}`, { timeout: 60_000 }, async (inner) => {
      const printed = start(inner, node, folder);
      const { origin } = new URL(await printed(/^http:/));
      const send = (method, path, form) => fetch(origin + path, { method, body: form && new URLSearchParams(form) });

      for (const [, path, form, reply] of REQUESTS)
        assert.equal(await (await send(form ? 'POST' : 'GET', path, form)).text(), reply);
      await printed(/getQueryset \* +Books/);

      assert.equal((await send('POST', '/books/', 'title=Shirley&year=soon')).status, 400);
      assert.equal((await send('PATCH', '/books/3/', 'year=1818')).status, 200);
      const found = await send('GET', '/books/?search=persu');
      assert.deepEqual(await found.json(), [{ id: 3, title: 'Persuasion', year: 1818 }]);
      assert.equal((await send('DELETE', '/books/3/')).status, 204);
      assert.equal((await send('GET', '/books/3/')).status, 404);
    });
  }
});

/** Starts the program on a free port. Returns a function that waits for the next line of its output that matches. */
function start(context, node, cwd) {
  const env = { ...process.env, PORT: '0' };
  const child = spawn(node, [ARGUMENT], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  context.after(() => {
    child.kill();
    return closed;
  });
  const lines = on(createInterface(child.stdout), 'line', { close: ['close'] });
  return async (pattern) => {
    for (;;) {
      const { done, value } = await lines.next();
      assert.ok(!done, `The program ended before it printed ${pattern}.`);
      if (pattern.test(value[0])) return value[0];
    }
  };
}
