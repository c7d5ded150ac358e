// Two servers, each a process of its own, on one PostgreSQL and one Redis.
import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import request from 'supertest';
import { scratchDatabase } from '../../typeorm/test/support/engines';
import { servers } from './support/api';

const withServers = servers.includes('postgres') && process.env.TEST_REDIS_URL ? describe : describe.skip;

withServers('two processes', () => {
  const apps: ReturnType<typeof request>[] = [];
  const stops: (() => Promise<unknown>)[] = [];
  const either = (index: number) => apps[index % 2]!;

  beforeAll(async () => {
    const scratch = await scratchDatabase('postgres');
    stops.push(() => scratch.drop());
    const prefix = randomUUID();
    for (const client of ['ioredis', 'redis']) {
      const child = fork(join(__dirname, 'support/server.mjs'), [scratch.url, prefix, client]);
      stops.unshift(() => (child.kill(), once(child, 'exit')));
      apps.push(request(`http://127.0.0.1:${(await once(child, 'message'))[0]}`));
    }
  });
  afterAll(async () => {
    for (const stop of stops) await stop();
  });

  it('share a throttle', async () => {
    const replies = await Promise.all(Array.from({ length: 40 }, (_, index) => either(index).get('/throttled')));
    expect(replies.filter(({ status }) => status === 200)).toHaveLength(10);
  });

  it('share a cache', async () => {
    await either(1)
      .get('/cached')
      .set('Host', 'shop.example')
      .expect((await either(0).get('/cached').set('Host', 'shop.example')).body);
  });

  it('lose no update under If-Match', async () => {
    const url = `/counters/${(await either(0).post('/counters').send({ value: 0 })).body.id}`;
    let refused = 0;
    const add = async (index: number): Promise<void> => {
      const { body, headers } = await either(index).get(url);
      const { status } = await either(index)
        .put(url)
        .set('If-Match', headers.etag!)
        .send({ value: Number(body.value) + 1 });
      if (status === 200) return;
      expect(status).toBe(412);
      refused++;
      return add(index);
    };
    await Promise.all(Array.from({ length: 12 }, (_, index) => add(index)));
    expect([(await either(1).get(url)).body.value, refused > 0]).toEqual([12, true]);
  });
});
