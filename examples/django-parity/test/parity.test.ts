import { join } from 'node:path';
import { engines } from '../../../packages/typeorm/test/support/engines';
import { startExample } from '../../../packages/typeorm/test/support/example';
import { casesOf, Replay } from './replay';

const READING = ['queryset', 'display', 'dates'];
const WRITING = ['rest', 'edit'];
const ZONES = ['Pacific/Kiritimati', 'America/Adak'];

const SOURCES = [
  ['typeorm', 'arrays'] as const,
  ...['typeorm', 'drizzle', 'prisma'].flatMap((orm) => engines.map((engine) => [orm, engine] as const)),
];

describe.each(SOURCES)("Django's answers with the models of %s on %s", (ORM, engine) => {
  describe.each(ORM === 'typeorm' && process.env.TEST_ALL ? ZONES : ZONES.slice(1))('in the time zone %s', (TZ) => {
    let server: Awaited<ReturnType<typeof startExample>>;
    beforeAll(async () => {
      const env = engine === 'arrays' ? { TZ, DATABASE_URL: 'memory:' } : { TZ, ORM };
      server = await startExample(join(__dirname, '..'), engine === 'arrays' ? 'sqlite' : engine, env);
    });
    afterAll(() => server.stop());

    it.each(engine === 'arrays' ? READING : [...READING, ...WRITING])(
      'are given for every %s case',
      async (part) => {
        const replay = new Replay(server.origin);
        let isChanged = true;
        for (const steps of casesOf(part)) {
          if (isChanged) await replay.reset();
          for (const step of steps) expect({ ...step, expect: await replay.facts(step) }).toEqual(step);
          isChanged = steps.some(({ url, method }) => url.includes('throttled') || (method && url !== '/__query'));
        }
      },
      120_000,
    );
  });
});
