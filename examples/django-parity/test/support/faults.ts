import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import request from 'supertest';
import { startProxy } from '../../../../packages/core/test/support/proxy';
import { scratchDatabase, type Engine } from '../../../../packages/typeorm/test/support/engines';

/** The server of fault-server.mjs, with a temporary folder of its own and a proxy before its database. */
export async function startFaulty(orm: string, engine: Engine) {
  const folder = mkdtempSync(join(tmpdir(), 'express-cbv-faults-'));
  const scratch = engine === 'sqlite' ? undefined : await scratchDatabase(engine);
  const proxy = scratch && (await startProxy(scratch.url));
  const child = fork(join(__dirname, 'fault-server.mjs'), {
    env: { ...process.env, ORM: orm, DATABASE_URL: proxy?.url, TMPDIR: folder },
    execArgv: ['--max-old-space-size=200'],
    silent: true,
  });
  let printed = '';
  child.stderr!.on('data', (text) => (printed += String(text)));
  const exited = once(child, 'exit');
  const [port] = await Promise.race([once(child, 'message'), exited]);
  if (!child.connected) throw new Error(printed);
  return {
    port,
    proxy,
    url: scratch?.url,
    app: request(`http://127.0.0.1:${port}`),
    printed: () => printed,
    /** Resolves when a hook has begun to wait. */
    waiting: () => once(child, 'message'),
    uploads: () => readdirSync(folder).filter((name) => name.startsWith('express-cbv')),
    sqliteFile: () =>
      join(
        folder,
        readdirSync(folder).find((name) => name.startsWith('django'))!,
        'parity.sqlite',
      ),
    kill: () => (child.kill('SIGKILL'), exited),
    async stop() {
      await this.kill();
      proxy?.close();
      await scratch?.drop();
      rmSync(folder, { recursive: true });
    },
  };
}

export type Faulty = Awaited<ReturnType<typeof startFaulty>>;

/** Waits for what `read` gives to become `wanted`. */
export async function eventually(read: () => unknown, wanted: unknown) {
  for (let tries = 0; tries < 400 && JSON.stringify(await read()) !== JSON.stringify(wanted); tries++)
    await new Promise((resolve) => setTimeout(resolve, 10));
  expect(await read()).toEqual(wanted);
}

export function csvOf(count: number) {
  const lines = Array.from({ length: count }, (_, index) => `new-${index},New,poetry,1.50,2020-01-02,1`);
  return Buffer.from(['slug,title,genre,price,publishedOn,publisher', ...lines].join('\n'));
}

export const BOOK = {
  title: 'New',
  slug: 'new',
  genre: 'poetry',
  price: '1.50',
  publishedOn: '2020-01-02',
  publisher: 1,
  authors: [2],
};

/** One book, and as many users as are asked for. */
export function dataOf(users = 1) {
  const [username, token] = ['user', 'key'].map((prefix) => (id: number) => `${prefix}-${id}`);
  const ids = Array.from({ length: users }, (_, index) => index + 1);
  const book = { ...BOOK, id: 1, title: 'Old', slug: 'old', authors: [1], pages: 1, inPrint: true };
  return {
    users: ids.map((id) => ({ id, username: username!(id), token: token!(id), password: '', isStaff: false })),
    publishers: [{ id: 1, name: 'Press', slug: 'press', country: 'NO', email: null }],
    authors: [1, 2].map((id) => ({ id, name: 'Author', born: null })),
    books: [{ ...book, owner: null, reviewedAt: null }],
  };
}
