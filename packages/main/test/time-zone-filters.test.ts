import { AllowAny, memory, viewRouter } from 'express-cbv';
import { ModelViewSet } from 'express-cbv/rest';
import { serializerOf, serve } from '../../rest/test/support/api';
import { openSchema, ormsAndEngines } from './support/open-schema';

/** Around the ends of months and years, and the changes of daylight saving time. */
const INSTANTS = ['1985-06-30', '2024-02-29', '2024-03-31', '2024-10-31', '2024-11-03', '2024-12-31'].flatMap((day) =>
  ['03:59', '04:00', '04:30', '05:00', '18:14', '18:15', '23:00'].map((time) => new Date(`${day}T${time}Z`)),
);
const LOOKUPS = ['year', 'month', 'day', 'date'].flatMap((part) => [
  part,
  `${part}__gt`,
  `${part}__in`,
  `${part}__range`,
]);

async function open(orm: any, engine: any) {
  if (orm !== 'arrays')
    return openSchema(orm, engine, { event: { columns: { id: 'serial', at: 'instant' }, key: ['id'] } });
  const event = class extends Object {};
  const database = memory([{ model: event, rows: [], fields: { id: 'integer', at: 'instant' } }]);
  return { database, models: { event }, close: () => undefined };
}

it.each([['arrays', 'memory'], ...ormsAndEngines])(
  'every part of a date filter is in the configured time zone, with %s on %s',
  async (orm, engine) => {
    const { database, models, close } = await open(orm, engine);
    try {
      for (const at of INSTANTS) await database.objects<any>(models.event).create({ at });
      for (const timeZone of ['America/New_York', 'Asia/Kathmandu']) {
        const overrides = { model: models.event, serializerClass: serializerOf(['at']), filterFields: { at: LOOKUPS } };
        const api = serve((app) => app.use(viewRouter().register('rows', ModelViewSet, { overrides })), {
          database,
          timeZone,
          permissions: [AllowAny],
        });
        const dayOf = (at: Date) => at.toLocaleDateString('sv', { timeZone });
        const parts = {
          year: [0, 4, '2024', '2025'],
          month: [5, 7, '10', '11'],
          day: [8, 10, '02', '30'],
          date: [0, 10, '2024-10-30', '2024-11-02'],
        } as const;
        for (const [part, [start, end, low, high]] of Object.entries(parts)) {
          const tests = {
            [`=${high}`]: (value: string) => value === high,
            [`__gt=${low}`]: (value: string) => value > low,
            [`__in=${low},${high}`]: (value: string) => value === low || value === high,
            [`__range=${low},${high}`]: (value: string) => value >= low && value <= high,
          };
          for (const [query, holds] of Object.entries(tests)) {
            const { body } = await api.get(`/rows?at__${part}${query}`).expect(200);
            const wanted = INSTANTS.filter((at) => holds(dayOf(at).slice(start, end)));
            expect([timeZone, part, query, body.map(({ at }: any) => new Date(at))]).toEqual([
              timeZone,
              part,
              query,
              wanted,
            ]);
          }
        }
      }
    } finally {
      await close();
    }
  },
  120_000,
);
