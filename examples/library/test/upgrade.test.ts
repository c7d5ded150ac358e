import Sqlite from 'better-sqlite3';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import request from 'supertest';
import { startExample } from '../../../packages/typeorm/test/support/example';

it('opens a database of the first version, with its rows', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'library-upgrade-'));
  const file = join(folder, 'library.sqlite');
  new Sqlite(file).exec(readFileSync(join(__dirname, 'support/first-database.sql'), 'utf8')).close();
  const server = await startExample(join(__dirname, '..'), 'sqlite', { DATABASE_URL: `sqlite:${file}` });
  try {
    const agent = request.agent(server.origin);
    await agent.post('/sign-in').type('form').send({ username: 'demo', password: 'open sesame' }).expect(302);
    expect((await agent.get('/mine')).text).toContain('Showing 1 to 1 of 1');
    await agent.post('/books/sanditon-0a1b2c').type('form').send({ text: 'Unfinished.' }).expect(302);
    expect((await agent.get('/books/sanditon-0a1b2c')).text).toMatch(
      /old\.png[^]*Jane Austen[^]*For children[^]*Acorn Shelf[^]*\$5\.50[^]*Unfinished\./,
    );
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true });
  }
});
