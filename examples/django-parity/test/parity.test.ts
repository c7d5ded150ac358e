import { join } from 'node:path';
import { engines } from '../../../packages/typeorm/test/support/engines';
import { startExample } from '../../../packages/typeorm/test/support/example';
import { casesOf, Replay } from './replay';

const PARTS = ['queryset', 'display'];
const ZONES = ['Pacific/Kiritimati', 'America/Adak'];

describe.each(['arrays', ...engines] as const)("Django's answers on %s", (engine) => {
  describe.each(ZONES)('in the time zone %s', (TZ) => {
    let server: Awaited<ReturnType<typeof startExample>>;
    beforeAll(async () => {
      const env = engine === 'arrays' ? { TZ, DATABASE_URL: 'memory:' } : { TZ };
      server = await startExample(join(__dirname, '..'), engine === 'arrays' ? 'sqlite' : engine, env);
    });
    afterAll(() => server.stop());

    it.each(PARTS)(
      'are given for every %s case',
      async (part) => {
        const replay = new Replay(server.origin);
        await replay.reset();
        for (const step of casesOf(part).flat()) expect({ ...step, expect: await replay.facts(step) }).toEqual(step);
      },
      120_000,
    );
  });
});
